"""Decides which tables `--optimal` builds unasked.

It starts with small ones, and builds larger ones once the search has spent about as long as they take to build.
"""

import logging
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from hsearch.config import expressions
from hsearch.engine.limits import Limits
from hsearch.engine.search import Search
from hsearch.jit.cache import free_disk
from hsearch.jit.memo import for_constants
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, data_for_target, resolved_on
from hsearch.solving import defaults
from hsearch.support.errors import InputError
from hsearch.support.sizes import show_bytes
from hsearch.support.stopwatch import setting_up

log = logging.getLogger("hsearch")

USUAL_BYTES = 1_000_000_000
SMALL_BYTES = 100_000_000  # for a run with a time limit


class Step(NamedTuple):
    """A heuristic with larger tables, and how many more states must be generated before they are built."""

    heuristic: Heuristic
    states: int


class TableBudget:
    """The cap on tables, and the states that have been spent toward each, over all the problems of one solver."""

    def __init__(self, most: int | None, limits: Limits) -> None:
        self._is_given = most is not None
        self._most = most if most is not None else USUAL_BYTES if limits.time_limit is None else SMALL_BYTES
        if limits.memory_limit:
            self._most = min(self._most, limits.memory_limit // 2)  # a build takes about twice its table's size
        self._spent: dict[Heuristic, int] = defaultdict(int)
        self._given_up: set[Heuristic] = set()

    def within_cap(self, heuristic: Heuristic, problem: Problem) -> Heuristic:
        """The heuristic; or, if its tables are over a cap that the user has set, the best weaker one that fits."""
        if not self._is_given or _unbuilt(heuristic, problem) <= self._most:
            return heuristic
        weaker = [_resolved(defaults.NO_HEURISTIC, problem)]
        for expression, _ in problem.domain.table_steps(problem):
            if (step := _resolved(expression, problem)) == heuristic:
                break
            weaker.append(step)
        chosen = [step for step in weaker if _unbuilt(step, problem) <= self._most][-1]
        self._give_up(heuristic, f"they are over {show_bytes(self._most)}, so {chosen} takes their place")
        return chosen

    def after(self, heuristic: Heuristic, problem: Problem) -> Step | None:
        """The step that follows a heuristic, if there is one and it is within the cap."""
        steps = [(_resolved(expression, problem), cost) for expression, cost in problem.domain.table_steps(problem)]
        for (one, _), (following, cost) in pairwise(steps):
            if one == heuristic and following.admissible and following not in self._given_up:
                is_allowed = _unbuilt(following, problem) <= self._most
                return Step(following, max(cost - self._spent[following], 0)) if is_allowed else None
        return None

    def spend(self, step: Step, states: int) -> None:
        """Counts states toward a step's tables."""
        self._spent[step.heuristic] += states

    def build(self, step: Step, search: Search, problem: Problem) -> bool:
        """Builds a step's tables, and returns whether the search can go on with its heuristic."""
        try:
            search.check(problem.domain, step.heuristic)
        except InputError as error:
            return self._give_up(step.heuristic, str(error))
        if size := _unbuilt(step.heuristic, problem):
            if size > (free := free_disk()):
                return self._give_up(step.heuristic, f"they take {show_bytes(size)}, and {show_bytes(free)} is free")
            spent = f"{self._spent[step.heuristic]:,}"
            log.info("After %s states, building %s of larger tables for %s", spent, show_bytes(size), step.heuristic)
        try:
            with setting_up():
                data_for_target(step.heuristic, problem.domain, problem.goal)
        except (InputError, MemoryError) as error:
            return self._give_up(step.heuristic, str(error) or "the system has no more memory to give")
        return True

    def _give_up(self, heuristic: Heuristic, reason: str) -> bool:
        if heuristic not in self._given_up:
            self._given_up.add(heuristic)
            log.info("Going on without the tables for %s: %s", heuristic, reason)
        return False


def _resolved(expression: str, problem: Problem) -> Heuristic:
    return _resolved_on(expression, problem.domain)


@for_constants
def _resolved_on(expression: str, domain: Domain) -> Heuristic:
    return resolved_on(expressions.parse("heuristic", expression), domain)


def _unbuilt(heuristic: Heuristic, problem: Problem) -> int:
    return heuristic.unbuilt_bytes(problem.domain, problem.goal)
