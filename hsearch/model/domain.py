"""`Domain`, a state space, and `Problem`, one instance of it. Each refers to the other, so they share a file."""

from __future__ import annotations

import random
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.jit import Kernel
from hsearch.jit.modes import Mode
from hsearch.model import guarantees, inheritance, stepping
from hsearch.model.abstractions import ByPlaces, ByValues
from hsearch.model.changes import Change
from hsearch.model.comparison import survey_all_keys
from hsearch.model.estimator import Estimator
from hsearch.model.packing import Packing, State
from hsearch.model.rules import Rules, rules_of
from hsearch.model.textbooks import TextbookProblem
from hsearch.plugins.plugin import BuiltIn, Plugin
from hsearch.support.comments import parsed_lines
from hsearch.support.errors import InputError, InvalidSolution, quote
from hsearch.support.text import Source

Renaming = tuple[Sequence[int], Sequence[int]]  # the new name of each position in a state, and of each value


class Domain(Plugin):
    """A state space. A subclass must give three things: `packing`, `move_names` and `rules`.

    In Python a state is a tuple of small whole numbers; in kernels it is packed into 64-bit words. Every other member
    has a default, and adds one ability, such as reading instances from text or proving that there is no solution.
    """

    # Required

    @property
    @abstractmethod
    def packing(self) -> Packing:
        """How many numbers make a state, and how large they get."""

    @property
    @abstractmethod
    def move_names(self) -> Sequence[str]:
        """A name for each move, in the order that searches try them unless `Rules.order` gives another."""

    @abstractmethod
    def rules(self) -> Rules:
        """The kernels that make moves. What they close over is compiled in as constants."""

    # Optional: run-time data

    def data(self) -> Any:
        """What the kernels get at run time, such as a map: arrays and numbers, in tuples. New data compiles nothing."""
        return ()

    def specialised(self) -> Domain:
        """The domain that a `Problem` takes in place of this one, where an option calls for another class."""
        return self

    # Optional: reading and making instances

    file_suffix: ClassVar[str] = ""
    """The suffix of the files that hold instances, for a folder that holds other files too."""

    def parse(self, text: str) -> Problem:
        """The problem that one line of text describes."""
        raise InputError(f"the domain {self} does not read text; pass it a Problem")

    def read(self, source: Source) -> Iterator[Problem]:
        """Every problem in a file or string; by default one a line, with # comments."""
        for position, problem in enumerate(parsed_lines(source, self.parse), 1):
            yield attrs.evolve(problem, id=position)

    def convert(self, value: Any) -> Problem:
        """The problem that a Python value, such as a list or an array, describes."""
        try:
            return self.parse(" ".join(str(number) for number in value))
        except TypeError:
            raise InputError(f"{quote(value)} is not an instance of the domain {self}") from None

    def write(self, problem: Problem) -> str:
        """The problem on one line, as `parse` reads it."""
        return " ".join(map(str, problem.start))

    def suites(self) -> Mapping[str, Path]:
        """The bundled files of instances, by name."""
        return {}

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        """A random solvable problem: a uniform one, or one `walk` random moves from its goal."""
        raise InputError(f"the domain {self} does not generate instances")

    def small_problems(self) -> Sequence[Problem]:
        """Problems for `hsearch check`, which lists the states around each one's goal."""
        return []

    def identity(self) -> str:
        """Text that differs between state spaces, and is the same in every process. Saved work resumes by it."""
        return type(self).__qualname__ if type(self).__repr__ is object.__repr__ else repr(self)

    # Optional: writing, reading and checking solutions

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[State, float]:
        """The state that the moves lead to, and their cost. An illegal move raises InvalidSolution."""
        return stepping.replay(self, problem.start, path)

    def meets_goal(self, problem: Problem, state: State) -> bool:
        """Whether a search may end at this state."""
        return stepping.passes_goal_test(self, state, problem.goal) if self.has_goal_test else state == problem.goal

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        """The moves as a result shows them; by default, their names."""
        names = self.move_names
        return [names[move] for move in path]

    def join_moves(self, names: Sequence[str]) -> str:
        """Written moves on one line, as `read_moves` takes them."""
        return " ".join(names)

    def spell_moves(self, moves: Sequence[object]) -> str:
        """A script's list of moves, as `read_moves` takes them."""
        return " ".join(map(str, moves))

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        """The numbers of the moves that a line of text names."""
        numbers = {name: number for number, name in enumerate(self.move_names)}
        names = text.replace(",", " ").split()
        for name in names:
            if name not in numbers:
                raise InputError(f"{quote(name)} is not a move")
        return [numbers[name] for name in names]

    def verify(self, problem: Problem, text: str) -> list[int]:
        """The moves that `text` spells, if they solve the problem. Otherwise raises InvalidSolution."""
        moves = self.read_moves(problem, text)
        self.solution_cost(problem, moves)
        return moves

    def solution_cost(self, problem: Problem, moves: Sequence[int]) -> float:
        """What the moves cost, if they solve the problem. Otherwise raises InvalidSolution."""
        end, cost = self.replay(problem, moves)
        if not self.meets_goal(problem, end):
            reached = self.write(attrs.evolve(problem, start=end))
            raise InvalidSolution(f"the moves end at {quote(reached, 200)}, which is not the goal")
        return cost

    # Optional: showing states

    def draw(self, problem: Problem) -> str:
        """The start as lines of text, for `--steps`."""
        return self.write(problem)

    def draw_solution(self, problem: Problem, path: Sequence[int], width: int) -> str | None:
        """The whole solution as one picture that fits the width, for `--steps`. None shows `draw` of each state."""
        return None

    def stage(self, problem: Problem, path: Sequence[int]) -> tuple[str, Any] | None:
        """JavaScript of the form `(element, data) => step => ...` and its data, for `--html`. None shows `draw`."""
        return None

    def present_state(self, state: State) -> Any:
        """The state as `result.states` gives it."""
        return state

    @property
    def state_shape(self) -> tuple[int, ...]:
        """The shape of the arrays that a one-function heuristic gets."""
        return (self.packing.length,)

    # Optional: what searches may count on. Each is trusted, so `hsearch check` tests those that bear on a claim.

    quick_search: ClassVar[str | None] = None
    """The expression of a search that finds some solution at once, for `anytime` to start from."""

    def defaults(self, problem: Problem, optimal: bool, search: Any) -> tuple[Any, Any]:
        """The search and the heuristic to use where the user names none. `search` is the user's, if any."""
        return BuiltIn("astar"), BuiltIn("zero")

    def is_hard(self, problem: Problem) -> bool:
        """Whether proving the optimum plainly takes millions of states. It only decides when to compile."""
        return False

    def table_steps(self, problem: Problem) -> Sequence[tuple[str, int]]:
        """Ever stronger heuristics with ever larger tables, among them the default, for `--optimal` to move through.

        With each comes the number of states that a search must have generated, on the one before, for it to be built.
        """
        return ()

    def why_unsolvable(self, problem: Problem) -> str | None:
        """The reason why the problem has no solution, such as its parity, if that can be told without a search."""
        return None

    def lower_bound(self, problem: Problem) -> float:
        """A cheap bound on the optimal cost, which is reported when the search proves no better one."""
        return 0

    def move_automaton(self) -> NDArray[np.int32] | None:
        """The automaton by which depth-first searches skip needless sequences of moves; see `hsearch.forbidding`."""
        return None

    def reversed_domain(self) -> Any:
        """The domain with every move reversed, in which a search goes backward if the rules have no `reverse`.

        It must have the same rules and move names, and differ in its `data`.
        """
        return None

    @property
    def rule_changes(self) -> Change:
        """How the moves of a subclass differ from those of the class that first gave rules.

        By default it is what a comparison cannot rule out. A subclass may state it, and is then trusted.
        """
        return guarantees.unstated_changes(self)

    @property
    def unit_costs(self) -> bool:
        """Whether every move costs 1."""
        return self._has_unit_cost_kernel

    @property
    def has_goal_test(self) -> bool:
        """Whether the rules have an `is_goal`, so that there may be many goal states."""
        try:
            return rules_of(self).tests_goal
        except (InputError, NotImplementedError):
            return False  # it has no kernels, so only a search in plain Python can run on it

    # Optional: pattern databases

    def abstraction(self) -> ByValues | ByPlaces:
        """How `pattern` and `disjoint` abstract a state. It is trusted, after a test on random walks.

        Whatever a move does to a state, the rules must be able to do to its abstraction, at no higher cost.
        """
        return ByValues()

    @property
    def states_abstraction(self) -> bool:
        """Whether `abstraction` was written for these very rules, and not for those of a base class."""
        declaring = inheritance.defining_class(type(self), "abstraction")
        return declaring is not Domain and guarantees.has_rules_of(declaring, self)

    # Optional: learned heuristics. A mistake here makes one weaker, but no answer wrong.

    def renamings(self, state: State, image: State) -> list[Renaming]:
        """The symmetries of the rules that turn `state` into `image`.

        With them a learned heuristic serves other goals than its own, and learns from mirrored episodes too.
        """
        return [(range(self.packing.length), range(self.packing.values))] if state == image else []

    def swapped_places(self) -> Kernel | None:
        """The kernel `(state, child)` that gives the two positions whose values a move swaps, if every move does so."""
        return None

    def bundled_guide(self) -> Path | None:
        """The file that `learned` reads when none is named."""
        return None

    # How guarantees pass to a subclass; see `guarantees`

    kind: ClassVar[str] = "domain"

    # Members that a subclass may replace and keep every guarantee, since the class's statements hold for any.
    _parameters: ClassVar[tuple[str, ...]] = ()
    # Members that have no bearing on the kernels or their data.
    _descriptive: ClassVar[frozenset[str]] = frozenset(
        {"file_suffix", "parse", "read", "convert", "write", "suites", "generate", "small_problems", "identity"}
        | {"replay", "meets_goal", "write_moves", "join_moves", "spell_moves", "read_moves", "verify", "solution_cost"}
        | {"draw", "draw_solution", "stage", "present_state"}
        | {"quick_search", "defaults", "is_hard", "why_unsolvable", "lower_bound"}
    )
    _survey = survey_all_keys

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        guarantees.guard_statements(cls, Domain)

    @property
    def _option_changes(self) -> Change:
        """How the options make the costs differ from the usual ones."""
        return Change.NONE

    @property
    def _loses_reverse(self) -> bool:
        return guarantees.loses_reverse(self)

    # How the framework runs a domain. These use kernels, and `PlainDomain` has others that use plain functions.

    _mode: ClassVar[Mode | None] = None  # the only one that it can run in, if there is one
    _check_costs: Callable[[Any, float], None] | None = None  # where a step's cost could depend on the cost so far
    _replay_advice: ClassVar[str] = ""  # for the error that a search's own solution does not replay
    _heuristic_advice: ClassVar[str] = ""  # for the error that a heuristic is for another domain

    def _as_state(self, value: Any) -> State:
        return tuple(value)

    def _require_kernels(self) -> None:
        """Raises InputError if a search that is a kernel cannot run on it, as on a board that is too large to pack."""
        rules_of(self)

    @property
    def _has_unit_cost_kernel(self) -> bool:
        return rules_of(self).unit_costs

    def _successors(self, state: State) -> list[tuple[int, State, float]]:
        return stepping.successors(self, state)

    def _estimate(self, estimator: Estimator, heuristic_data: Any, state: State) -> float:
        return stepping.estimate(self, estimator, heuristic_data, state)


