"""The machine code of each function in `intrinsics`, under the same name."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types

from hsearch.jit.internals import Unfolding, array_over, check_index, stack_slot

_BYTE_POINTER = ir.IntType(8).as_pointer()
_I32, _I64 = ir.IntType(32), ir.IntType(64)
_REGISTER_WORDS = 3  # longer tuples are indexed in memory, shorter ones by selects


def _element(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    array = context.make_array(array_type)(context, builder, array)
    check_index(context, builder, index, array.nitems)
    return builder.gep(array.data, [index], inbounds=True)


def _record(context: Any, builder: Any, array_type: Any, array: Any, index: Any, value_type: Any) -> Any:
    array, stored = context.make_array(array_type)(context, builder, array), context.get_data_type(value_type)
    if context.enable_boundscheck:
        size = _I64(max(context.get_abi_sizeof(stored), 1))
        check_index(context, builder, index, builder.udiv(builder.mul(array.nitems, array.itemsize), size))
    return builder.gep(builder.bitcast(array.data, stored.as_pointer()), [index])


def at(typer: Any, array: Any, index: Any) -> Any:
    result = types.float64 if isinstance(array.dtype, types.Float) else types.int64

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = context.unpack_value(builder, array.dtype, _element(context, builder, array, *args))
        return context.cast(builder, value, array.dtype, result)

    return result(array, types.int64), emit


def set_at(typer: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        context.pack_value(builder, array.dtype, args[2], _element(context, builder, array, args[0], args[1]))
        return context.get_dummy_value()

    return types.none(array, types.int64, array.dtype), emit


def lower_at(typer: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        was = builder.atomic_rmw("umin", _element(context, builder, array, args[0], args[1]), args[2], "seq_cst")
        return context.cast(builder, was, array.dtype, types.int64)

    return types.int64(array, types.int64, array.dtype), emit


def load(typer: Any, array: Any, index: Any, like: Any) -> Any:
    like = types.unliteral(like)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.unpack_value(builder, like, _record(context, builder, array, args[0], args[1], like), 1)

    return like(array, types.int64, like), emit


def store(typer: Any, array: Any, index: Any, value: Any, like: Any) -> Any:
    like = types.unliteral(like)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        context.pack_value(builder, like, args[2], _record(context, builder, array, args[0], args[1], like), 1)
        return context.get_dummy_value()

    return types.none(array, types.int64, like, like), emit


def stack_array(typer: Any, count: Any, shape: Any) -> Any:
    array_type = types.Array(types.int64, len(shape), "C")

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = builder.bitcast(stack_slot(builder, ir.ArrayType(_I64, count.literal_value)), _I64.as_pointer())
        return array_over(context, builder, array_type, data, args[1])

    return array_type(count, types.UniTuple(types.int64, len(shape))), emit


def shaped(typer: Any, array: Any, shape: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return array_over(context, builder, array, context.make_array(array)(context, builder, args[0]).data, args[1])

    return array(array, types.UniTuple(types.int64, len(shape))), emit


def size_of(typer: Any, value: Any) -> Any:
    value = types.unliteral(value)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _I64(context.get_abi_sizeof(context.get_data_type(value)))

    return types.int64(value), emit


def _spilled(builder: Any, values: Any, index: Any) -> tuple[Any, Any]:
    slot = stack_slot(builder, values.type)
    builder.store(values, slot)
    return slot, builder.gep(slot, [_I64(0), index], inbounds=True)


def item(typer: Any, values: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        check_index(context, builder, args[1], _I64(len(values)))
        if len(values) > _REGISTER_WORDS:
            return builder.load(_spilled(builder, *args)[1])
        chosen = builder.extract_value(args[0], 0)
        for position in range(1, len(values)):
            wanted = builder.icmp_signed("==", args[1], _I64(position))
            chosen = builder.select(wanted, builder.extract_value(args[0], position), chosen)
        return chosen

    return values.dtype(values, types.int64), emit


def with_item(typer: Any, values: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        check_index(context, builder, args[1], _I64(len(values)))
        changed = args[0]
        for position in range(len(values)):
            wanted = builder.icmp_signed("==", args[1], _I64(position))
            chosen = builder.select(wanted, args[2], builder.extract_value(args[0], position))
            changed = builder.insert_value(changed, chosen, position)
        return changed

    return values(values, types.int64, values.dtype), emit


def _prefetch(context: Any, builder: Any, address: Any) -> Any:
    shape = ir.FunctionType(ir.VoidType(), [_BYTE_POINTER, _I32, _I32, _I32])
    call = builder.module.declare_intrinsic("llvm.prefetch", [_BYTE_POINTER], shape)
    builder.call(call, [address, _I32(0), _I32(3), _I32(1)])  # a read of data, kept in every level
    return context.get_dummy_value()


def prefetch(typer: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])
        return _prefetch(context, builder, builder.bitcast(element, _BYTE_POINTER))

    return types.none(array, types.int64), emit


def prefetch_address(typer: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _prefetch(context, builder, builder.inttoptr(args[0], _BYTE_POINTER))

    return types.none(types.int64), emit


def peek(typer: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.load(builder.inttoptr(args[0], _BYTE_POINTER)), _I64)

    return types.int64(types.int64), emit


def call(typer: Any, address: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.call(builder.inttoptr(args[0], ir.FunctionType(_I64, [_I64]).as_pointer()), [args[1]])

    return types.int64(types.int64, types.int64), emit


def _on_words(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, args: emit(builder, *args)


def lowest_bit(typer: Any, word: Any) -> Any:
    return types.int64(types.int64), _on_words(lambda builder, bits: builder.cttz(bits, ir.IntType(1)(1)))


def float_bits(typer: Any, number: Any) -> Any:
    return types.int64(types.float32), _on_words(
        lambda builder, value: builder.zext(builder.bitcast(value, _I32), _I64)
    )


def split(typer: Any, number: Any, divisor: Any) -> Any:
    pair = types.UniTuple(types.int64, 2)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_tuple(builder, pair, [builder.udiv(*args), builder.urem(*args)])

    return pair(types.int64, types.int64), emit


def shift_right(typer: Any, word: Any, count: Any) -> Any:
    return types.int64(types.int64, types.int64), _on_words(lambda builder, bits, by: builder.lshr(bits, by))


def within(typer: Any, value: Any, count: Any, what: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        check_index(context, builder, args[0], args[1])
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, what), emit


def _cast(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    """Item by item, since numba will not convert a named tuple."""
    if source == target or not isinstance(target, types.BaseTuple):
        return context.cast(builder, value, source, target)
    pairs = enumerate(zip(source, target, strict=True))
    items = [_cast(context, builder, builder.extract_value(value, index), *pair) for index, pair in pairs]
    return context.make_tuple(builder, target, items)


def converted(typer: Any, value: Any, like: Any) -> Any:
    target = types.unliteral(like)
    return target(value, like), lambda context, builder, signature, args: _cast(
        context, builder, args[0], value, target
    )


def choose(typer: Any, condition: Any, if_so: Any, if_not: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    kind = typer.unify_pairs(if_so, if_not)
    return kind(types.boolean, kind, kind), emit


def unfold(typer: Any, step: Any, subject: Any, cursor: Any) -> Any:
    kind = Unfolding(step, subject, typer.resolve_function_type(step, (subject, types.int64), {}))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        unfolding = context.make_helper(builder, kind)
        unfolding.step, unfolding.subject, unfolding.cursor = args
        return unfolding._getvalue()

    return kind(step, subject, types.int64), emit
