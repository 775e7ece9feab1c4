"""Python operators that give the same results as compiled code, for the interpreter.

Python's integers never overflow, and numpy's overflow at their own width. numba widens every integer to 64 bits, which
are unsigned only if both operands are, and wraps around there. It also counts numpy's booleans as numbers.
`rewriting` changes a kernel's bytecode to use the classes here, and explains why they are applied with `@`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from hsearch.jit.layouts import cast, signed
from hsearch.jit.trial import change_over

_INTEGERS = (int, np.integer, np.bool_)
_BOOLEANS = (bool, np.bool_)
_INT64_MIN, _INT64_MAX = -(1 << 63), (1 << 63) - 1
_EXACT_IN_A_FLOAT = 1 << 53


def _power(base: int, exponent: int) -> int:
    """Integer power as numba computes it: modulo 2**64, and with a negative exponent, an integer too."""
    if exponent >= 0:
        return pow(base, exponent, 1 << 64)
    return base**-exponent if abs(base) == 1 else 0 // base


# The operators that differ on 64-bit words by more than wrapping around.
_ON_WORDS: dict[str, Callable[[Any, Any], Any]] = {
    "lshift": lambda word, count: word << (count & 63),
    "rshift": lambda word, count: word >> (count & 63),
    "pow": _power,
}


def is_unsigned(value: Any) -> bool:
    """Whether numba would give the value an unsigned type, as it does a constant too large for a signed word."""
    return isinstance(value, np.unsignedinteger) or (type(value) is int and value > _INT64_MAX)


def _word(number: int, unsigned: bool) -> Any:
    if not unsigned:
        return signed(number)
    if not 0 <= number < _EXACT_IN_A_FLOAT:  # numba makes a float of a variable that is sometimes signed, and this not
        change_over()
    return np.uint64(number % (1 << 64))


class Binary:
    """A binary operator, named as in the module `operator`. Rewritten code applies it as `(left, right) @ operator`.

    Division by zero raises an error only if `guarded`. Otherwise it gives 0, infinity or NaN, as in compiled code.
    """

    def __init__(self, name: str, in_place: bool, guarded: bool) -> None:
        self._name, self._guarded = name, guarded
        self._usual = getattr(operator, f"__{'i' * in_place}{name}__")
        self._on_words = _ON_WORDS.get(name, self._usual)

    def __rmatmul__(self, operands: tuple[Any, Any]) -> Any:
        left, right = operands
        try:
            if type(left) is int and type(right) is int and left <= _INT64_MAX and right <= _INT64_MAX:
                result = self._on_words(left, right)
                return result if _INT64_MIN <= result <= _INT64_MAX else signed(result)
            if isinstance(left, _INTEGERS) and isinstance(right, _INTEGERS):
                return self._on_integers(left, right)
            if type(left) in (int, float) and isinstance(right, np.float32):
                left = np.float64(left)
            elif type(right) in (int, float) and isinstance(left, np.float32):
                right = np.float64(right)
            elif type(left) is np.float32 or (self._name == "pow" and isinstance(right, _INTEGERS) and right != 2):
                change_over()  # numba may hold the one as a wider float, and computes the other by multiplying
            return self._usual(*_widened(left, right) if self._usual.__name__[0] != "i" else (left, right))
        except ZeroDivisionError:
            if self._guarded:
                raise
            is_integer = isinstance(left, _INTEGERS) and isinstance(right, _INTEGERS) and self._name != "truediv"
            return 0 if is_integer else float(self._usual(np.float64(left), right))

    def _on_integers(self, left: Any, right: Any) -> Any:
        if self._name == "truediv":
            return float(left) / float(right)
        if self._name in ("and", "or", "xor") and isinstance(left, _BOOLEANS) and isinstance(right, _BOOLEANS):
            return self._usual(bool(left), bool(right))
        unsigned = is_unsigned(left) and (is_unsigned(right) or self._name.endswith("shift"))
        read = int if unsigned else signed
        return _word(self._on_words(read(left), read(right)), unsigned)


def _widened(left: Any, right: Any) -> tuple[Any, Any]:
    """The operands, with a number beside an array made 64 bits wide, as in numba. numpy would narrow it instead."""
    if isinstance(left, np.ndarray) and type(right) in (int, float):
        return left, np.array(right)[()]
    if isinstance(right, np.ndarray) and type(left) in (int, float):
        return np.array(left)[()], right
    return left, right


class Unary:
    """Negation or inversion. Rewritten code applies it as `(operand,) @ operator`."""

    def __init__(self, name: str) -> None:
        self._usual = getattr(operator, name)

    def __rmatmul__(self, operands: tuple[Any]) -> Any:
        (value,) = operands
        if self._usual is operator.invert and isinstance(value, _BOOLEANS):
            return not value
        if isinstance(value, np.integer):  # numba negates and inverts at the operand's own width, and widens afterwards
            return _word(int(self._usual(value)), is_unsigned(value))
        return (
            _word(self._usual(int(value)), is_unsigned(value)) if isinstance(value, _INTEGERS) else self._usual(value)
        )


class Store:
    """The statement `target[index] = value`, which keeps the low bits of a value that is too large for an array.

    Rewritten code applies it as `(value, target, index) @ store`.
    """

    def __rmatmul__(self, operands: tuple[Any, Any, Any]) -> None:
        value, target, index = operands
        target[index] = cast(value, target.dtype) if isinstance(target, np.ndarray) else value


class Cast:
    """Replaces an integer type such as `np.int32`, so that calling it wraps around where numpy would raise an error."""

    def __init__(self, kind: type[np.integer[Any]]) -> None:
        self.dtype = np.dtype(kind)

    def __call__(self, value: Any = 0) -> Any:
        return self.dtype.type(cast(value, self.dtype))


def _int(value: Any = 0, *base: int) -> Any:
    return value if is_unsigned(value) else int(value, *base)


def _abs(value: Any) -> Any:
    return signed(abs(value)) if type(value) is int and value < 0 else abs(value)


def _divmod(left: Any, right: Any) -> Any:
    return (left, right) @ Binary("floordiv", False, True), (left, right) @ Binary("mod", False, True)


def _sum(values: Any, total: Any = 0) -> Any:
    for value in values:
        total = (total, value) @ _ADD
    return total


def _extreme(choose: Callable[..., Any]) -> Callable[..., Any]:
    """Wraps `min` or `max` so that integers of mixed types give a signed word, as in numba."""

    def choose_one(*values: Any, **options: Any) -> Any:
        chosen = choose(*values, **options)
        if len(values) > 1 and isinstance(chosen, _INTEGERS) and type(chosen) is not int:
            return chosen if all(map(is_unsigned, values)) or len(set(map(type, values))) == 1 else int(chosen)
        return chosen

    return choose_one


_ADD = Binary("add", False, True)
_int.dtype = np.dtype(np.int64)  # type: ignore[attr-defined]  # so that it still serves as an array's type

# What interpreted kernels get in place of these built-in functions.
BUILTINS = {"int": _int, "abs": _abs, "divmod": _divmod, "sum": _sum, "min": _extreme(min), "max": _extreme(max)}
