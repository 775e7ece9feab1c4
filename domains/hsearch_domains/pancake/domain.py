"""The `pancake` plugin."""

import random
from collections.abc import Sequence
from functools import cache

import attrs

from hsearch import ByValues, Change, InputError, Problem, Rules, Search
from hsearch.model.types import DomainData, Key, State
from hsearch.plugins.plugin import BuiltIn, between
from hsearch_domains.pancake.flipping import flipper
from hsearch_domains.permutation import tables
from hsearch_domains.permutation.arrangements import Arrangements, count_option
from hsearch_domains.permutation.moves import Moves

MAX_SIZE = 100
_MOST_TO_PROVE_UNASKED = 60  # with more pancakes, a beam runs unless a proof is asked for
_HARD_SIZE = 30  # from which a proof for a random stack takes a million states or more
_MOST_TO_DRAW = 12


@attrs.frozen
class Pancake(Arrangements):
    """Sort a stack of up to 100 pancakes, listed from the top. The move k turns over the top k.

    size: how many pancakes a generated stack has.
    """

    name = "pancake"
    rule_changes = Change.NONE  # its own kernels make the same moves as the inherited ones, only faster
    size: int = attrs.field(default=7, converter=count_option, validator=between(2, MAX_SIZE))

    @property
    def moves(self) -> Moves:
        return _flips(self.size)

    @property
    def solved(self) -> State:
        return tuple(range(1, self.size + 1))

    def data(self) -> tuple[()]:
        return ()

    def rules(self) -> Rules[DomainData, Key]:
        flip = flipper(self.packing)

        def apply(data: DomainData, stack: Key, move: int) -> Key:
            return flip(stack, move + 2)

        def reverse(data: DomainData, stack: Key, move: int) -> int:
            return move

        return Rules(apply=apply, reverse=reverse)

    def abstraction(self) -> ByValues:
        return ByValues(pieces=self.solved, dense=True)

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        if self.rule_changes & Change.SHORTCUT or self.has_goal_test:
            return super().defaults(problem, optimal, search)
        if self.size > _MOST_TO_PROVE_UNASKED:
            if not (optimal or (search and search.optimal)):
                return BuiltIn("beam(width=1000)"), BuiltIn("gap")
            tables.warn_of_depth("a proof takes about 8 times as long for every 10 pancakes more")
        return BuiltIn("idastar"), BuiltIn("gap")

    def is_hard(self, problem: Problem) -> bool:
        return self.size >= _HARD_SIZE

    def table_steps(self, problem: Problem) -> Sequence[tuple[str, int]]:
        return ()  # `gap` is stronger than any table that fits

    def why_unreachable(self, start: State, goal: State) -> None:
        """Returns None, since flips can sort every stack."""

    def sized(self, places: int) -> "Pancake":
        if not 2 <= places <= MAX_SIZE:
            raise InputError(f"a stack has from 2 to {MAX_SIZE} pancakes, not {places:,}")
        return self if places == self.size else attrs.evolve(self, size=places)

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        if walk is None:
            return Problem(self, rng.sample(self.solved, self.size), self.solved)
        return super().generate(rng, walk)

    def draw(self, problem: Problem) -> str:
        if self.size > _MOST_TO_DRAW:
            return super().draw(problem)
        return "\n".join(f"{number:>2} {'=' * (2 * number - 1):^{2 * self.size - 1}}" for number in problem.start)


@cache
def _flips(size: int) -> Moves:
    return Moves.of({str(count): [*range(count)[::-1], *range(count, size)] for count in range(2, size + 1)})
