"""Compiles a kernel with everything it calls inlined, or loads it from the cache."""

import builtins
import dis
import re
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from itertools import pairwise
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np
import xxhash

from hsearch import cache
from hsearch.errors import PluginError
from hsearch.jit import closures, internals
from hsearch.jit.diagnosis import check_names, explain
from hsearch.memo import remembered

Kernel = Callable[..., Any]
F = TypeVar("F", bound=Kernel)

_compiled: dict[str, Kernel] = {}
_parts: dict[str, Kernel] = {}


def guarded(function: F) -> F:
    """Lets a kernel, and what it calls, create arrays and lists, and checks its indices and divisions. It is slower."""
    function.guarded = True  # type: ignore[attr-defined]
    return function


def compile_kernel(function: Any) -> Kernel:
    """`function` as native code, which runs without the GIL. It is compiled or loaded at its first call."""
    fingerprint = closures.fingerprint(function)
    if fingerprint not in _compiled:
        _compiled[fingerprint] = internals.dispatcher(function, lambda types: _code(function, fingerprint, types))
    return _compiled[fingerprint]


@remembered
def kernel_of(compose: Callable[..., Kernel], *parts: Any) -> Kernel:
    """The compiled form of the function that `compose(*parts)` returns."""
    return compile_kernel(compose(*parts))


def _code(function: Any, fingerprint: str, argument_types: tuple[Any, ...]) -> bytes:
    toolchain = sys.version, numba.__version__, llvmlite.__version__, np.__version__, internals.processor()
    ours = closures.fingerprint(internals.inlined)
    key = xxhash.xxh3_128_hexdigest(repr((fingerprint, argument_types, toolchain, ours)).encode())
    is_guarded = hasattr(function, "guarded")

    def compile_now() -> bytes:
        copy = _renamed(function, key)
        try:
            _link(function, copy, is_guarded)
            return internals.compile_to_bytes(copy, argument_types, is_guarded)
        except PluginError:
            raise
        except Exception as error:
            raise PluginError(explain(error)) from error

    def build() -> list[np.ndarray[Any, Any]]:
        return [np.frombuffer(_interruptibly(compile_now), np.uint8)]

    name = re.sub(r"\W", "", function.__name__, flags=re.ASCII)
    return cache.fetch("kernels", f"{name}-{key}", build, f"Compiling {name}")[0].tobytes()


def _interruptibly(work: Callable[[], bytes]) -> bytes:
    """Runs in another thread, since LLVM would sit on a Ctrl-C or swallow it in a callback."""
    outcome: Future[bytes] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)
    return outcome.result()


def _part(function: FunctionType, is_guarded: bool) -> Kernel:
    key = f"{closures.fingerprint(function)}_{is_guarded:d}"
    if key not in _parts:
        copy = _renamed(function, key)
        _parts[key] = internals.inlined(copy, is_guarded)  # before linking, for a function that calls itself
        try:
            _link(function, copy, is_guarded)
        except Exception:
            del _parts[key]
            raise
    return _parts[key]


def _renamed(function: FunctionType, key: str) -> FunctionType:
    """An unlinked copy. Symbols are named after functions, and two bodies of one name could be mixed up."""
    cells = tuple(CellType() for _ in function.__code__.co_freevars)
    scope = {"__builtins__": builtins, "__name__": __name__}
    copy = FunctionType(_without_walrus(function.__code__), scope, function.__name__, function.__defaults__, cells)
    copy.__qualname__ = f"{function.__name__}_{key}"
    return copy


def _without_walrus(code: CodeType) -> CodeType:
    """numba loses the type of `if x := ...`. Storing the value and loading it again does the same, and compiles."""
    steps = bytearray(code.co_code)
    for first, second in pairwise(dis.get_instructions(code)):
        if (first.opname, first.arg, second.opname) == ("COPY", 1, "STORE_FAST") and not second.is_jump_target:
            variable = steps[second.offset + 1]
            steps[first.offset : second.offset + 2] = second.opcode, variable, dis.opmap["LOAD_FAST"], variable
    return code.replace(co_code=bytes(steps))


def _link(function: FunctionType, copy: FunctionType, is_guarded: bool) -> None:
    """Gives `copy` what `function` names, with each plain function replaced by an inlined kernel."""

    check_names(function)

    def linked(value: Any, outer: tuple[int, ...] = ()) -> Any:
        if closures.is_namespace(value) and id(value) not in outer:
            stand_in = ModuleType("linked")  # numba resolves a module's attributes as it compiles
            for name, attribute in closures.used_attributes(value, function).items():
                setattr(stand_in, name, linked(attribute, (*outer, id(value))))
            return stand_in
        if internals.is_jitted(value):
            return _part(value.py_func, is_guarded=True)
        if isinstance(value, FunctionType) and not closures.is_library(value) and not internals.has_overload(value):
            return _part(value, is_guarded or hasattr(value, "guarded"))
        return value

    copy.__globals__.update({name: linked(value) for name, value in closures.used_globals(function).items()})
    for cell, value in zip(copy.__closure__ or (), closures.captured(function).values(), strict=True):
        cell.cell_contents = linked(value)
