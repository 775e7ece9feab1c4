"""How compiled code holds numbers and tuples in memory, for Python that must do the same."""

import struct
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np


def signed(number: Any) -> int:
    """A whole number wrapped around into a signed 64-bit word."""
    return (int(number) + (1 << 63)) % (1 << 64) - (1 << 63)


def cast(value: Any, dtype: np.dtype[Any]) -> Any:
    """A number converted as in C, which keeps the low bits of one that does not fit."""
    if dtype.kind in "iu" and isinstance(value, int | float | np.number):
        return np.int64(signed(value)).astype(dtype)
    return value


class Fields(np.void):  # type: ignore[misc]
    """An item of a structured array whose fields are attributes in Python, as they are in kernels."""

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = cast(value, self.dtype[name])


def of(like: Any) -> struct.Struct:
    return _struct(_codes(like))


def flattened(value: Any, like: Any) -> Iterator[Any]:
    if isinstance(like, tuple):
        for part, model in zip(value, like, strict=True):
            yield from flattened(part, model)
    else:
        yield cast(value, _dtype(like))


def rebuilt(numbers: Iterator[Any], like: Any) -> Any:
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
    return f"0{widest}{codes}0{widest}"  # a tuple starts and ends as its widest item must


@cache
def _struct(codes: str) -> struct.Struct:
    return struct.Struct(codes)
