"""Reads problems that were written for aima-python or simpleai, by the names of their methods."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from numbers import Real
from types import SimpleNamespace
from typing import Any

from hsearch.support.errors import InputError, quote
from hsearch.support.tolerance import exceeds


def is_textbook_problem(thing: Any) -> bool:
    """Whether an object has the methods that aima-python's and simpleai's problems share."""
    return not isinstance(thing, type) and all(callable(getattr(thing, name, None)) for name in ("actions", "result"))


def _differ(later: Any, so_far: Any, cost: Any) -> bool:
    return exceeds(float(later), so_far + float(cost)) or exceeds(so_far + float(cost), float(later))


class TextbookProblem:
    """A problem from either library, as the start and the functions that `Problem.from_functions` takes."""

    def __init__(self, thing: Any) -> None:
        if not is_textbook_problem(thing):
            hint = f"; make one, as in {thing.__name__}(...)" if isinstance(thing, type) else ""
            raise InputError(f"{quote(thing)} is not a problem with the methods actions and result{hint}")
        self._thing = thing
        self.start = getattr(thing, self._first("initial", "initial_state"))
        self.is_goal: Callable[[Any], Any] = getattr(thing, self._first("goal_test", "is_goal"))
        self._step_cost = getattr(thing, "action_cost", getattr(thing, "cost", None))
        self._step_cost = self._step_cost if callable(self._step_cost) else None
        self.heuristic = self._h if callable(getattr(thing, "h", None)) else getattr(thing, "heuristic", None)
        self.sees_cost_so_far = hasattr(thing, "path_cost")
        if self.sees_cost_so_far:
            self._step_cost = self._added_cost

    def successors(self, state: Any) -> Iterator[tuple[Any, Any, float]]:
        for action in self._thing.actions(state):
            child = self._thing.result(state, action)
            yield action, child, self._step_cost(state, action, child) if self._step_cost else 1

    def check_costs(self, state: Any, so_far: float) -> None:
        """Raises InputError unless the steps from a state cost the same after this much as they do at first."""
        so_far = int(so_far) if so_far % 1 == 0 else so_far
        for action in self._thing.actions(state):
            self._added_cost(state, action, self._thing.result(state, action), so_far)

    def _added_cost(self, state: Any, action: Any, child: Any, so_far: float = 1000) -> float:
        """What `path_cost` adds for a step. Raises InputError if it adds something else after a cost of `so_far`."""
        cost = self._thing.path_cost(0, state, action, child)
        before: Any = Decimal(so_far) if isinstance(cost, Decimal) else so_far
        later = self._thing.path_cost(before, state, action, child)
        if isinstance(cost, Real | Decimal) and later != before + cost and _differ(later, so_far, cost):
            raise InputError(
                f"path_cost must add a step's cost to the cost so far, whatever that is, but {quote(action)} from "
                f"{quote(state)} adds {cost} at 0 and {later - before} at {so_far}; put that cost in the state"
            )
        return cost

    def _h(self, state: Any) -> float:
        """The estimate of a state. aima-python's heuristics take a node, so it is wrapped in one."""
        return self._thing.h(SimpleNamespace(state=state, parent=None, action=None, path_cost=0, depth=0))

    def _first(self, *names: str) -> str:
        """The first of these attributes that the problem has."""
        for name in names:
            if hasattr(self._thing, name):
                return name
        raise InputError(f"{type(self._thing).__name__} has neither {' nor '.join(names)}")
