"""Decides whether a search runs in Python or compiled.

Compiling a combination of search, domain and heuristic takes seconds, and most searches on small problems take far
less, even in Python. Nobody knows beforehand which kind is coming. So a combination runs in Python until that has taken
as long as compiling would, over all its problems and all commands, and is compiled from then on. A search that is under
way at that moment starts again, and so gives the same answer as if it had been compiled from the start. With a second
core, a long search does not wait for that moment: its kernels are compiled there meanwhile; see `jit.trial`.
"""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache as once
from functools import partial
from typing import Any, TypeVar

import attrs

from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.jit import cache
from hsearch.jit.fingerprints import Fingerprint
from hsearch.jit.memo import remembered
from hsearch.jit.modes import Mode, running
from hsearch.jit.trial import ChangeOver, Trial
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic, estimator_of
from hsearch.model.rules import rules_of
from hsearch.support.errors import CompileError
from hsearch.support.origins import is_built_in
from hsearch.support.reads import file_digest, ignoring_reads
from hsearch.support.stopwatch import setting_up

log = logging.getLogger("hsearch")

T = TypeVar("T")
Watcher = Callable[[Run], None]
Work = Callable[[Watcher | None, Limits], T]

CHOICES = ("auto", "always")

_STEPS_TO_COMPILE = 60_000_000  # compiling takes about as long as so many steps of the loop in `compile_seconds`
_WARM_UP_STATES = 20_000  # enough for a search to call all its kernels, as for growing a table
_LEAST_MEMORY = 1 << 26  # under a lower limit, Python might finish where the arrays of compiled code would not fit


class Usage:
    """How many seconds a combination has run in Python, or infinity once it is compiled. The cache keeps the number."""

    def __init__(self, key: str | None) -> None:
        """Without a key, the number lasts only as long as the process, as the combination's machine code would."""
        self._path, self.seconds = key and cache.folder() / cache.USAGE / key, 0.0
        self.compiles = True  # until it has failed to
        with suppress(OSError, ValueError), ignoring_reads():
            self.seconds = max(0.0, float(self._path.read_text())) if self._path else 0.0

    @property
    def is_compiled(self) -> bool:
        return self.seconds == math.inf

    @property
    def is_stored(self) -> bool:
        return bool(self._path)

    def add(self, seconds: float) -> None:
        self.seconds += seconds
        if self._path:
            with suppress(OSError), ignoring_reads():
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._path.write_text(str(self.seconds))


_usages: dict[str, Usage] = {}


@remembered
def usage_of(search: Search, domain: Domain, heuristic: Heuristic, is_traced: bool) -> Usage:
    """The record of a combination. Those that share their kernels, as with another weight or goal, share it too."""
    with setting_up(), running(Mode.INTERPRETED):  # in which asking for the kernels compiles nothing
        bundles = rules_of(domain), estimator_of(heuristic, domain)
        kernels = Fingerprint(_outline(search), is_traced, *(attrs.astuple(one, recurse=False) for one in bundles))
    key = kernels.digest
    if key not in _usages:
        _usages[key] = Usage(None if kernels.unseen else key)
    return _usages[key]


def _outline(value: Any) -> Any:
    """What decides which kernels a search runs: its class, and its options other than numbers."""
    if not isinstance(value, Search):
        return str(value) if isinstance(value, Heuristic | str | bool | None) else ""
    cls: Any = type(value)
    source = None if is_built_in(cls) else file_digest(getattr(cls.run, "__code__", _outline.__code__).co_filename)
    options = attrs.astuple(value, recurse=False) if attrs.has(cls) else ()  # type: ignore[arg-type]
    return cls.__module__, cls.__qualname__, source, *map(_outline, options)


def starting_in_python(work: Work[T], watcher: Watcher | None, limits: Limits, usage: Usage) -> T:
    """Returns what `work` returns under these limits: from Python if it is done in time, and otherwise compiled.

    Python gets no time limit, so that no search adapts to its pace. If the time is up, compiled code gets all of it.
    """
    compiled = partial(work, watcher, limits)
    if not usage.compiles:
        return _interpreted(compiled)
    # With little time left, a search in Python would most likely be wasted.
    if usage.seconds < compile_seconds() / 2 and (limits.memory_limit or math.inf) >= _LEAST_MEMORY:
        warm_up = partial(work, None, Limits(node_limit=_WARM_UP_STATES)) if usage.is_stored else None
        trial = Trial(compile_seconds() - usage.seconds, limits.time_limit, warm_up)
        try:
            return trial.run(partial(work, watcher, attrs.evolve(limits, time_limit=None)))
        except ChangeOver:
            compiled = partial(trial.run_again, compiled)
        finally:
            usage.add(trial.seconds)
        if trial.error:
            return compiled()
    try:
        return compiled()
    except CompileError as error:  # what has worked in Python so far should not fail just for being used more
        usage.compiles = False
        log.warning("going on in Python, which is slow, since %s", error)
    return _interpreted(partial(work, watcher, limits))


def _interpreted(work: Callable[[], T]) -> T:
    with running(Mode.INTERPRETED):
        return work()


@once
def compile_seconds() -> float:
    """About how long this machine takes to compile a search. Most of that is Python's work, so a small loop tells."""

    def seconds_for(steps: int) -> float:
        began, total = time.perf_counter(), 0
        for step in range(steps):
            total += step * step % 7
        return time.perf_counter() - began

    return min(seconds_for(10_000) for _ in range(5)) * _STEPS_TO_COMPILE / 10_000
