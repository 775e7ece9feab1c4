"""What a function depends on: the functions, constants and modules that it names."""

import dis
import os
import pickle
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import xxhash

from hsearch.jit import internals

_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}


class Bundle:
    """An attrs class of kernels and constants. A kernel that closes over one may use its attributes."""

    __slots__ = ()


def is_namespace(value: Any) -> bool:
    return isinstance(value, Bundle) or (isinstance(value, ModuleType) and not is_library(value))


def is_library(value: Any) -> bool:
    """Whether numba knows this function or module already, so that its version stands for its source."""
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return (module or "").partition(".")[0] in _LIBRARIES


def captured(function: FunctionType) -> dict[str, Any]:
    cells = function.__closure__ or ()
    return {name: cell.cell_contents for name, cell in zip(function.__code__.co_freevars, cells, strict=True)}


def used_globals(function: FunctionType) -> dict[str, Any]:
    names = _names(function.__code__, ("LOAD_GLOBAL",))
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def used_attributes(namespace: ModuleType | Bundle, function: FunctionType) -> dict[str, Any]:
    """What `function` may reach through a namespace, as in `rules.apply(...)`."""
    names = _names(function.__code__, ("LOAD_ATTR", "LOAD_METHOD"))
    present = dir(namespace) if isinstance(namespace, Bundle) else vars(namespace)
    return {name: getattr(namespace, name) for name in names if name in present}


def fingerprint(function: Any) -> str:
    """A digest that changes whenever the compiled code could: with any source, constant or helper."""
    digest = xxhash.xxh3_128()
    for piece in _pieces(function, function, {}):
        digest.update(piece if isinstance(piece, bytes) else repr(piece).encode() + b";")
    return digest.hexdigest()


def _pieces(value: Any, user: FunctionType, seen: dict[int, int]) -> Iterator[object]:
    value = internals.python_source(value) or value
    if isinstance(value, FunctionType | ModuleType) and is_library(value):
        yield getattr(value, "__module__", ""), value.__name__
    elif isinstance(value, FunctionType | ModuleType | Bundle):
        identity = id(value) if isinstance(value, FunctionType) else hash((id(value), id(user)))
        if identity in seen:
            yield "again", seen[identity]
            return
        seen[identity] = len(seen)
        if not isinstance(value, FunctionType):
            yield from _pieces(used_attributes(value, user), user, seen)
        else:
            # The file counts too, for code that is attached elsewhere in it, as by `overload`.
            yield _file_digest(value.__code__.co_filename)
            yield from _pieces(value.__code__, value, seen)
            yield from _pieces((value.__defaults__, captured(value), used_globals(value)), value, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_freevars, value.co_argcount
        yield from _pieces(value.co_consts, user, seen)
    elif isinstance(value, dict):
        yield from _pieces(tuple(value.items()), user, seen)
    elif isinstance(value, tuple | list):
        yield type(value).__name__, getattr(value, "_fields", ()), len(value)
        for part in value:
            yield from _pieces(part, user, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.descr, value.shape
        yield value.tobytes()
    elif isinstance(value, set | frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, type):
        yield value, getattr(value, "_fields", ()), getattr(value, "__members__", ())
    elif " at 0x" in (text := repr(value)):
        yield _pickled(value)
    else:
        yield text


def _pickled(value: Any) -> bytes:
    try:
        return pickle.dumps(value)
    except Exception:
        return os.urandom(16)  # nothing identifies it, so what uses it is never taken from the cache


@cache
def _names(code: CodeType, operations: tuple[str, ...]) -> list[str]:
    names = {step.argval for step in dis.get_instructions(code) if step.opname in operations}
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names.update(_names(inner, operations))
    return sorted(names)


@cache
def _file_digest(path: str) -> str:
    try:
        return xxhash.xxh3_64_hexdigest(Path(path).read_bytes())
    except OSError:
        return ""  # typed in a notebook or a shell: the bytecode is all there is
