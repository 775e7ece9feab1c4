"""One instance of a domain."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

import attrs

from hsearch.interfaces.packing import State
from hsearch.interfaces.textbooks import TextbookProblem
from hsearch.support.errors import InputError

if TYPE_CHECKING:
    from hsearch.interfaces.domain import Domain


def _as_state(numbers: Any, problem: Any) -> State:
    return numbers if problem.domain.is_plain else tuple(numbers)


def _as_goal(numbers: Any, problem: Any) -> State:
    if numbers is not None or problem.domain.is_plain:
        return _as_state(numbers, problem)
    if not problem.domain.has_goal_test:
        raise InputError(f"a problem needs a goal, since the rules of {problem.domain} have no is_goal")
    return problem.start


@attrs.frozen
class Problem:
    """Get from `start` to `goal` in `domain`.

    Where the rules have an `is_goal`, `goal` is only what that test and the heuristic are given, and may be left out.
    """

    domain: Domain
    start: State = attrs.field(converter=attrs.Converter(_as_state, takes_self=True))  # type: ignore[misc]
    goal: State = attrs.field(default=None, converter=attrs.Converter(_as_goal, takes_self=True))  # type: ignore[misc]
    id: int | str = 1
    optimal: float | None = None  # the published cost, where a suite or file gives it

    @classmethod
    def from_functions(
        cls,
        start: Hashable,
        successors: Callable[[Any], Iterable[tuple[Any, Any, float]]],
        is_goal: Callable[[Any], Any],
        heuristic: Callable[[Any], float] | None = None,
        admissible: bool = False,
    ) -> Problem:
        """A problem in plain Python. States are any hashable values, and `successors` yields `(move, state, cost)`.

        With `admissible`, you vouch that `heuristic(state)` never exceeds the cost that is left.
        """
        from hsearch.interfaces.plain import PlainDomain, check_state  # which is a Domain, and so imports this

        check_state(start)
        return cls(PlainDomain(successors, is_goal, heuristic, admissible), start)

    @classmethod
    def from_object(cls, thing: Any, admissible: bool = False) -> Problem:
        """A problem that was written for aima-python or simpleai."""
        read = TextbookProblem(thing)
        problem = cls.from_functions(read.start, read.successors, read.is_goal, read.heuristic, admissible)
        if read.sees_cost_so_far:
            vars(problem.domain)["check_costs"] = read.check_costs
        return problem
