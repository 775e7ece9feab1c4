"""Compiles a kernel with everything that it calls inlined, or loads the machine code from the disk cache.

`compiled` returns at once. The work is done at the kernel's first call, when the types of its arguments are known.
`Compiler` then links it (see `linking`), making a *part* of each function that it reaches: a numba function that is
always inlined. LLVM optimises the result as a single function.

numba freezes the values of globals and closure variables into machine code, so the cache's key must cover far more than
the kernel's source. It is a hash of:

- the `Fingerprint` of the kernel and its argument types: the bytecode, constants and arrays of all that it reaches,
  including the methods and constants of structures, and the complete source file of each function that is a user's;
- whether indices are checked;
- the versions of Python, numba, llvmlite and numpy, and the text of every file in `hsearch/jit`;
- the processor's features, and those of numba's settings that change the code.

The values of arguments are not in it, so another start, goal or weight compiles nothing. Two kinds of kernel are never
stored, and compile in each process: one that reaches something that a fingerprint cannot see into
(`Fingerprint.unseen`), such as a user's overload or jitclass, and one whose machine code holds addresses.
"""

import builtins
import gc
import logging
import re
import sys
import threading
import traceback
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache as once
from itertools import count
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np
import xxhash
from numba import types
from numpy.typing import NDArray

from hsearch.jit import cache, internals, lowering
from hsearch.jit.closures import Kernel
from hsearch.jit.contracts import Contract, form_of_type
from hsearch.jit.diagnosis import check_names, explain
from hsearch.jit.fingerprints import Fingerprint
from hsearch.jit.linking import Linker, unlinked
from hsearch.support import notices
from hsearch.support.errors import CompileError, PluginError, quote
from hsearch.support.origins import is_built_in

log = logging.getLogger("hsearch")

T = TypeVar("T")

_OBJECTS_BETWEEN_COLLECTIONS = 30_000

# What this process has made so far. The fingerprints keep alive the objects whose ids are in the keys.
_kernels: dict[tuple[Hashable, ...], tuple[Kernel, Fingerprint]] = {}
_parts: dict[tuple[Hashable, ...], tuple[Kernel, Fingerprint]] = {}
_linked: list[FunctionType] = []  # every original, so that an error can name the function that its line is in
_serial = count()

lowering.register()  # now, since numba calls its entry points only if it compiles, and loading needs them too


class _Unstorable(Exception):
    """Raised out of a build so that the cache saves nothing. It carries code that holds this process's addresses."""


def compiled(function: FunctionType, checked: bool, variant: Hashable = None) -> Kernel:
    """Returns `function` as native code, which runs without the GIL. It is compiled or loaded at its first call.

    With `checked`, every index is checked. Functions with the same fingerprint share a kernel, unless `variant`
    differs.
    """
    seen = Fingerprint(function)
    key = seen.digest, checked, variant, *map(id, seen.unseen + seen.classes)
    if key not in _kernels:
        _kernels[key] = internals.dispatcher(function, lambda given: _load_or_compile(function, given, checked)), seen
    return _kernels[key][0]


class Compiler(Linker):
    """The linker for compiled code. It replaces each function with a numba function that is always inlined."""

    def __init__(self, checked: bool) -> None:
        self._checked = checked

    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Kernel:
        seen = Fingerprint(jitted or function)
        # The contract is in the key, since the same function may have another role in another bundle.
        key = seen.digest, guarded, self._checked, contract, *map(id, seen.unseen + seen.classes)
        if key not in _parts:
            copy = _uniquely_named_copy(function, f"{seen.digest}_{next(_serial)}")

            def verify(given: tuple[types.Type, ...], returned: types.Type) -> None:
                if contract:
                    contract(tuple(map(form_of_type, given)), form_of_type(returned))

            # It is stored before it is linked, so that a function that calls itself finds it.
            _parts[key] = internals.part(copy, guarded, self._checked, verify, jitted), seen
            try:
                self.link(function, copy, guarded)
                internals.keep_signatures(_parts[key][0], jitted)
            except Exception:
                del _parts[key]
                raise
        return _parts[key][0]

    def other(self, value: Any, user: FunctionType | None) -> Any:
        if isinstance(value, np.ndarray):
            return value.copy("A")  # frozen as it is now, and contiguous, or numba would compile in its address
        if (inner := internals.vectorized_function(value)) is not None:
            copy = _uniquely_named_copy(inner, f"{Fingerprint(inner).digest}_{next(_serial)}")
            self.link(inner, copy, True)
            return internals.vectorized_like(value, copy)
        return value

    def link(self, function: FunctionType, copy: FunctionType, guarded: bool) -> None:
        check_names(function)
        _linked.append(function)
        super().link(function, copy, guarded)


