"""The `topspin` plugin."""

from functools import cache

import attrs

from hsearch import InputError
from hsearch.model.types import State
from hsearch.plugins.plugin import between
from hsearch_domains.permutation.arrangements import Arrangements, count_option
from hsearch_domains.permutation.moves import Moves

MAX_SIZE = 100


@attrs.frozen
class TopSpin(Arrangements):
    """Sort a ring of the numbers 1 to n. The moves are left and right, which rotate it by one place, and turn.

    size: how many numbers a generated ring has.
    turn: how many of the first numbers the move turn reverses.
    """

    name = "topspin"
    size: int = attrs.field(default=9, converter=count_option, validator=between(3, MAX_SIZE))
    turn: int = attrs.field(default=4, validator=between(2, MAX_SIZE))

    @property
    def moves(self) -> Moves:
        if self.turn > self.size:
            raise InputError(f"a ring of {self.size} is too small to turn {self.turn}")
        return _moves(self.size, self.turn)

    @property
    def solved(self) -> State:
        return tuple(range(1, self.size + 1))

    def sized(self, places: int) -> "TopSpin":
        if not (least := max(3, self.turn)) <= places <= MAX_SIZE:
            raise InputError(f"a ring that turns {self.turn} has from {least} to {MAX_SIZE} numbers, not {places:,}")
        return self if places == self.size else attrs.evolve(self, size=places)


@cache
def _moves(size: int, turn: int) -> Moves:
    ring = list(range(size))
    return Moves.of(
        {"left": ring[1:] + ring[:1], "right": ring[-1:] + ring[:-1], "turn": ring[:turn][::-1] + ring[turn:]}
    )
