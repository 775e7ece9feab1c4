"""Runs a kernel as Python, so that `print`, a debugger and coverage work in it. This is what `--interpret` uses.

Just calling the function would not do. Compiled integers wrap around at 64 bits and Python's do not, so hashes and
packed states would differ, and with them a search's moves and counts. So `Interpreter` links the kernel as the compiler
does (see `linking`), and rewrites the bytecode of each copy to use the operators in `arithmetic`. It also replaces
built-in functions such as `abs`, and types such as `np.int32`. A copy keeps its file name and line numbers, so
tracebacks and breakpoints point into the user's source.

`a + b` becomes `(a, b) @ add`, where `add` is a constant whose `__rmatmul__` does the work. A call would be more
natural, but its bytecode differs between versions of Python, while these steps are the same in all.

The `bytecode` library is slow to import, so this module is imported only when a kernel is to be interpreted.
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
    """Returns a function that runs the kernel as Python, and takes and returns the same values as its compiled form."""
    kernel = Interpreter().function(function, hasattr(function, "guarded"), None)

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        with np.errstate(all="ignore"):
            return _as_python(kernel(*map(_with_attributes, args)))

    return call


def lazily_linked(name: str, member: Any) -> Any:
    """Returns a descriptor that links a structure's method or constant at its first use, since most are never used."""

    class Lazy:
        def __get__(self, instance: Any, owner: type) -> Any:
            setattr(owner, name, Interpreter().value(member, None, False))
            return getattr(owner if instance is None else instance, name)

    return Lazy()


class Interpreter(Linker):
    """The linker for interpreted code. It replaces each function with a copy that computes as compiled code does."""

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
        return _with_contract(contract, kernel) if contract else kernel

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
    """A copy of the code, and of the functions within it, that uses the operators in `arithmetic`."""
    return _rewritten_at(code, code.co_filename, guarded)  # code objects from two files can compare equal


def _replacement(step: Instr, guarded: bool) -> list[Instr]:
    """The instructions that replace one: for an operator, those of `operands @ operator`, and otherwise itself."""
    operator: arithmetic.Binary | arithmetic.Unary | arithmetic.Store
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


def _with_contract(contract: Contract, kernel: Kernel) -> Kernel:
    def checked(*args: Any) -> Any:
        returned = kernel(*args)
        # The first argument is the plugin's data, which may be large, and which no contract looks at.
        contract((NotImplemented, *map(form_of_value, args[1:])), form_of_value(returned))
        return returned

    return checked


def _converting(kernel: Kernel, signature: internals.Signature) -> Kernel:
    """Wraps a kernel to convert its integer arguments and result, as a signature given to `numba.njit` does."""

    def as_stated(value: Any, kind: numba.types.Type) -> Any:
        return cast(value, np.dtype(kind.name)) if isinstance(kind, numba.types.Integer) else value

    return lambda *args: as_stated(kernel(*map(as_stated, args, signature.args)), signature.return_type)


def _broadcasting(kernel: Kernel) -> Kernel:
    """Wraps a kernel to apply to each element of arrays, as `numba.vectorize` does."""
    return lambda *args: (np.vectorize(kernel) if any(map(np.ndim, args)) else kernel)(*args)


def _with_attributes(value: Any) -> Any:
    """The value, with structured arrays viewed so that their fields are attributes, as in compiled code."""
    if isinstance(value, np.ndarray | np.void) and value.dtype.names and value.dtype.type is not Fields:
        return value.view(np.recarray) if isinstance(value, np.ndarray) else value.view((np.record, value.dtype))
    if isinstance(value, tuple) and (type(value) is tuple or hasattr(value, "_fields")):
        return tuple.__new__(type(value), map(_with_attributes, value))
    return value


def _as_python(value: Any) -> Any:
    """The value with Python's numbers in place of numpy's, as compiled code returns them."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    return tuple(map(_as_python, value)) if type(value) is tuple else value


def _print(*values: Any, **options: Any) -> None:
    print(*map(_as_python, values), **options)
