"""Machine-level steps for kernels. Each compiles to a few instructions, which check no bounds unless guarded.

The bodies here run when interpreting, and do check. `lowering` has their machine code.
"""

import ctypes
import struct
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from hsearch.jit import layouts, lowering
from hsearch.jit.internals import make_native

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_WORD = (1 << 64) - 1


def _native(function: F) -> F:
    make_native(function, getattr(lowering, function.__name__), literal=function.__name__ in ("stack_array", "within"))
    return function


@_native
def within(value: Any, count: Any, what: str) -> None:
    """Where indices are checked, raises IndexError unless `0 <= value < count`."""
    if not 0 <= value < count:
        raise IndexError(f"{what} {value} is out of bounds: it must be from 0 to {count - 1}")


@_native
def at(array: Any, index: Any) -> Any:
    """`array.flat[index]` of a contiguous array of numbers, as a signed 64-bit integer or a float."""
    within(index, array.size, "the index")
    value = (array if array.flags.c_contiguous else array.T).item(int(index))
    return value if isinstance(value, float) else layouts.signed(value)


@_native
def set_at(array: Any, index: Any, value: Any) -> None:
    """`array.flat[index] = value`."""
    within(index, array.size, "the index")
    (array if array.flags.c_contiguous else array.T).flat[int(index)] = layouts.cast(value, array.dtype)


@_native
def lower_at(array: Any, index: Any, value: Any) -> int:
    """Lowers an unsigned `array.flat[index]` to at most `value`, in one step for all threads. Gives what it was."""
    set_at(array, index, min(value, was := at(array, index)))
    return was


@_native
def load(array: Any, index: Any, like: T) -> T:
    """Treats an array's memory as values of the type of `like`, such as nested tuples, and reads one."""
    layout = layouts.of(like)
    within(index, array.nbytes // max(layout.size, 1), "the index")
    return layouts.rebuilt(iter(layout.unpack_from(array, int(index) * layout.size)), like)


@_native
def store(array: Any, index: Any, value: Any, like: Any) -> None:
    """Writes a value where `load` finds it."""
    layout = layouts.of(like)
    within(index, array.nbytes // max(layout.size, 1), "the index")
    layout.pack_into(array, int(index) * layout.size, *layouts.flattened(value, like))


@_native
def size_of(value: Any) -> int:
    """The bytes that `store` uses for one such value."""
    return layouts.of(value).size


@_native
def converted(value: T, like: T) -> T:
    """The value with the compiled type of `like`, so that the two can share a variable or an array."""
    return value


@_native
def choose(condition: Any, if_so: T, if_not: T) -> T:
    """`if_so if condition else if_not`, for a condition that the processor could not predict."""
    return if_so if condition else if_not


@_native
def stack_array(count: int, shape: tuple[int, ...]) -> Any:
    """An array of a constant `count` of words, which lasts until the kernel returns."""
    return np.zeros(shape, np.int64)


@_native
def shaped(array: Any, shape: tuple[int, ...]) -> Any:
    """A contiguous array of words, whose shape must be this constant. The compiler can then drop checks of indices."""
    return array


@_native
def item(values: tuple[T, ...], index: Any) -> T:
    """`values[index]` of a tuple, without the branches that numba would use."""
    within(index, len(values), "the index")
    return values[int(index)]


@_native
def with_item(values: tuple[Any, ...], index: Any, value: Any) -> tuple[Any, ...]:
    """A copy of a tuple with one item replaced."""
    within(index, len(values), "the index")
    value = layouts.signed(value) if type(values[0]) is int and not isinstance(value, float) else value
    return (*values[: int(index)], value, *values[int(index) + 1 :])


@_native
def prefetch(array: Any, index: Any) -> None:
    """Starts to load `array.flat[index]` into the processor's cache."""


@_native
def prefetch_address(address: int) -> None:
    pass


@_native
def peek(address: int) -> int:
    """The byte at an address, in an array that the caller keeps alive."""
    return ctypes.c_uint8.from_address(address).value


@_native
def call(address: int, number: int) -> int:
    """Calls the C function at an address, which takes a 64-bit number and gives one."""
    return ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(address)(number)


@_native
def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit of a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


@_native
def float_bits(number: Any) -> int:
    """The bits of the nearest 32-bit float. For numbers that are not negative, they sort as the numbers do."""
    return struct.unpack("I", np.float32(number).tobytes())[0]


@_native
def split(number: Any, divisor: Any) -> tuple[int, int]:
    """`divmod` of a number that is not negative, without the steps that allow for one."""
    return divmod(int(number), int(divisor))


@_native
def shift_right(word: Any, count: Any) -> int:
    """`word >> count`, filling with zeros."""
    return layouts.signed((int(word) & _WORD) >> (int(count) & 63))


@_native
def unfold(step: Callable[[Any, int], tuple[T, int]], subject: Any, cursor: int) -> Iterator[T]:
    """A generator that compiles to a plain loop. `step` is a structure's method."""
    while cursor:
        value, cursor = step(subject, cursor)
        yield value
