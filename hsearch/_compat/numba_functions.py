"""Released functions of `hsearch.jit.internals` that hsearch itself no longer calls."""

from typing import Any

from hsearch.jit.internals import compile_whole, dumps, is_jitable, overloads_of, part


def inlined(function: Any, guarded: bool) -> Any:
    return part(function, guarded, False, lambda *_: None)


def compile_to_bytes(function: Any, argument_types: tuple[Any, ...], guarded: bool) -> bytes:
    return dumps(compile_whole(function, argument_types, guarded, False), [])


def has_overload(function: Any) -> bool:
    """Whether someone has told numba how to compile this function, as with `overload`."""
    return is_jitable(function) or overloads_of(function) is not None