def _load_or_compile(function: FunctionType, argument_types: tuple[types.Type, ...], checked: bool) -> internals.Code:
    """Returns a kernel's machine code for these argument types, from the disk cache if it is there."""
    seen = Fingerprint(function, argument_types)  # now, since a global may have changed since `compiled`
    key = xxhash.xxh3_128_hexdigest(repr((seen.digest, checked, _toolchain(), internals.settings())).encode())
    name, guarded = re.sub(r"\W", "", function.__name__, flags=re.ASCII), hasattr(function, "guarded")

    def compile_now() -> internals.Code:
        copy = _uniquely_named_copy(function, f"{key}_{next(_serial)}" if seen.unseen else key)
        try:
            if seen.unseen:
                internals.forget_overloads()
                _parts.clear()
            Compiler(checked).link(function, copy, guarded)
            with internals.compiling, _with_less_garbage_collection():
                return internals.compile_whole(copy, argument_types, guarded, checked)
        except PluginError as error:
            raise CompileError(str(error)) from None
        except Exception as error:
            raise CompileError(explain(error, _linked, function.__name__)) from error

    def build() -> list[NDArray[np.uint8]]:
        log.log(notices.WAITING, notices.COMPILING)
        code = _interruptibly(compile_now)
        if not code.portable:
            raise _Unstorable(code)
        return [np.frombuffer(internals.dumps(code, seen.classes), np.uint8)]

    if seen.unseen:
        hidden = getattr(seen.unseen[0], "__name__", type(seen.unseen[0]).__name__)
        log.info("Compiling %s (in every run, since the cache cannot see into %s)", name, quote(hidden))
        return _interruptibly(compile_now)
    try:
        return internals.loads(cache.fetch("kernels", f"{name}-{key}", build, f"Compiling {name}")[0], seen.classes)
    except _Unstorable as unstorable:
        log.info("%s cannot be cached: it holds addresses, as with a global array of over 1 MB or NUMBA_OPT=0", name)
        return unstorable.args[0]


@once
def _toolchain() -> tuple[str, ...]:
    """The versions of all that turns a function into machine code, with a digest of this package's source."""
    ours = xxhash.xxh3_128_hexdigest(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))
    return sys.version, numba.__version__, llvmlite.__version__, np.__version__, ours


@contextmanager
def _with_less_garbage_collection() -> Iterator[None]:
    """Collects garbage less often. numba makes so many objects that it would take a tenth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], _OBJECTS_BETWEEN_COLLECTIONS) if thresholds[0] else 0)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _interruptibly(work: Callable[[], T]) -> T:
    """Calls `work` in another thread, so that Ctrl-C is heard. LLVM would delay it, or swallow it in a callback."""
    if any(frame.f_code.co_name == "_find_and_load" for frame, _ in traceback.walk_stack(None)):
        return work()  # numba imports modules as it pickles, and would wait there for the one being imported here
    outcome: Future[T] = Future()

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


def _uniquely_named_copy(function: FunctionType, key: str) -> FunctionType:
    """Returns an unlinked copy of a function, with `key` added to its name.

    numba names symbols after functions, so two different functions of one name could be mixed up when they are loaded.
    """
    copy = unlinked(function, function.__code__, {"__builtins__": builtins, "__name__": __name__})
    copy.__qualname__ = f"{function.__name__}_{key}"
    if not is_built_in(function):  # ours never use the result of an overflow, and are faster if LLVM assumes none
        copy.wraps_around = True  # type: ignore[attr-defined]
    return copy
