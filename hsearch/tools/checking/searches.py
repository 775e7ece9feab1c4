"""Tests that a search's solutions replay, and that its lower bounds and claims of optimality are true."""

import random
from fractions import Fraction
from functools import partial

import attrs
import numpy as np

from hsearch.engine.search import CONSISTENT
from hsearch.engine.status import Status
from hsearch.solving.solver import Solver
from hsearch.support.errors import KernelError, PluginError
from hsearch.tools.checking.findings import TOLERANCE, Observation, Observations
from hsearch.tools.checking.pinpointing import pinpointed
from hsearch.tools.checking.spaces import ExplicitSpace

NODE_LIMIT = 100_000
_NEAREST, _RANDOM = 10, 20


def sample(space: ExplicitSpace) -> list[int]:
    """Returns the numbers of the states to search from: the nearest to the goal, some at random, and the furthest."""
    reachable = np.argsort(space.distances, kind="stable")[: np.isfinite(space.distances).sum()].tolist()
    if not reachable:
        return [0]
    chosen = {*reachable[:_NEAREST], *random.Random(0).choices(reachable, k=_RANDOM), reachable[-1]}
    return sorted(chosen, key=space.distances.item)


def observe(space: ExplicitSpace, solver: Solver, outcomes: list[Status]) -> Observations:
    """Runs the search from each sampled state and tests its results. Each run's status is appended to `outcomes`.

    If no heuristic is named, it also runs with two multiples of the default one. A fraction shows whether the search
    minds `space.scale`, and an overestimate whether it claims proofs that need an admissible heuristic.
    """
    yield from _observe_with(space, solver, outcomes)
    search, usual = solver.choose(space.problem_at(0))
    if solver.heuristic is None and not usual.vanishes:
        for weight in (Fraction(1, 2), Fraction(5, 2))[: 1 if CONSISTENT in search.needs else 2]:
            for seen in _observe_with(space, attrs.evolve(solver, heuristic=usual * weight), []):
                complaint = seen.counterexample and f"with {usual * weight}, {seen.counterexample}"
                yield seen._replace(counterexample=complaint)


def _observe_with(space: ExplicitSpace, solver: Solver, outcomes: list[Status]) -> Observations:
    for state in sample(space):
        problem, best, start = space.problem_at(state), space.distances[state], f"from {space.show(state)}"
        search, heuristic = solver.choose(problem)
        try:
            result = pinpointed(partial(solver.solve, problem))
        except KernelError:
            raise
        except PluginError as error:
            yield Observation("solutions replay", f"{start}, {error}", best)
            continue
        if result.interrupted:
            raise KeyboardInterrupt
        outcomes.append(result.status)
        bound, cost = np.inf if result.lower_bound is None else result.lower_bound, result.cost or 0
        verdicts = {
            "solutions replay": (True, ""),
            "lower bounds": (bound <= best + TOLERANCE, f"it proves {bound:g}, but a path costs {best:g}"),
        }
        if result.optimal or (search.is_optimal_on(problem.domain) and heuristic.admissible):
            verdicts["optimal"] = cost <= best + TOLERANCE, f"its path costs {cost:g}, but another costs {best:g}"
        for test, (holds, complaint) in verdicts.items():
            yield Observation(test, None if holds else f"{start}, {complaint}", best)
