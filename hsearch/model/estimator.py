"""`Estimator`, a heuristic's kernels, and the ways to make one of others."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, Generic

import attrs

from hsearch.jit import Bundle, Kernel
from hsearch.jit.contracts import NUMBER, UNUSABLE, Form, describe, fits
from hsearch.model.types import Cost, D, M, Move, S


def _itself(data: Any, memo: Any) -> Any:
    return memo


def _nothing(data: Any, memo: Any) -> None:
    pass


def _afresh(estimator: Estimator) -> Kernel:
    """The default `step`, which ignores the parent's memo and calls `start`."""
    start = estimator.start

    def step(data: Any, memo: Any, state: Any, move: int, child: Any) -> Any:
        return start(data, child)

    return step


@attrs.frozen(cache_hash=True)
class Estimator(Bundle, Generic[D, S, M]):
    """A heuristic's kernels: plain functions, which are compiled into each search.

    Each takes `data`, from `Heuristic.data`, first. A memo is a number or a tuple: whatever the
    heuristic wants to remember of a state. With `start` alone, the memo is the estimate itself.
    """

    start: Callable[[D, S], M]
    """`(data, state)` gives a state's memo, worked out afresh."""
    step: Callable[[D, M, S, Move, S], M] = attrs.Factory(_afresh, takes_self=True)
    """`(data, memo, state, move, child)` gives the child's memo from its parent's. By default it calls `start`."""
    value: Callable[[D, M], Cost] = _itself
    """`(data, memo)` gives the estimate."""
    prefetch: Callable[[D, M], None] = _nothing
    """`(data, memo)` starts to load what `value` will read."""
    integer_valued: bool = True
    """False if `value` returns floats."""

    @property
    def _opaque_results(self) -> tuple[str, ...]:
        return "start", "step"

    def demand(self, kernel: str, given: tuple[Form, ...], returned: Form) -> str | None:
        """What a kernel must return, in words, if what it does return will not do; otherwise None."""
        if kernel == "step":
            return None if fits(returned, given[1]) else f"a memo like the one that it gets, {describe(given[1])}"
        if kernel == "value" or (kernel == "start" and self.value is _itself):
            return None if fits(returned, NUMBER) else NUMBER
        return "a memo" if kernel == "start" and returned in UNUSABLE else None


def as_function(estimator: Estimator, data: Any) -> Callable[[Any], Any]:
    """The function that estimates a state of a problem in plain Python. It calls the kernels as they are."""
    if estimator.value is _itself:
        return data if estimator.start is operator.call else partial(estimator.start, data)
    return lambda state: estimator.value(data, estimator.start(data, state))


def times_factor(part: Estimator) -> Estimator:
    """An estimator times a whole factor. The factor is run-time data, so that a sweep of weights compiles once."""

    def start(data: Any, state: Any) -> Any:
        return part.start(data[1], state)

    def step(data: Any, memo: Any, state: Any, move: int, child: Any) -> Any:
        return part.step(data[1], memo, state, move, child)

    def value(data: Any, memo: Any) -> Any:
        return data[0] * part.value(data[1], memo)

    def prefetch(data: Any, memo: Any) -> None:
        part.prefetch(data[1], memo)

    return Estimator(start, step, value, prefetch, part.integer_valued)


def switched(part: Estimator) -> Estimator:
    """An estimator that can be turned off at run time: it gives 0 where the first item of its data is 0."""

    def value(data: Any, memo: Any) -> Any:
        return part.value(data[1], memo) if data[0] else 0

    return attrs.evolve(times_factor(part), value=value)


def pair(left: Estimator, right: Estimator, combine: Kernel) -> Estimator:
    """One estimator of two, whose values are joined by `combine`. Its data and its memos are pairs."""

    def start(data: Any, state: Any) -> Any:
        return left.start(data[0], state), right.start(data[1], state)

    def step(data: Any, memo: Any, state: Any, move: int, child: Any) -> Any:
        return left.step(data[0], memo[0], state, move, child), right.step(data[1], memo[1], state, move, child)

    def value(data: Any, memo: Any) -> Any:
        return combine(left.value(data[0], memo[0]), right.value(data[1], memo[1]))

    def prefetch(data: Any, memo: Any) -> None:
        left.prefetch(data[0], memo[0])
        right.prefetch(data[1], memo[1])

    return Estimator(start, step, value, prefetch, left.integer_valued and right.integer_valued)
