"""How compiled code holds numbers, tuples and records in memory, for Python that must use the same bytes.

A parameter named `like` is an example value, a number or nested tuples of them, that stands for its type.
"""

import struct
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np


def signed(number: Any) -> int:
    """Wraps an integer around into a signed 64-bit word."""
    return (int(number) + (1 << 63)) % (1 << 64) - (1 << 63)


def cast(value: Any, dtype: np.dtype[Any]) -> Any:
    """Converts a number for storing as `dtype`. As in C, an integer that does not fit keeps its low bits."""
    if dtype.kind in "iu" and isinstance(value, int | float | np.number):
        return np.int64(signed(value)).astype(dtype)
    return value


class Fields(np.void):  # type: ignore[misc]
    """The type of a structured array's items that makes their fields attributes in Python, as they are in kernels.

    Use it as `np.dtype((Fields, [("g", np.int32), ...]))`.
    """

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = cast(value, self.dtype[name])


def of(like: Any) -> struct.Struct:
    """The `struct` format, padding included, in which compiled code stores values of the type of `like`."""
    return _struct(_codes(like))


def flattened(value: Any, like: Any) -> Iterator[Any]:
    """Yields the numbers in nested tuples, each converted to the type of the matching number in `like`."""
    if isinstance(like, tuple):
        for part, model in zip(value, like, strict=True):
            yield from flattened(part, model)
    else:
        yield cast(value, _dtype(like))


def rebuilt(numbers: Iterator[Any], like: Any) -> Any:
    """The inverse of `flattened`: takes numbers from the iterator, and nests them as in `like`."""
    if isinstance(like, tuple):
        return tuple.__new__(type(like), [rebuilt(numbers, model) for model in like])
    return type(like)(next(numbers))


def _dtype(number: Any) -> np.dtype[Any]:
    return np.dtype(type(number))


def _codes(like: Any) -> str:
    if not isinstance(like, tuple):
        return _dtype(like).char
    codes = "".join(map(_codes, like))
    widest = max(codes.replace("0", "") or "b", key=struct.calcsize)
    return f"0{widest}{codes}0{widest}"  # a count of 0 pads to the alignment of the widest item, at both ends


@cache
def _struct(codes: str) -> struct.Struct:
    return struct.Struct(codes)
