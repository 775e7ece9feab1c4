"""The `hanoi` plugin."""

import random
import re
from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

import attrs

from hsearch import ByPlaces, Domain, InputError, InvalidSolution, Packing, Problem, Rules, Search
from hsearch.jit.memo import remembered
from hsearch.model.types import DomainData, Key, State
from hsearch.plugins.plugin import BuiltIn, between
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.hanoi import defaults, kernels

MAX_DISCS = 100
_USUAL_DISCS = 8
_MOST_STATES_IN_PYTHON = 10**9  # in the whole space, of which a proof with patterns sees a small part


def _count(value: Any) -> Any:
    """Converts digits to an int, since `--size` comes as text."""
    return int(value) if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value) else value


@attrs.frozen
class Hanoi(Domain):
    """The Towers of Hanoi. An instance is each disc's peg, smallest first, as in AAAAAAA.

    pegs: from 3 to 26, called A, B, C and so on. The move AC takes a disc from A to C.
    size: the number of discs, which an instance shows by itself.
    goal: each disc's peg, or one peg for all; by default, the last.
    """

    name = "hanoi"
    _parameters = ("discs",)
    pegs: int = attrs.field(default=3, validator=between(3, len(ascii_uppercase)))
    size: int | None = attrs.field(default=None, converter=_count, validator=between(1, MAX_DISCS))
    goal: str | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.size is not None and type(self.size) is not int:
            raise InputError(f"size must be the number of discs, not {quote(self.size)}")
        if self.goal is not None:
            self._state(str(self.goal))

    @property
    def discs(self) -> int:
        """The number of discs: from the option `size`, or else from a goal that lists each disc, or else 8."""
        in_goal = len(self._state(str(self.goal))) if self.goal else 1
        return self.size or (in_goal if in_goal > 1 else _USUAL_DISCS)

    @property
    def packing(self) -> Packing:
        return Packing(self.discs, self.pegs)

    @property
    def move_names(self) -> Sequence[str]:
        return [_letters(pair) for pair in kernels.pairs(self.pegs)]

    def rules(self) -> Rules[DomainData, Key]:
        return kernels.rules(self.packing)

    def abstraction(self) -> ByPlaces:
        """A pattern names discs from 0, the smallest. Any subset of the discs moves as a smaller puzzle does."""
        return ByPlaces(smaller=lambda discs: Hanoi(self.pegs, len(discs)), moved=1)

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        if self.rule_changes or not self.states_abstraction:
            return super().defaults(problem, optimal, search)
        usual_search, usual_heuristic = defaults.choose(self.pegs, problem, optimal, search)
        return BuiltIn(usual_search), BuiltIn(usual_heuristic)

    def is_hard(self, problem: Problem) -> bool:
        return self.pegs**self.discs > _MOST_STATES_IN_PYTHON

    def why_unsolvable(self, problem: Problem) -> str | None:
        """Only checks that both states are valid, since every state can reach every other."""
        for state in (problem.start, problem.goal):  # a Problem made by hand has passed no reader
            if len(state) != self.discs or not set(state) <= set(range(self.pegs)):
                raise InputError(f"{quote(state)} is not {self.discs} pegs from 0 to {self.pegs - 1}")
        return None

    def parse(self, text: str) -> Problem:
        start = self._state(text)
        if self.size and len(start) != self.size:
            raise InputError(f"{quote(text)} has {len(start)} discs, but the size is {self.size}")
        return self._problem(start)

    def convert(self, value: Any) -> Problem:
        """Takes a sequence of pegs, as letters or as numbers from 0."""
        numbers = dict(enumerate(ascii_uppercase))
        try:
            return self.parse("".join(peg if isinstance(peg, str) else numbers[peg] for peg in value))
        except (TypeError, KeyError):
            raise InputError(f"{quote(value)} is not a list of pegs, as letters or as numbers from 0") from None

    def write(self, problem: Problem) -> str:
        return _letters(problem.start)

    def draw(self, problem: Problem) -> str:
        discs, width = range(len(problem.start)), 2 * len(problem.start) + 1
        columns = []
        for peg in range(self.pegs):
            bars = ["=" * (2 * disc + 3) for disc in discs if problem.start[disc] == peg]
            columns.append(["|"] * (len(discs) - len(bars)) + bars + [ascii_uppercase[peg]])
        return "\n".join(" ".join(cell.center(width) for cell in row).rstrip() for row in zip(*columns, strict=True))

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        return super().read_moves(problem, text if self.rule_changes else re.sub(r"\s*(->|[→>-])\s*", "", text.upper()))

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[State, float]:
        if self.rule_changes:
            return super().replay(problem, path)
        # In plain Python, so that the check of a solution shares nothing with the kernels that found it.
        state, pairs = list(problem.start), kernels.pairs(self.pegs)
        for made, move in enumerate(path, 1):
            if not 0 <= move < len(pairs):
                raise InvalidSolution(f"move {made} ({move}) is illegal")
            if fault := _why_illegal(state, *pairs[move]):
                raise InvalidSolution(f"move {made} ({_letters(pairs[move])}) is illegal: {fault}")
            state[state.index(pairs[move][0])] = pairs[move][1]
        return tuple(state), len(path)

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        if walk is None:
            return self._problem([rng.randrange(self.pegs) for _ in range(self.discs)])
        state, last = list(self._problem([0] * self.discs).goal), None
        for _ in range(walk):
            moves = [(state.index(a), b) for a, b in kernels.pairs(self.pegs) if not _why_illegal(state, a, b)]
            last, peg = rng.choice([move for move in moves if move[0] != last] or moves)
            state[last] = peg
        return self._problem(state)

    def small_problems(self) -> list[Problem]:
        """Returns two problems. One has an unusual goal, since a backward search may have any state as its target."""
        discs = self.discs if self.size or self.goal else 6 if self.pegs < 6 else 3
        usual = self._problem([0] * discs)
        return [usual, attrs.evolve(usual, goal=[disc // 2 % self.pegs for disc in range(discs)])]

    def _state(self, text: str) -> State:
        letters, names = re.sub(r"""[\s,;\[\]()"']""", "", narrow(text)).upper(), ascii_uppercase[: self.pegs]
        if not 1 <= len(letters) <= MAX_DISCS:
            raise InputError(f"an instance is the pegs of 1 to {MAX_DISCS} discs, as in AAAA, not {quote(text)}")
        for letter in letters:
            if letter not in names:
                more = letter in ascii_uppercase and f"; for more, use hanoi(pegs={ascii_uppercase.find(letter) + 1})"
                raise InputError(f"{quote(letter)} is not one of the pegs A to {names[-1]}{more or ''}")
        return tuple(map(names.index, letters))

    def _problem(self, start: Sequence[int]) -> Problem:
        goal = self._state(str(self.goal)) if self.goal else (self.pegs - 1,)
        if len(goal) not in (1, len(start)):
            raise InputError(f"the instance has {len(start)} discs, but the goal has {len(goal)}")
        return Problem(_sized(self, len(start)), start, goal * (len(start) // len(goal)))


def _letters(pegs: Sequence[int]) -> str:
    return "".join(ascii_uppercase[peg] for peg in pegs)


def _why_illegal(state: list[int], source: int, destination: int) -> str | None:
    """Returns the reason why no disc can move from one peg to the other, or None if one can."""
    if source not in state:
        return f"{ascii_uppercase[source]} is empty"
    return (
        f"{ascii_uppercase[destination]} holds a smaller disc" if destination in state[: state.index(source)] else None
    )


@remembered
def _sized(domain: Hanoi, discs: int) -> Hanoi:
    """Returns the domain for a problem with so many discs. It leaves out the goal, so all goals share compiled code."""
    return attrs.evolve(domain, size=discs, goal=None)
