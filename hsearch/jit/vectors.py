"""SIMD vectors of 16-bit integers or 32-bit floats, which kernels hold in the processor's vector registers.

A vector is passed by value, and may be part of a heuristic's memo. When interpreting, it is a tuple of numpy's numbers.
Each function here is an intrinsic, and comes after the function that writes its LLVM code, as in `lowering`.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types

from hsearch.jit.internals import (
    Lowered,
    Signature,
    TargetContext,
    TypingContext,
    Values,
    Vector,
    check_index,
    make_native,
)
from hsearch.jit.intrinsics import within

F = TypeVar("F", bound=Callable[..., Any])

LANES = 32  # the numbers in a vector

_I32, _I64 = ir.IntType(32), ir.IntType(64)


def _native(typer: Callable[..., Lowered]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        make_native(function, typer, literal=False)
        return function

    return decorate


def _address(
    context: TargetContext, builder: ir.IRBuilder, array_type: types.Array, array: ir.Value, index: ir.Value
) -> ir.Value:
    array = context.make_array(array_type)(context, builder, array)
    check_index(context, builder, index, builder.udiv(array.nitems, _I64(LANES)))
    vector = context.get_value_type(Vector(array_type.dtype, LANES))
    return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [index])


def _load(typer: TypingContext, array: types.Array, index: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return builder.load(_address(context, builder, array, *args), align=1)

    return Vector(array.dtype, LANES)(array, types.int64), emit


@_native(_load)
def vector_at(array: Any, index: int | np.integer[Any]) -> Any:
    """Treats a contiguous array as a sequence of vectors, and returns the one at `index`."""
    within(index, array.size // LANES, "the vector")
    return tuple(array.reshape(-1, LANES)[index])


def _store(typer: TypingContext, array: types.Array, index: types.Type, vector: Vector) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        builder.store(args[2], _address(context, builder, array, args[0], args[1]), align=1)
        return context.get_dummy_value()

    return types.none(array, types.int64, vector), emit


@_native(_store)
def set_vector(array: Any, index: int | np.integer[Any], vector: Any) -> None:
    """Writes a vector where `vector_at` finds it."""
    within(index, array.size // LANES, "the vector")
    array.reshape(-1, LANES)[index] = vector


def _elementwise(operation: str) -> Callable[..., Lowered]:
    def typed(typer: TypingContext, one: Vector, other: Vector) -> Lowered:
        name = "f" * isinstance(one.dtype, types.Float) + operation
        return one(one, one), lambda context, builder, signature, args: getattr(builder, name)(*args)

    return typed


@_native(_elementwise("add"))
def plus(one: Any, other: Any) -> Any:
    """Returns the elementwise sum of two vectors."""
    return tuple(np.add(one, other))


@_native(_elementwise("sub"))
def minus(one: Any, other: Any) -> Any:
    """Returns the elementwise difference of two vectors."""
    return tuple(np.subtract(one, other))


def _scale(typer: TypingContext, vector: Vector, factor: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        first = builder.insert_element(args[0], args[1], _I32(0))
        return builder.fmul(args[0], _shuffled(builder, first, [0] * LANES))

    return vector(vector, vector.dtype), emit


@_native(_scale)
def times(vector: Any, factor: float) -> Any:
    """Returns a vector of floats, multiplied by a number."""
    return tuple(np.multiply(vector, np.float32(factor)))


def _multiply_and_add(typer: TypingContext, one: Vector, other: Vector) -> Lowered:
    is_integer = isinstance(one.dtype, types.Integer)

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        if is_integer:  # in this form, LLVM finds the instruction that multiplies and adds neighbouring lanes
            products = builder.mul(*(builder.sext(vector, ir.VectorType(_I32, LANES)) for vector in args))
            pairs = builder.add(*(_shuffled(builder, products, range(first, LANES, 2)) for first in (0, 1)))
            terms, add = builder.sext(pairs, ir.VectorType(_I64, LANES // 2)), builder.add
        else:
            terms, add = builder.fmul(*args), builder.fadd
        while (half := terms.type.count // 2) > 0:
            terms = add(*(_shuffled(builder, terms, range(first, first + half)) for first in (0, half)))
        return builder.extract_element(terms, _I32(0))

    return (types.int64 if is_integer else one.dtype)(one, one), emit


@_native(_multiply_and_add)
def dot(one: Any, other: Any) -> Any:
    """Returns the dot product of two vectors. For integers it is exact if they are from -32,767 to 32,767."""
    return np.dot(np.array(one, np.int64 if isinstance(one[0], np.integer) else np.float32), other).item()


def _shuffled(builder: ir.IRBuilder, vector: ir.Value, chosen: Sequence[int]) -> ir.Value:
    """A vector of the elements at the chosen positions."""
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(chosen))(list(chosen)))
