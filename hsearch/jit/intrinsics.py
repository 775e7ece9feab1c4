"""Machine-level steps for kernels, such as unchecked array access. Each compiles to a few instructions.

The Python bodies here run only when interpreting, and check their indices. Compiled code uses the function of the same
name in `lowering`, which checks them only in a guarded kernel or in `Mode.CHECKED`.

A parameter named `like` is an example value, of which only the type matters.
"""

import ctypes
import struct
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import layouts

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_Integer = int | np.integer[Any]

_WORD, _SIGN = (1 << 64) - 1, 1 << 63


def _native(function: F) -> F:
    """Marks an intrinsic: numba compiles calls of it with its namesake in `lowering`."""
    function.native = True  # type: ignore[attr-defined]
    return function


@_native
def within(value: _Integer, count: _Integer, what: str) -> None:
    """Raises IndexError unless `0 <= value < count`, naming the value as `what`. Unchecked code skips it."""
    if not 0 <= value < count:
        raise IndexError(f"{what} {value} is out of bounds: it must be from 0 to {count - 1}")


@_native
def at(array: NDArray[Any], index: _Integer) -> Any:
    """Returns `array.flat[index]` of a contiguous array of numbers, as a signed 64-bit integer or a float."""
    within(index, array.size, "the index")
    value = (array if array.flags.c_contiguous else array.T).item(int(index))
    return value if isinstance(value, float) else (value + _SIGN & _WORD) - _SIGN


@_native
def set_at(array: NDArray[Any], index: _Integer, value: Any) -> None:
    """Sets `array.flat[index] = value` in a contiguous array."""
    within(index, array.size, "the index")
    fits_any_type = type(value) is int and 0 <= value < 128
    items = (array if array.flags.c_contiguous else array.T).flat
    items[int(index)] = value if fits_any_type else layouts.cast(value, array.dtype)


@_native
def lower_at(array: NDArray[Any], index: _Integer, value: _Integer) -> int:
    """Atomically lowers `array.flat[index]`, which is unsigned, to at most `value`. Returns what it was before."""
    set_at(array, index, min(value, was := at(array, index)))
    return was


@_native
def load(array: Any, index: _Integer, like: T) -> T:
    """Treats an array's memory as values of the type of `like`, such as nested tuples, and returns one of them."""
    layout = layouts.of(like)
    within(index, array.nbytes // max(layout.size, 1), "the index")
    return layouts.rebuilt(iter(layout.unpack_from(array, int(index) * layout.size)), like)


@_native
def store(array: Any, index: _Integer, value: Any, like: Any) -> None:
    """Writes a value where `load` finds it with the same `index` and `like`."""
    layout = layouts.of(like)
    within(index, array.nbytes // max(layout.size, 1), "the index")
    layout.pack_into(array, int(index) * layout.size, *layouts.flattened(value, like))


@_native
def size_of(value: Any) -> int:
    """Returns the bytes that `store` uses for a value of this type."""
    return layouts.of(value).size


@_native
def converted(value: T, like: T) -> T:
    """Returns the value with the compiled type of `like`, so that the two can share a variable or an array."""
    return value


@_native
def choose(condition: Any, if_so: T, if_not: T) -> T:
    """Returns `if_so if condition else if_not` without a branch, for a condition that the processor cannot predict."""
    return if_so if condition else if_not


@_native
def stack_array(count: int, shape: tuple[int, ...]) -> Any:
    """Returns an uninitialised int64 array on the stack, which lasts until the kernel returns.

    `count` is the number of its elements, and must be a constant.
    """
    return np.zeros(shape, np.int64)


@_native
def shaped(array: NDArray[Any], shape: tuple[int, ...]) -> Any:
    """Returns a contiguous int64 array unchanged, and tells the compiler that it has this constant shape.

    The compiler can then drop checks of indices.
    """
    return array


@_native
def item(values: tuple[T, ...], index: _Integer) -> T:
    """Returns `values[index]` of a tuple, without the branches that numba would use."""
    within(index, len(values), "the index")
    return values[int(index)]


@_native
def with_item(values: tuple[Any, ...], index: _Integer, value: Any) -> tuple[Any, ...]:
    """Returns a copy of a tuple with one item replaced."""
    if type(values[0]) is int and not isinstance(value, float):
        value = (int(value) + _SIGN & _WORD) - _SIGN
    if index == 0:
        return (value, *values[1:])
    within(index, len(values), "the index")
    return (*values[: int(index)], value, *values[int(index) + 1 :])


@_native
def prefetch(array: NDArray[Any], index: _Integer) -> None:
    """Starts to load `array.flat[index]` into the processor's cache."""


@_native
def prefetch_address(address: int) -> None:
    """Starts to load the memory at an address into the processor's cache."""


@_native
def peek(address: int) -> int:
    """Returns the byte at an address, which must lie in an array that the caller keeps alive."""
    return ctypes.c_uint8.from_address(address).value


@_native
def call(address: int, number: int) -> int:
    """Calls the C function at an address, which takes a 64-bit integer and returns one."""
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(address)(number)


@_native
def lowest_bit(word: _Integer) -> int:
    """Returns the position of the lowest set bit of a word, which must not be 0."""
    bits = int(word)
    return (bits & -bits).bit_length() - 1


@_native
def float_bits(number: float | np.floating[Any]) -> int:
    """Returns the bits of the nearest 32-bit float. For numbers that are not negative, they sort as the numbers do."""
    return struct.unpack("I", np.float32(number).tobytes())[0]


@_native
def split(number: _Integer, divisor: _Integer) -> tuple[int, int]:
    """Returns `divmod(number, divisor)` for operands that are not negative, which takes fewer instructions."""
    return divmod(int(number), int(divisor))


@_native
def shift_right(word: _Integer, count: _Integer) -> int:
    """Returns `word >> count`, filling with zeros and not with the sign bit."""
    return (((int(word) & _WORD) >> (int(count) & 63)) + _SIGN & _WORD) - _SIGN


@_native
def unfold(step: Callable[[Any, Any], tuple[T, int]], subject: Any, cursor: int) -> Iterator[T]:
    """Yields values from `value, cursor = step(subject, cursor)` until the cursor is 0. `step` is a structure's method.

    Unlike a generator of numba's, it compiles to a plain loop.
    """
    while cursor:
        value, cursor = step(subject, cursor)
        yield value
