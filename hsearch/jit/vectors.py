"""Short vectors of 16-bit whole numbers or 32-bit floats, which kernels hold in the processor's vector registers.

A vector is passed by value, and may be part of a memo. When interpreting, it is a tuple of numpy's numbers.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types

from hsearch.jit.internals import Vector, check_index, make_native
from hsearch.jit.intrinsics import within

F = TypeVar("F", bound=Callable[..., Any])

LANES = 32

_I32, _I64 = ir.IntType(32), ir.IntType(64)


def _native(typer: Callable[..., Any]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        make_native(function, typer, literal=False)
        return function

    return decorate


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    array = context.make_array(array_type)(context, builder, array)
    check_index(context, builder, index, builder.udiv(array.nitems, _I64(LANES)))
    vector = context.get_value_type(Vector(array_type.dtype, LANES))
    return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [index])


def _load(typer: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=1)

    return Vector(array.dtype, LANES)(array, types.int64), emit


@_native(_load)
def vector_at(array: Any, index: Any) -> Any:
    """One of the vectors that a contiguous array is made of."""
    within(index, array.size // LANES, "the vector")
    return tuple(array.reshape(-1, LANES)[index])


def _store(typer: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, args[0], args[1]), align=1)
        return context.get_dummy_value()

    return types.none(array, types.int64, vector), emit


@_native(_store)
def set_vector(array: Any, index: Any, vector: Any) -> None:
    within(index, array.size // LANES, "the vector")
    array.reshape(-1, LANES)[index] = vector


def _lane_by_lane(operation: str) -> Callable[..., Any]:
    def typed(typer: Any, one: Any, other: Any) -> Any:
        name = "f" * isinstance(one.dtype, types.Float) + operation
        return one(one, one), lambda context, builder, signature, args: getattr(builder, name)(*args)

    return typed


@_native(_lane_by_lane("add"))
def plus(one: Any, other: Any) -> Any:
    return tuple(np.add(one, other))


@_native(_lane_by_lane("sub"))
def minus(one: Any, other: Any) -> Any:
    return tuple(np.subtract(one, other))


def _scale(typer: Any, vector: Any, factor: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(args[0], args[1], _I32(0))
        return builder.fmul(args[0], _lanes(builder, first, [0] * LANES))

    return vector(vector, vector.dtype), emit


@_native(_scale)
def times(vector: Any, factor: float) -> Any:
    """For a vector of floats."""
    return tuple(np.multiply(vector, np.float32(factor)))


def _multiply_and_add(typer: Any, one: Any, other: Any) -> Any:
    is_whole = isinstance(one.dtype, types.Integer)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if is_whole:  # in this form, LLVM finds the instruction that multiplies and adds neighbouring lanes
            products = builder.mul(*(builder.sext(vector, ir.VectorType(_I32, LANES)) for vector in args))
            pairs = builder.add(*(_lanes(builder, products, range(first, LANES, 2)) for first in (0, 1)))
            terms, add = builder.sext(pairs, ir.VectorType(_I64, LANES // 2)), builder.add
        else:
            terms, add = builder.fmul(*args), builder.fadd
        while (half := terms.type.count // 2) > 0:
            terms = add(*(_lanes(builder, terms, range(first, first + half)) for first in (0, half)))
        return builder.extract_element(terms, _I32(0))

    return (types.int64 if is_whole else one.dtype)(one, one), emit


@_native(_multiply_and_add)
def dot(one: Any, other: Any) -> Any:
    """It is exact for whole numbers from -32,767 to 32,767."""
    return np.dot(np.array(one, np.int64 if isinstance(one[0], np.integer) else np.float32), other).item()


def _lanes(builder: Any, vector: Any, chosen: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(chosen))(list(chosen)))
