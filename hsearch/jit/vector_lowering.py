"""The LLVM code of each function in `vectors`, under the same name. `lowering` explains the protocol."""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types

from hsearch.jit.internals import Lowered, Signature, TargetContext, TypingContext, Values, Vector, check_index
from hsearch.jit.vectors import LANES

_I32, _I64 = ir.IntType(32), ir.IntType(64)


def _address(
    context: TargetContext, builder: ir.IRBuilder, array_type: types.Array, array: ir.Value, index: ir.Value
) -> ir.Value:
    array = context.make_array(array_type)(context, builder, array)
    check_index(context, builder, index, builder.udiv(array.nitems, _I64(LANES)))
    vector = context.get_value_type(Vector(array_type.dtype, LANES))
    return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [index])


def vector_at(typer: TypingContext, array: types.Array, index: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return builder.load(_address(context, builder, array, *args), align=1)

    return Vector(array.dtype, LANES)(array, types.int64), emit


def set_vector(typer: TypingContext, array: types.Array, index: types.Type, vector: Vector) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        builder.store(args[2], _address(context, builder, array, args[0], args[1]), align=1)
        return context.get_dummy_value()

    return types.none(array, types.int64, vector), emit


def _elementwise(operation: str) -> Callable[..., Lowered]:
    def typed(typer: TypingContext, one: Vector, other: Vector) -> Lowered:
        name = "f" * isinstance(one.dtype, types.Float) + operation
        return one(one, one), lambda context, builder, signature, args: getattr(builder, name)(*args)

    return typed


plus, minus = _elementwise("add"), _elementwise("sub")


def times(typer: TypingContext, vector: Vector, factor: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        first = builder.insert_element(args[0], args[1], _I32(0))
        return builder.fmul(args[0], _shuffled(builder, first, [0] * LANES))

    return vector(vector, vector.dtype), emit


def dot(typer: TypingContext, one: Vector, other: Vector) -> Lowered:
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


def _shuffled(builder: ir.IRBuilder, vector: ir.Value, chosen: Sequence[int]) -> ir.Value:
    """A vector of the elements at the chosen positions."""
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(chosen))(list(chosen)))
