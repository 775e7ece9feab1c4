"""Runs a kernel as plain Python, so that `print`, a debugger and coverage work in it.

Each function is copied with its operators replaced by those of `arithmetic`. The copy keeps its file and its lines.
"""

import functools
import typing
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from bytecode import BinaryOp, Bytecode, Instr

from hsearch.jit import arithmetic, closures, internals
from hsearch.jit.closures import Kernel
from hsearch.jit.contracts import Contract, form_of_value
from hsearch.jit.layouts import Fields, cast
from hsearch.jit.linking import Linker, unlinked
from hsearch.support.origins import is_library

_OPERATORS = {
    "ADD": "add",
    "SUBTRACT": "sub",
    "MULTIPLY": "mul",
    "TRUE_DIVIDE": "truediv",
    "FLOOR_DIVIDE": "floordiv",
    "REMAINDER": "mod",
    "POWER": "pow",
    "LSHIFT": "lshift",
    "RSHIFT": "rshift",
    "AND": "and",
    "OR": "or",
    "XOR": "xor",
}
_UNARY = {"UNARY_NEGATIVE": "neg", "UNARY_INVERT": "invert"}


def interpreted(function: FunctionType) -> Kernel:
    kernel = Interpreter().function(function, hasattr(function, "guarded"), None)

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        with np.errstate(all="ignore"):
            return _plain(kernel(*map(_with_attributes, args)))

    return call


def lazily_linked(name: str, member: Any) -> Any:
    """For a structure's class: a member that is linked when it is first used, as few are."""

    class Lazy:
        def __get__(self, instance: Any, owner: type) -> Any:
            setattr(owner, name, Interpreter().value(member, None, False))
            return getattr(owner if instance is None else instance, name)

    return Lazy()


class Interpreter(Linker):
    def __init__(self) -> None:
        self._copies: dict[tuple[FunctionType, bool], FunctionType] = {}

    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Kernel:
        if (function, guarded) not in self._copies:
            scope = {"print": _print} | arithmetic.BUILTINS | function.__globals__
            copy = self._copies[function, guarded] = unlinked(function, _rewritten(function.__code__, guarded), scope)
            self.link(function, copy, guarded)
        kernel: Kernel = self._copies[function, guarded]
        if jitted is not None and len(signatures := internals.stated_signatures(jitted)) == 1:
            kernel = _converting(kernel, signatures[0])
        return _held_to(contract, kernel) if contract else kernel

    def other(self, value: Any, user: FunctionType | None) -> Any:
        if isinstance(value, type) and issubclass(value, np.integer):
            return arithmetic.Cast(value)
        if isinstance(value, numba.types.Integer):
            return arithmetic.Cast(np.dtype(value.name).type)
        if isinstance(value, ModuleType) and value in (np, numba, numba.types) and user:
            stand_in = ModuleType(value.__name__)
            vars(stand_in).update(vars(value))
            vars(stand_in).update({k: self.other(v, None) for k, v in closures.used_attributes(value, user).items()})
            return stand_in
        if (inner := internals.vectorized_function(value)) is not None:
            return _broadcasting(self.function(inner, True, None))
        is_overloaded = isinstance(value, FunctionType) and not is_library(value) and not internals.is_native(value)
        if (is_overloaded or internals.is_intrinsic(value)) and not numba.config.DISABLE_JIT:
            return numba.njit(lambda *args: value(*args))  # it has no Python body, so it alone is compiled
        return _with_attributes(value)


@functools.cache
def _rewritten_at(code: CodeType, path: str, guarded: bool) -> CodeType:
    steps = Bytecode.from_code(code)
    rewritten: list[Any] = []
    for step in steps:
        if isinstance(step, Instr) and isinstance(step.arg, CodeType):
            step.arg = _rewritten(step.arg, guarded)
        rewritten += _replacement(step, guarded) if isinstance(step, Instr) else [step]
    steps[:] = rewritten
    return steps.to_code()


def _rewritten(code: CodeType, guarded: bool) -> CodeType:
    return _rewritten_at(code, code.co_filename, guarded)  # equal code may stand in two files


def _replacement(step: Instr, guarded: bool) -> list[Instr]:
    """The operands go into a tuple, which meets the operator at an `@`: the same steps in every version of Python."""
    operator: Any
    if (
        step.name == "BINARY_OP"
        and (name := BinaryOp(typing.cast(int, step.arg)).name).removeprefix("INPLACE_") in _OPERATORS
    ):
        count, in_place = 2, name.startswith("INPLACE_")
        operator = arithmetic.Binary(_OPERATORS[name.removeprefix("INPLACE_")], in_place, guarded)
    elif step.name in _UNARY:
        count, operator = 1, arithmetic.Unary(_UNARY[step.name])
    elif step.name == "STORE_SUBSCR":
        count, operator = 3, arithmetic.Store()
    else:
        return [step]
    steps: list[Any] = [("BUILD_TUPLE", count), ("LOAD_CONST", operator), ("BINARY_OP", BinaryOp.MATRIX_MULTIPLY)]
    return [Instr(*parts, location=step.location) for parts in steps + [("POP_TOP",)] * (count == 3)]


def _held_to(contract: Contract, kernel: Kernel) -> Kernel:
    def checked(*args: Any) -> Any:
        returned = kernel(*args)
        contract((NotImplemented, *map(form_of_value, args[1:])), form_of_value(returned))
        return returned

    return checked


def _converting(kernel: Kernel, signature: Any) -> Kernel:
    def as_stated(value: Any, kind: Any) -> Any:
        return cast(value, np.dtype(kind.name)) if isinstance(kind, numba.types.Integer) else value

    return lambda *args: as_stated(kernel(*map(as_stated, args, signature.args)), signature.return_type)


def _broadcasting(kernel: Kernel) -> Kernel:
    return lambda *args: (np.vectorize(kernel) if any(map(np.ndim, args)) else kernel)(*args)


def _with_attributes(value: Any) -> Any:
    """Compiled code reads the fields of any structured array as attributes."""
    if isinstance(value, np.ndarray | np.void) and value.dtype.names and value.dtype.type is not Fields:
        return value.view(np.recarray) if isinstance(value, np.ndarray) else value.view((np.record, value.dtype))
    if isinstance(value, tuple) and (type(value) is tuple or hasattr(value, "_fields")):
        return tuple.__new__(type(value), map(_with_attributes, value))
    return value


def _plain(value: Any) -> Any:
    """As compiled code hands numbers back."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    return tuple(map(_plain, value)) if type(value) is tuple else value


def _print(*values: Any, **options: Any) -> None:
    print(*map(_plain, values), **options)
