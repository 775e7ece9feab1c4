"""`Arrangements`, the base class of puzzles whose state is the number of the piece in each place."""

import random
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import ByValues, InputError, Packing, Piece, Problem, Rules, Search
from hsearch.jit.intrinsics import at
from hsearch.model.domain import Renaming
from hsearch.model.types import Key, State
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.permutation import defaults, groups
from hsearch_domains.permutation.puzzles import Puzzle

# The kernels' data: for each move, the place that each place's piece comes from; and the move that undoes each move.
_MoveTables = tuple[NDArray[np.uint8], NDArray[np.uint8]]


def read_numbers(text: str) -> State:
    """Reads numbers that are separated by spaces, commas, semicolons or slashes, and may be in brackets or quotes."""
    words = re.sub(r"""[,;/\[\](){}"']""", " ", narrow(text)).split()
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"{quote(word)} is not the number of a piece")
    return tuple(map(int, words))


def count_option(value: Any) -> Any:
    """Converts digits to an int, since `--size` comes as text. Other values are left for the validator."""
    return int(value) if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value) else value


class Arrangements(Puzzle):
    """A puzzle whose state is the number in each place. A subclass gives `moves` and `solved`.

    The moves are run-time data, so puzzles of one size share their compiled kernels.
    """

    @property
    def packing(self) -> Packing:
        return Packing(len(self.solved), max(self.solved) + 1)

    def data(self) -> Any:
        sources = np.array(list(map(list, self.moves.permutations)), np.uint8)
        return sources, np.array([move or 0 for move in self.moves.inverses()], np.uint8)

    def rules(self) -> Rules:
        get, put = self.packing.accessors()
        places, empty = self.packing.length, (0,) * self.packing.words

        def apply(data: _MoveTables, state: Key, move: int) -> Key:
            child = empty
            for place in range(places):
                child = put(child, place, get(state, at(data[0], move * places + place)))
            return child

        def reverse(data: _MoveTables, state: Key, move: int) -> int:
            return at(data[1], move)

        return Rules(apply=apply) if self.moves.one_way() else Rules(apply=apply, reverse=reverse)

    def abstraction(self) -> ByValues:
        """If all pieces differ, tables are dense and each piece is confined to its orbit. Otherwise they are hashed."""
        goal = self.solved
        if len(set(goal)) < len(goal):
            return ByValues(pieces=sorted(set(goal)), dense=False)
        orbits = groups.orbits(self.moves.permutations)
        return ByValues(
            pieces={goal[home]: Piece([goal[home]], orbit) for orbit in orbits for home in orbit}, dense=True
        )

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        if self.rule_changes or self.why_unsolvable(problem):
            return super().defaults(problem, optimal, search)
        usual_search, usual_heuristic = defaults.choose(self.moves, problem, optimal, search)
        return BuiltIn(usual_search), BuiltIn(usual_heuristic)

    def table_steps(self, problem: Problem) -> Sequence[tuple[str, int]]:
        return (
            () if self.rule_changes or self.why_unsolvable(problem) else defaults.table_steps(self.moves, problem.goal)
        )

    def renamings(self, state: State, image: State) -> list[Renaming]:
        """Moves ignore the pieces' numbers, so any one-to-one renumbering of the pieces is a symmetry."""
        names = dict(zip(state, image, strict=True))
        if self.rule_changes or len(set(names.values())) < len(names) or tuple(map(names.get, state)) != image:
            return super().renamings(state, image)
        return [(range(len(state)), [names.get(value, value) for value in range(self.packing.values)])]

    def moved(self, state: State, permutation: Sequence[int]) -> State:
        return tuple(map(state.__getitem__, permutation))

    def check_state(self, state: State) -> None:
        if len(state) != len(self.solved):
            raise InputError(f"an instance of {self} has {len(self.solved)} numbers, not {len(state)}")
        if missing := Counter(self.solved) - Counter(state):
            extra = min(Counter(state) - Counter(self.solved))
            raise InputError(f"it has a {extra} too many and a {min(missing)} too few, compared with the goal")

    def why_unreachable(self, start: State, goal: State) -> str | None:
        """Tests whether the permutation from the start to the goal is in the group that the moves generate.

        That is exact if the pieces within each orbit all differ. Otherwise it only compares the contents of the orbits,
        and a search may be needed to tell.
        """
        moves, needed, all_differ = self.moves.permutations, [0] * len(goal), True
        for orbit in groups.orbits(moves):
            if strays := Counter(start[place] for place in orbit) - Counter(goal[place] for place in orbit):
                return f"no move takes a {min(strays)} from where it is to a place that lacks one"
            sources = {start[place]: place for place in orbit}
            all_differ &= len(sources) == len(orbit)
            for place in orbit:
                needed[place] = sources[goal[place]]
        if not all_differ:
            return None
        if groups.is_odd(needed) and not any(map(groups.is_odd, moves)):
            return "it is an odd number of swaps from the goal, but each move makes an even number"
        if needed not in (group := self.moves.group()):
            return f"it is not among the {group.order:,} arrangements that the moves can reach"
        return None

    def parse(self, text: str) -> Problem:
        state = read_numbers(text)
        if len(state) == 1 and state[0] > 9:
            raise InputError(f"{quote(text.strip())} is one number; put spaces or commas between the pieces")
        domain = self.sized(len(state))
        domain.check_state(state)
        return Problem(domain, state, domain.solved)

    def sized(self, places: int) -> "Arrangements":
        """Returns the domain for an instance of so many numbers. A puzzle with a size option overrides it."""
        return self

    def small_problems(self) -> list[Problem]:
        """Returns two problems. One has an unusual goal, since a backward search may have any state as its target."""
        usual = Problem(self, self.solved, self.solved)
        other = self.generate(random.Random(0), 9).start
        return [usual, attrs.evolve(usual, start=other, goal=other)]
