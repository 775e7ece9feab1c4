"""Trials: attempts to do some work with interpreted kernels, so that nobody waits for the compiler.

A trial must give exactly what compiled code would. Whatever finds that it cannot, or that it takes too long, calls
`change_over`. That abandons the trial, and its caller starts the work again with compiled kernels.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

from hsearch.jit.background import Background, can_fork
from hsearch.jit.modes import Mode, mode, running
from hsearch.support.errors import KernelError
from hsearch.support.notices import DETAIL
from hsearch.support.stopwatch import Stopwatch

log = logging.getLogger("hsearch")

T = TypeVar("T")

_BRIEF_SECONDS = 0.3  # about what it takes to import numba and load a kernel
_EXTRA_SECONDS = 20  # what a trial may add to its budget while another core compiles, which costs nobody any waiting

_brief_work = [0.0]  # the seconds that this process has spent in the trials of `briefly`


class ChangeOver(BaseException):
    """Abandons a trial. It is no `Exception`, so that a plugin's `except` clause does not catch it."""


class Trial:
    """One attempt. Apart from set-up, it may use `budget` seconds of the processor, and last until `time_limit`.

    If it goes on for a while, `warm_up` is called on another core, to compile the kernels into the cache. The trial
    then ends as soon as they are there.
    """

    def __init__(
        self, budget: float = math.inf, time_limit: float | None = None, warm_up: Callable[[], object] | None = None
    ) -> None:
        self._budget, self._time_limit, self._warm_up = budget, time_limit or math.inf, warm_up
        self._compiling: Background | None = None
        self._stopwatch, self._began = Stopwatch(), time.process_time()
        self.error: Exception | None = None  # what ended it, if it failed

    @property
    def seconds(self) -> float:
        """The processor time so far. On a busy machine it is less than the time that has passed."""
        working, preparing = self._stopwatch.seconds, self._stopwatch.setup_seconds
        return working * min((time.process_time() - self._began) / max(working + preparing, 1e-9), 1)

    def run(self, work: Callable[[], T]) -> T:
        """Returns what `work` returns with interpreted kernels, or raises ChangeOver."""
        try:
            with _within(self, Mode.INTERPRETED):
                return work()
        except (KernelError, AttributeError, TypeError) as error:  # compiled code may accept what Python does not
            self.error = error
            raise ChangeOver from None
        finally:
            if self._compiling:
                self._compiling.close()

    def check(self) -> None:
        """Raises ChangeOver if the time is up, or the compiled kernels are ready."""
        seconds, is_compiling = self.seconds, self._compiling and self._compiling.is_running()
        budget = self._budget + (_EXTRA_SECONDS if is_compiling else 0)
        if self._stopwatch.seconds >= self._time_limit or seconds >= budget:
            raise ChangeOver
        if self._compiling:
            if self._compiling.has_succeeded:
                raise ChangeOver
        elif self._warm_up and seconds >= _BRIEF_SECONDS and can_fork():
            log.log(DETAIL, "Compiling on another core meanwhile")
            with outside_trial():
                self._compiling = Background(self._warm_up)

    def run_again(self, work: Callable[[], T]) -> T:
        """Returns what `work` returns with compiled kernels, after the trial was abandoned."""
        if self.error and isinstance(self.error.__cause__, IndexError):
            log.warning("%s; compiled code may not check this, and can then go wrong", self.error)
        try:
            return work()
        except KernelError as error:
            raise self.error if isinstance(self.error, KernelError) else error from error.__cause__  # it has the line


_trial: ContextVar[Trial | None] = ContextVar("trial", default=None)

current_trial = _trial.get


def change_over() -> None:
    """Abandons the current trial, if there is one."""
    if _trial.get():
        raise ChangeOver


def outside_trial() -> AbstractContextManager[None]:
    """A context for set-up, such as building a table. It has no time checks, so even in a trial its kernels compile."""
    return _within(None, Mode.COMPILED) if _trial.get() else nullcontext()


def briefly(work: Callable[[], T]) -> T:
    """Returns what `work` returns. It calls kernels only a few times, as to replay a path, so it gets a trial.

    Once a process has done much of such work, the kernels are compiled after all.
    """
    if mode() is not Mode.COMPILED or _brief_work[0] > _BRIEF_SECONDS:
        return work()
    trial = Trial()
    try:
        return trial.run(work)
    except ChangeOver:
        pass
    finally:
        _brief_work[0] += trial.seconds
    return trial.run_again(work)


@contextmanager
def _within(trial: Trial | None, chosen: Mode) -> Iterator[None]:
    token = _trial.set(trial)
    try:
        with running(chosen):
            yield
    finally:
        _trial.reset(token)
