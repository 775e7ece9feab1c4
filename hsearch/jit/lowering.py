"""The LLVM code of each function in `intrinsics`, under the same name. Their meanings are documented there.

Each follows the protocol of `numba.extending.intrinsic`. It is called as a kernel is compiled, with the *types* of the
arguments, and returns a signature and a function `emit`. numba converts the arguments to that signature, and calls
`emit` with their LLVM *values* to write the instructions.
"""

from collections.abc import Callable
from functools import cache

from llvmlite import ir
from numba import types

from hsearch.jit import intrinsics, vector_lowering, vectors
from hsearch.jit.internals import (
    Emitter,
    Lowered,
    Signature,
    TargetContext,
    TypingContext,
    Unfolding,
    Values,
    array_over,
    check_index,
    is_native,
    make_native,
    stack_slot,
)

_BYTE_POINTER = ir.IntType(8).as_pointer()
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_REGISTER_WORDS = 3  # longer tuples are indexed in memory, shorter ones by selects


def _element(
    context: TargetContext, builder: ir.IRBuilder, array_type: types.Array, array: ir.Value, index: ir.Value
) -> ir.Value:
    """A pointer to `array.flat[index]`."""
    array = context.make_array(array_type)(context, builder, array)
    check_index(context, builder, index, array.nitems)
    return builder.gep(array.data, [index], inbounds=True)


def _record(
    context: TargetContext,
    builder: ir.IRBuilder,
    array_type: types.Array,
    array: ir.Value,
    index: ir.Value,
    value_type: types.Type,
) -> ir.Value:
    """A pointer to the value at `index`, where the array's memory is taken as values of `value_type`."""
    array, stored = context.make_array(array_type)(context, builder, array), context.get_data_type(value_type)
    if context.enable_boundscheck:
        size = _I64(max(context.get_abi_sizeof(stored), 1))
        check_index(context, builder, index, builder.udiv(builder.mul(array.nitems, array.itemsize), size))
    return builder.gep(builder.bitcast(array.data, stored.as_pointer()), [index])


def at(typer: TypingContext, array: types.Array, index: types.Type) -> Lowered:
    result = types.float64 if isinstance(array.dtype, types.Float) else types.int64

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        value = context.unpack_value(builder, array.dtype, _element(context, builder, array, *args))
        return context.cast(builder, value, array.dtype, result)

    return result(array, types.int64), emit


