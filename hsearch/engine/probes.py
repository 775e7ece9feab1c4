"""Looks at single states from Python: their estimates, their successors, and those along a path."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

import attrs

from hsearch.jit.trial import briefly
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, data_for_target, estimator_of
from hsearch.model.packing import State
from hsearch.support.stopwatch import setting_up


def estimate(heuristic: Heuristic, problem: Problem) -> Fraction | float:
    """The heuristic's value for the start. It is exact unless the heuristic works in floats."""
    domain = problem.domain
    with setting_up():
        estimator, heuristic_data = estimator_of(heuristic, domain), data_for_target(heuristic, domain, problem.goal)
    value = domain._estimate(estimator, heuristic_data, problem.start)
    return Fraction(value, heuristic.scale) if isinstance(value, int) else value / heuristic.scale


def successors(domain: Domain, state: State) -> list[tuple[int, State, float]]:
    """Each legal move, with the state that it leads to and its cost."""
    return domain._successors(state)


def along(problem: Problem, path: Sequence[int], stride: int = 1) -> Iterator[tuple[int, Problem]]:
    """Yields the number of moves made and the problem that is left, at every `stride` moves of a path and at its
    end.
    """
    replay = problem.domain.replay
    yield 0, problem
    for made in range(0, len(path), stride):
        problem = attrs.evolve(problem, start=briefly(partial(replay, problem, path[made : made + stride]))[0])
        yield min(made + stride, len(path)), problem
