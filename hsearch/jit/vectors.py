"""SIMD vectors of 16-bit integers or 32-bit floats, which kernels hold in the processor's vector registers.

A vector is passed by value, and may be part of a heuristic's memo. When interpreting, it is a tuple of numpy's numbers.
Each function here is an intrinsic, whose LLVM code is in `vector_lowering`.
"""

from typing import Any

import numpy as np

from hsearch.jit.intrinsics import F as F
from hsearch.jit.intrinsics import _native, within

LANES = 32  # the numbers in a vector


@_native
def vector_at(array: Any, index: int | np.integer[Any]) -> Any:
    """Treats a contiguous array as a sequence of vectors, and returns the one at `index`."""
    within(index, array.size // LANES, "the vector")
    return tuple(array.reshape(-1, LANES)[index])


@_native
def set_vector(array: Any, index: int | np.integer[Any], vector: Any) -> None:
    """Writes a vector where `vector_at` finds it."""
    within(index, array.size // LANES, "the vector")
    array.reshape(-1, LANES)[index] = vector


@_native
def plus(one: Any, other: Any) -> Any:
    """Returns the elementwise sum of two vectors."""
    return tuple(np.add(one, other))


@_native
def minus(one: Any, other: Any) -> Any:
    """Returns the elementwise difference of two vectors."""
    return tuple(np.subtract(one, other))


@_native
def times(vector: Any, factor: float) -> Any:
    """Returns a vector of floats, multiplied by a number."""
    return tuple(np.multiply(vector, np.float32(factor)))


@_native
def dot(one: Any, other: Any) -> Any:
    """Returns the dot product of two vectors. For integers it is exact if they are from -32,767 to 32,767."""
    return np.dot(np.array(one, np.int64 if isinstance(one[0], np.integer) else np.float32), other).item()
