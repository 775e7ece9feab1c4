"""How a domain's states are abstracted, which is all that `pattern` and `disjoint` need to know of it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from hsearch.support.errors import InputError


class Misfit(InputError):
    """The rules do something to a state that they cannot do to its abstraction."""


class Piece(NamedTuple):
    """A thing that moves about in a state, such as a corner of a cube."""

    values: Sequence[int]  # that stand for it: one for each way that it can be turned
    places: Sequence[int] | None = None  # where it can be, if not anywhere; two pieces share all of them, or none


@attrs.frozen(kw_only=True)
class ByValues:
    """A state says which piece is in each place. A pattern names pieces, and the others are made to look alike.

    pieces: the values that are pieces, by default all; or a `Piece` for each number that a pattern may name.
        The first that a pattern leaves out stands in for the others, so it must be the cheapest to move.
    always: the pieces that the rules must see, such as a blank. Every pattern keeps them.
    dense: whether each piece occurs once, so that a table has an entry for every arrangement. If not, it is hashed.
        By default, whether the packing has as many values as places.
    """

    pieces: Sequence[int] | Mapping[int, Piece] | None = None
    always: Sequence[int] = ()
    dense: bool | None = None


@attrs.frozen(kw_only=True)
class ByPlaces:
    """Each place of a state belongs to one piece, and says where or how it is. A pattern names places, from 0.

    smaller: given those places, the domain whose states have them alone. Without it, the other places are set to 0.
        Where the goal is a test, it is needed, and its own test must pass all that a goal becomes.
    moved: the most places that one move changes, among which `disjoint` splits its cost. By default, all.
    dense: whether a table has an entry for every combination of values. If few can be reached, hashing is smaller.
    """

    smaller: Callable[[tuple[int, ...]], Any] | None = None
    moved: int | None = None
    dense: bool = True
