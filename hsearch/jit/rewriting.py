"""Rewrites a function's bytecode to use the operators in `arithmetic`, so that it computes as compiled code does.

`a + b` becomes `(a, b) @ add`, where `add` is a constant whose `__rmatmul__` does the work. A call would be more
natural, but its bytecode differs between versions of Python, while these steps are the same in all. The code keeps its
file name and line numbers, so tracebacks and breakpoints point into the user's source.

The `bytecode` library is slow to import, so this module is imported only when a function is to be rewritten.
"""

import functools
import typing
from types import CodeType
from typing import Any

from bytecode import BinaryOp, Bytecode, Instr

from hsearch.jit import arithmetic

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


@functools.cache
def _rewritten_at(code: CodeType, path: str, guarded: bool) -> CodeType:
    steps = Bytecode.from_code(code)
    changed: list[Any] = []
    for step in steps:
        if isinstance(step, Instr) and isinstance(step.arg, CodeType):
            step.arg = rewritten(step.arg, guarded)
        changed += _replacement(step, guarded) if isinstance(step, Instr) else [step]
    steps[:] = changed
    return steps.to_code()


def rewritten(code: CodeType, guarded: bool) -> CodeType:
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