def set_at(typer: TypingContext, array: types.Array, index: types.Type, value: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        context.pack_value(builder, array.dtype, args[2], _element(context, builder, array, args[0], args[1]))
        return context.get_dummy_value()

    return types.none(array, types.int64, array.dtype), emit


def lower_at(typer: TypingContext, array: types.Array, index: types.Type, value: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        was = builder.atomic_rmw("umin", _element(context, builder, array, args[0], args[1]), args[2], "seq_cst")
        return context.cast(builder, was, array.dtype, types.int64)

    return types.int64(array, types.int64, array.dtype), emit


def load(typer: TypingContext, array: types.Array, index: types.Type, like: types.Type) -> Lowered:
    like = types.unliteral(like)

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return context.unpack_value(builder, like, _record(context, builder, array, args[0], args[1], like), 1)

    return like(array, types.int64, like), emit


def store(typer: TypingContext, array: types.Array, index: types.Type, value: types.Type, like: types.Type) -> Lowered:
    like = types.unliteral(like)

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        context.pack_value(builder, like, args[2], _record(context, builder, array, args[0], args[1], like), 1)
        return context.get_dummy_value()

    return types.none(array, types.int64, like, like), emit


def stack_array(typer: TypingContext, count: types.Type, shape: types.Type) -> Lowered:
    array_type = types.Array(types.int64, len(shape), "C")

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        data = builder.bitcast(stack_slot(builder, ir.ArrayType(_I64, count.literal_value)), _I64.as_pointer())
        return array_over(context, builder, array_type, data, args[1])

    return array_type(count, types.UniTuple(types.int64, len(shape))), emit


def shaped(typer: TypingContext, array: types.Array, shape: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return array_over(context, builder, array, context.make_array(array)(context, builder, args[0]).data, args[1])

    return array(array, types.UniTuple(types.int64, len(shape))), emit


def size_of(typer: TypingContext, value: types.Type) -> Lowered:
    value = types.unliteral(value)

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return _I64(context.get_abi_sizeof(context.get_data_type(value)))

    return types.int64(value), emit


def _spilled(builder: ir.IRBuilder, values: ir.Value, index: ir.Value) -> tuple[ir.Value, ir.Value]:
    """Copies a tuple to the stack, and returns pointers to the copy and to its item at `index`."""
    slot = stack_slot(builder, values.type)
    builder.store(values, slot)
    return slot, builder.gep(slot, [_I64(0), index], inbounds=True)


def item(typer: TypingContext, values: types.UniTuple, index: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        check_index(context, builder, args[1], _I64(len(values)))
        if len(values) > _REGISTER_WORDS:
            return builder.load(_spilled(builder, *args)[1])
        chosen = builder.extract_value(args[0], 0)
        for position in range(1, len(values)):
            wanted = builder.icmp_signed("==", args[1], _I64(position))
            chosen = builder.select(wanted, builder.extract_value(args[0], position), chosen)
        return chosen

    return values.dtype(values, types.int64), emit


def with_item(typer: TypingContext, values: types.UniTuple, index: types.Type, value: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        check_index(context, builder, args[1], _I64(len(values)))
        changed = args[0]
        for position in range(len(values)):
            wanted = builder.icmp_signed("==", args[1], _I64(position))
            chosen = builder.select(wanted, args[2], builder.extract_value(args[0], position))
            changed = builder.insert_value(changed, chosen, position)
        return changed

    return values(values, types.int64, values.dtype), emit


def _prefetch(context: TargetContext, builder: ir.IRBuilder, address: ir.Value) -> ir.Value:
    shape = ir.FunctionType(ir.VoidType(), [_BYTE_POINTER, _I32, _I32, _I32])
    call = builder.module.declare_intrinsic("llvm.prefetch", [_BYTE_POINTER], shape)
    builder.call(call, [address, _I32(0), _I32(3), _I32(1)])  # a read of data, kept in every level
    return context.get_dummy_value()


def prefetch(typer: TypingContext, array: types.Array, index: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        element = builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])
        return _prefetch(context, builder, builder.bitcast(element, _BYTE_POINTER))

    return types.none(array, types.int64), emit


def prefetch_address(typer: TypingContext, address: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return _prefetch(context, builder, builder.inttoptr(args[0], _BYTE_POINTER))

    return types.none(types.int64), emit


def peek(typer: TypingContext, address: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return builder.zext(builder.load(builder.inttoptr(args[0], _BYTE_POINTER)), _I64)

    return types.int64(types.int64), emit


def call(typer: TypingContext, address: types.Type, number: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return builder.call(builder.inttoptr(args[0], ir.FunctionType(_I64, [_I64]).as_pointer()), [args[1]])

    return types.int64(types.int64, types.int64), emit


def _on_words(emit: Callable[..., ir.Value]) -> Emitter:
    """Makes an emitter of a function that needs only the builder and the arguments."""
    return lambda context, builder, signature, args: emit(builder, *args)


def lowest_bit(typer: TypingContext, word: types.Type) -> Lowered:
    return types.int64(types.int64), _on_words(lambda builder, bits: builder.cttz(bits, ir.IntType(1)(1)))


def float_bits(typer: TypingContext, number: types.Type) -> Lowered:
    return types.int64(types.float32), _on_words(
        lambda builder, value: builder.zext(builder.bitcast(value, _I32), _I64)
    )


def split(typer: TypingContext, number: types.Type, divisor: types.Type) -> Lowered:
    pair = types.UniTuple(types.int64, 2)

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        return context.make_tuple(builder, pair, [builder.udiv(*args), builder.urem(*args)])

    return pair(types.int64, types.int64), emit


def shift_right(typer: TypingContext, word: types.Type, count: types.Type) -> Lowered:
    return types.int64(types.int64, types.int64), _on_words(lambda builder, bits, by: builder.lshr(bits, by))


def within(typer: TypingContext, value: types.Type, count: types.Type, what: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        check_index(context, builder, args[0], args[1])
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, what), emit


def _cast(
    context: TargetContext, builder: ir.IRBuilder, value: ir.Value, source: types.Type, target: types.Type
) -> ir.Value:
    """Converts a value to another type. Tuples go item by item, since numba will not convert a named tuple."""
    if source == target or not isinstance(target, types.BaseTuple):
        return context.cast(builder, value, source, target)
    pairs = enumerate(zip(source, target, strict=True))
    items = [_cast(context, builder, builder.extract_value(value, index), *pair) for index, pair in pairs]
    return context.make_tuple(builder, target, items)


def converted(typer: TypingContext, value: types.Type, like: types.Type) -> Lowered:
    target = types.unliteral(like)
    return target(value, like), lambda context, builder, signature, args: _cast(
        context, builder, args[0], value, target
    )


def choose(typer: TypingContext, condition: types.Type, if_so: types.Type, if_not: types.Type) -> Lowered:
    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    kind = typer.unify_pairs(if_so, if_not)
    return kind(types.boolean, kind, kind), emit


def unfold(typer: TypingContext, step: types.Type, subject: types.Type, cursor: types.Type) -> Lowered:
    kind = Unfolding(step, subject, typer.resolve_function_type(step, (subject, types.int64), {}))

    def emit(context: TargetContext, builder: ir.IRBuilder, signature: Signature, args: Values) -> ir.Value:
        unfolding = context.make_helper(builder, kind)
        unfolding.step, unfolding.subject, unfolding.cursor = args
        return unfolding._getvalue()

    return kind(step, subject, types.int64), emit


@cache
def register() -> None:
    """Makes the intrinsics known to numba. It is an entry point, which numba calls before it first compiles."""
    for bodies, lowered in ((intrinsics, globals()), (vectors, vars(vector_lowering))):
        for name, function in vars(bodies).items():
            if is_native(function) and function.__module__ == bodies.__name__:
                make_native(function, lowered[name], literal=name in ("stack_array", "within"))