def _specialised(domain: Domain) -> Domain:
    return domain.specialised()


def _as_start(value: Any, problem: Any) -> State:
    return problem.domain._as_state(value)


def _as_goal(value: Any, problem: Any) -> State:
    if value is not None:
        return problem.domain._as_state(value)
    if not problem.domain.has_goal_test:
        raise InputError(f"a problem needs a goal, since the rules of {problem.domain} have no is_goal")
    return None if problem.domain._mode else problem.start  # type: ignore[return-value]  # kernels need some state


@attrs.frozen
class Problem:
    """The task of getting from `start` to `goal` in `domain`.

    Where the rules have an `is_goal`, `goal` is only what that test and the heuristic are given, and may be left out.
    """

    domain: Domain = attrs.field(converter=_specialised)
    start: State = attrs.field(converter=attrs.Converter(_as_start, takes_self=True))  # type: ignore[misc]
    goal: State = attrs.field(default=None, converter=attrs.Converter(_as_goal, takes_self=True))  # type: ignore[misc]
    id: int | str = 1
    """What results call it."""
    optimal: float | None = None
    """The published cost, where a suite or a file gives it."""

    _domain_of_functions: ClassVar[Callable[..., Domain]]  # `PlainDomain`, which puts itself here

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

        With `admissible`, you claim that `heuristic(state)` never exceeds the cost that is left.
        """
        return cls(cls._domain_of_functions(successors, is_goal, heuristic, admissible), start)

    @classmethod
    def from_object(cls, thing: Any, admissible: bool = False) -> Problem:
        """A problem that was written for aima-python or simpleai."""
        read = TextbookProblem(thing)
        problem = cls.from_functions(read.start, read.successors, read.is_goal, read.heuristic, admissible)
        if read.sees_cost_so_far:
            problem.domain._check_costs = read.check_costs
        return problem
