"""Problems in plain Python: states are any hashable values, and nothing is packed or compiled."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Integral, Real
from typing import Any, NoReturn

from hsearch.jit.fingerprints import Recipe
from hsearch.jit.modes import Mode
from hsearch.model.domain import Domain, Problem
from hsearch.model.estimator import Estimator, as_function
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.errors import InputError, InvalidSolution, quote
from hsearch.support.tolerance import MAX_COST, total_of

MAX_SUCCESSORS = 1 << 20  # of one state; more would most likely never end

Step = tuple[Any, Any, float]  # a move, the state that it leads to, and its cost


class PlainDomain(Domain):
    """The domain of `Problem.from_functions`: the user's functions, behind the methods that every domain has.

    Within hsearch, a move is the position of a step among its state's successors.
    """

    _mode = Mode.PLAIN
    _replay_advice = "; successors must give the same steps, in the same order, each time"
    has_goal_test = True
    _has_unit_cost_kernel = False
    move_names = ()

    def __init__(
        self,
        successors: Callable[[Any], Iterable[Step]],
        is_goal: Callable[[Any], Any],
        heuristic: Callable[[Any], float] | None,
        admissible: bool,
    ) -> None:
        for role, function in (("successors", successors), ("is_goal", is_goal), ("heuristic", heuristic or len)):
            if not callable(function):
                raise InputError(f"{role} must be a function of a state, not {quote(function)}")
        self.successors, self.is_goal, self.heuristic, self.admissible = successors, is_goal, heuristic, admissible

    def __str__(self) -> str:
        return "a problem in plain Python"

    @property
    def packing(self) -> NoReturn:
        raise InputError(f"{self} has no packed states, which this needs; write it as a Domain")

    def rules(self) -> NoReturn:
        raise InputError(f"{self} has no kernels, which this needs; write it as a Domain")

    def steps(self, state: Any) -> list[Step]:
        """The steps that `successors` gives for a state, unchecked."""
        return listed(state, self.successors(state))

    def checked_steps(self, state: Any) -> list[Step]:
        """The steps from a state. Raises InputError if one is not a move, a hashable state and a cost."""
        steps = self.steps(state)
        check_steps(state, steps)
        return steps

    def defaults(self, problem: Problem, optimal: bool, search: Any) -> tuple[str, str]:
        return BuiltIn("astar"), BuiltIn("zero" if optimal and not self.admissible else "own")

    def identity(self) -> str:
        return Recipe(self.successors, self.is_goal, self.heuristic, self.admissible).digest

    def write(self, problem: Problem) -> str:
        return str(problem.start)

    def meets_goal(self, problem: Problem, state: Any) -> bool:
        return bool(self.is_goal(state))

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[Any, float]:
        steps = self._follow(problem, path)
        return steps[-1][1] if steps else problem.start, total_of([as_number(cost) for _, _, cost in steps])

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[Any]:
        return [move for move, _, _ in self._follow(problem, path)]

    def spell_moves(self, moves: Sequence[object]) -> Any:
        return moves

    def read_moves(self, problem: Problem, text: Any) -> list[int]:
        """The numbers of some moves, given as a list of the moves themselves or as their texts with spaces between."""
        state, path = problem.start, list[int]()
        for wanted in text.replace(",", " ").split() if isinstance(text, str) else text:
            steps = self.checked_steps(state)
            fitting = [index for index, (move, _, _) in enumerate(steps) if wanted in (move, str(move))]
            if not fitting:
                raise InvalidSolution(f"move {len(path) + 1} ({quote(wanted)}) is illegal")
            path.append(min(fitting, key=lambda index: steps[index][2]))
            state = steps[path[-1]][1]
        return path

    def solution_cost(self, problem: Problem, moves: Sequence[int]) -> float:
        end, cost = self.replay(problem, moves)
        if not self.is_goal(end):
            raise InvalidSolution(f"the moves end at {quote(end, 200)}, which is not a goal")
        return cost

    def _as_state(self, value: Any) -> Any:
        check_state(value)
        return value

    def _require_kernels(self) -> None:
        """A search's kernel runs on it as the Python that it is."""

    def _successors(self, state: Any) -> list[tuple[int, Any, float]]:
        steps = enumerate(self.checked_steps(state))
        return [(move, child, cost) for move, (_, child, cost) in steps if cost < math.inf]

    def _estimate(self, estimator: Estimator, heuristic_data: Any, state: Any) -> float:
        return as_function(estimator, heuristic_data)(state)

    def _follow(self, problem: Problem, path: Sequence[int]) -> list[Step]:
        """The steps that a path takes. An illegal move raises InvalidSolution."""
        state, taken, spent = problem.start, list[Step](), 0
        for move in path:
            if self._check_costs:
                self._check_costs(state, spent)
            if not 0 <= move < len(steps := self.checked_steps(state)):
                raise InvalidSolution(f"move {len(taken) + 1} is illegal")
            taken.append(steps[move])
            state, spent = steps[move][1], spent + as_number(steps[move][2])
        return taken


PlainDomain.name = "problems in plain Python"  # set here, so that expressions do not offer it
Problem._domain_of_functions = PlainDomain


def listed(state: Any, given: Any) -> list[Step]:
    """What `successors` returned, as a list. Raises InputError if it cannot be iterated, or seems endless."""
    try:
        steps = list(islice(given, MAX_SUCCESSORS))
    except TypeError:
        if isinstance(given, Iterable):
            raise
        raise InputError(f"successors must yield (move, state, cost), but it returns {quote(given)}") from None
    if len(steps) == MAX_SUCCESSORS:
        raise too_many_successors(state)
    return steps


def too_many_successors(state: Any) -> InputError:
    return InputError(f"the state {quote(state)} has {MAX_SUCCESSORS:,} successors or more")


def as_number(value: Any) -> Any:
    """A value as one of Python's own numbers, or NaN if it is no number. Sums of numpy's would wrap or lose digits."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, int | Fraction):
        return value
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real | Decimal) else math.nan


def check_state(state: Any) -> None:
    """Raises InputError if a state cannot be hashed."""
    try:
        hash(state)
    except TypeError as error:
        raise InputError(
            f"the state {quote(state)} cannot be hashed ({error}); "
            "use a tuple for a list or an array, a frozenset for a set, and frozen=True for a dataclass"
        ) from None


def check_steps(state: Any, steps: list[Step]) -> None:
    """Raises InputError unless each step is a move, a hashable state and a cost of 0 or more."""
    for step in steps:
        if not isinstance(step, tuple | list) or len(step) != 3:
            raise InputError(
                f"successors must yield (move, state, cost), but for {quote(state)} it gives {quote(step)}"
            )
        check_state(step[1])
        if not (price := as_number(step[2])) >= 0 or MAX_COST < price < math.inf:
            move, cost = f"the move {quote(step[0])} from {quote(state)}", quote(step[2])
            fault = f"above the limit of {MAX_COST:g}" if price > 0 else "not a number of 0 or more"
            raise InputError(f"{move} costs {cost}, which is {fault}")
