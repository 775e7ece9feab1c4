"""The first interface: a state space."""

from __future__ import annotations

import random
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from hsearch.errors import InputError, InvalidSolution, quote
from hsearch.jit import Bundle, Kernel
from hsearch.packing import Packing, State
from hsearch.plugin import Plugin
from hsearch.text import Source

if TYPE_CHECKING:
    from hsearch.search import Search


def _always(data: Any, state: Any, move: int) -> bool:
    return True


def _one(data: Any, state: Any, move: int) -> int:
    return 1


def _no_move(data: Any, state: Any, move: int) -> int:
    return -1


def _as_state(numbers: Iterable[int]) -> State:
    return tuple(numbers)


def _same(data: Any, state: Any) -> Any:
    return state


@attrs.frozen(cache_hash=True)
class Rules(Bundle):
    """A domain's kernels: plain functions, which are compiled into each search.

    Each takes `data`, from `Domain.data`, first. A move is an index into `Domain.move_names`.
    A state is its packed key, unless `unpack` and `pack` convert to and from something handier.
    """

    apply: Kernel  # (data, state, move) -> the next state
    legal: Kernel = _always  # (data, state, move) -> whether the move can be made
    cost: Kernel = _one  # (data, state, move) -> what it costs, above 0
    reverse: Kernel = _no_move  # (data, state, move) -> the move that undoes it, at the same cost
    unpack: Kernel = _same  # (data, key) -> state
    pack: Kernel = _same  # (data, state) -> key

    @property
    def reversible(self) -> bool:
        return self.reverse is not _no_move

    @property
    def unit_costs(self) -> bool:
        return self.cost is _one


@attrs.frozen
class Problem:
    """One instance: get from `start` to `goal` in `domain`."""

    domain: Domain
    start: State = attrs.field(converter=_as_state)
    goal: State = attrs.field(converter=_as_state)
    id: int | str = 1
    optimal: float | None = None  # the published cost, where a suite or file gives it


class Domain(Plugin):
    """A state space. In Python a state is a tuple of small whole numbers; in kernels it is packed.

    A subclass gives `packing`, `move_names` and `rules`, and `parse` if its instances are typed.
    """

    kind: ClassVar[str] = "domain"

    # What searches need

    @property
    @abstractmethod
    def packing(self) -> Packing:
        """How many numbers make a state, and how large they get."""

    @property
    @abstractmethod
    def move_names(self) -> Sequence[str]:
        """A name for each move, in the order that searches try them."""

    @abstractmethod
    def rules(self) -> Rules:
        """The kernels. What they close over is compiled in as constants."""

    def data(self) -> Any:
        """What the kernels get at run time: arrays and numbers, in tuples. New data compiles nothing."""
        return ()

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[Any, Any]:
        """The search and the heuristic to use where the user names none. `search` is the user's, if any."""
        return "astar", "zero"

    def obstacle(self, problem: Problem) -> str | None:
        """Why the problem has no solution, if that can be told without a search."""
        return None

    def lower_bound(self, problem: Problem) -> float:
        """A cheap bound on the optimal cost, reported when the search proves no better one."""
        return 0

    # Instances

    def parse(self, text: str) -> Problem:
        """The problem that one line of text describes."""
        raise InputError(f"the domain {self} does not read text; pass it a Problem")

    def read(self, source: Source) -> Iterator[Problem]:
        """Every problem in a file or string; by default one a line, with # comments."""
        lines = ((number, line.partition("#")[0].strip()) for number, line in source.lines())
        for position, (number, line) in enumerate((pair for pair in lines if pair[1]), 1):
            try:
                yield attrs.evolve(self.parse(line), id=position)
            except ValueError as error:
                raise source.error(error, number) from None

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

    # Solutions

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[State, float]:
        """Where the moves lead and what they cost. An illegal one raises InvalidSolution."""
        from hsearch.probes import follow  # which needs this module

        return follow(problem, path)

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        names = self.move_names
        return [names[move] for move in path]

    def join_moves(self, names: Sequence[str]) -> str:
        """Written moves on one line, as `read_moves` takes them."""
        return " ".join(names)

    def read_moves(self, problem: Problem, text: str) -> list[int]:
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
        if end != problem.goal:
            reached = self.write(attrs.evolve(problem, start=end))
            raise InvalidSolution(f"the moves end at {quote(reached, 200)}, which is not the goal")
        return cost
