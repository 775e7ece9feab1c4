"""A heuristic as a plain Python function of many states at once, such as a model from a library.

A search announces states with `prefetch_h`, which puts them in a queue. When it then asks for the first one's value,
the kernel calls back into Python for all of them. A state that was not announced is estimated alone.
"""

import ctypes
import logging
import traceback
import weakref
from collections.abc import Callable, Generator
from functools import cache
from typing import Any, ClassVar, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at, call, load, set_at, store
from hsearch.model.arrays import target_arrays, unpacked
from hsearch.model.domain import Domain
from hsearch.model.estimator import Estimator
from hsearch.model.heuristic import Heuristic, terms_of
from hsearch.model.packing import Key, State
from hsearch.model.rules import data_of, rules_of
from hsearch.support.errors import InputError, KernelError, PluginError, Relayed, quote

log = logging.getLogger("hsearch")

MOST_AT_ONCE = 1 << 15

_ASKED, _ANSWERED, _QUEUED = range(3)
_ALONE = -1
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)


class Queue(NamedTuple):
    """A batch heuristic's run-time data: the states that wait for their estimates, and the way to call Python."""

    rules_data: Any
    keys: NDArray[np.int64]  # the last is for a state that is estimated alone
    values: NDArray[np.float64]
    marks: NDArray[np.int64]  # how many have been asked for, answered and queued
    callback: int  # the address of what answers so many from the start of the queue


@attrs.frozen
class BatchHeuristic(Heuristic):
    """The base of the classes that `heuristic(batch=True)` makes."""

    function: ClassVar[Callable[..., Any]]
    has_scratch_data = True

    def __call__(self, *arrays: Any) -> Any:
        return type(self).function(*arrays)

    def resolve(self, domain: Any) -> Heuristic:
        try:
            _ = domain.packing
        except InputError:
            raise InputError(f"{self} takes states as arrays, which {domain} does not have") from None
        return super().resolve(domain)

    def data(self, domain: Domain, target: State) -> Queue:
        packing, shape = domain.packing, domain.state_shape
        keys, values = np.empty((MOST_AT_ONCE + 1, packing.words), np.int64), np.empty(MOST_AT_ONCE + 1)
        aim = target_arrays(domain, target, type(self).function)

        def answer(count: int) -> None:
            rows = slice(MOST_AT_ONCE, None) if count == _ALONE else slice(count)
            states = unpacked(keys[rows], packing).reshape(-1, *shape)
            values[rows] = self._checked(self._estimates(states, aim), states)

        server = _serving(answer)
        next(server)
        callback, marks = _CALLBACK(server.send), np.zeros(3, np.int64)
        weakref.finalize(marks, id, callback)  # which keeps it alive as long as the queue
        return Queue(data_of(domain), keys, values, marks, ctypes.cast(callback, ctypes.c_void_p).value or 0)

    def estimator(self, domain: Domain) -> Estimator:
        rules = rules_of(domain)

        def start(queue: Queue, state: Any) -> Key:
            return rules.pack(queue.rules_data, state)

        return Estimator(start, value=_value, prefetch=_announce, integer_valued=False)

    def _estimates(self, states: NDArray[np.int64], aim: Any) -> Any:
        try:
            return type(self).function(states, *aim)
        except Exception as error:
            frames = traceback.walk_tb(error.__traceback__)
            lines = [f"{frame.f_code.co_filename}, line {line}: " for frame, line in frames][1:2]
            raise KernelError(f"{''.join(lines)}{self} raised {type(error).__name__}: {error}") from error

    def _checked(self, returned: Any, states: NDArray[np.int64]) -> NDArray[np.float64]:
        """What the user's function returned, as one float for each state. Raises PluginError if it is not that."""
        wanted = f"the heuristic {self} must return a number for each of its {len(states):,} states"
        try:
            estimates = np.asarray(returned.detach().cpu() if hasattr(returned, "detach") else returned)  # for PyTorch
        except (TypeError, ValueError, RuntimeError) as error:
            raise PluginError(f"{wanted}, but what it returns is no array: {error}") from error
        if estimates.dtype.kind not in "biuf":
            raise PluginError(f"{wanted}, but it returns {quote(returned)}")
        if estimates.shape not in ((len(states),), (len(states), 1)):
            raise PluginError(f"{wanted}, but it returns the shape {estimates.shape}")
        if len(faulty := np.flatnonzero(np.isnan(estimates))):
            raise PluginError(f"{wanted}, but it returns NaN for {quote(states[faulty[0]].tolist(), 200)}")
        if (estimates < 0).any():
            _warn_of_negatives(str(self))
        return estimates.ravel()


@cache  # so that it is said once
def _warn_of_negatives(name: str) -> None:
    log.warning("%s gives estimates below 0, which all count as 0; add a constant if their order matters", name)


def is_batched(heuristic: Heuristic) -> bool:
    """Whether any term of a heuristic estimates many states at a time."""
    return any(isinstance(term, BatchHeuristic) for term in terms_of(heuristic))


def _announce(queue: Queue, key: Key) -> None:
    """Puts a state in the queue. It is the estimator's `prefetch`."""
    if at(queue.marks, _ANSWERED):  # a new batch begins
        for mark in range(3):
            set_at(queue.marks, mark, 0)
    if (queued := at(queue.marks, _QUEUED)) < MOST_AT_ONCE:
        store(queue.keys, queued, key, key)
        set_at(queue.marks, _QUEUED, queued + 1)


def _value(queue: Queue, key: Key) -> float:
    """A state's estimate. Asking for the first one in the queue has Python estimate them all."""
    asked, queued = at(queue.marks, _ASKED), at(queue.marks, _QUEUED)
    if asked == queued or load(queue.keys, asked, key) != key:
        store(queue.keys, MOST_AT_ONCE, key, key)
        _have_answered(queue, _ALONE)
        return at(queue.values, MOST_AT_ONCE)
    if not at(queue.marks, _ANSWERED):
        _have_answered(queue, queued)
        set_at(queue.marks, _ANSWERED, queued)
    set_at(queue.marks, _ASKED, asked + 1)
    return at(queue.values, asked)


def _have_answered(queue: Queue, count: int) -> None:
    """Calls Python for so many states from the start of the queue, or for the one that stands alone."""
    if call(queue.callback, count) != 1:
        raise Relayed


def _serving(answer: Callable[[int], None]) -> Generator[int, int, None]:
    """A generator that calls `answer` with each count that it is sent, and yields whether that succeeded.

    It is the C callback, which no exception may leave. A generator resumes inside its `try`, so unlike a function it
    catches even a Ctrl-C that comes before its first line.
    """
    succeeded = 0
    while True:
        try:
            while True:
                answer((yield succeeded))
                succeeded = 1
        except GeneratorExit:
            return
        except BaseException as error:
            Relayed.latest.error, succeeded = error, 0
