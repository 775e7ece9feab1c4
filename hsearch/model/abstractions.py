"""The ways in which a domain can say how its states are abstracted, which is all that a pattern database needs of
it.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from hsearch.support.errors import InputError


class Misfit(InputError):
    """The error that the rules do something to a state that they cannot do to its abstraction."""


class Piece(NamedTuple):
    """One thing that moves about in a state, such as a corner of a cube."""

    values: Sequence[int]  # the values that stand for it: one for each of its orientations
    places: Sequence[int] | None = None  # where it can be, if not anywhere; two pieces share all of them, or none


@attrs.frozen(kw_only=True)
class ByValues:
    """The abstraction of states that say which piece is in each place. Pieces outside a pattern all look alike.

    pieces: the values that are pieces, by default all; or a `Piece` for each number that a pattern may name.
        The first that a pattern leaves out stands in for the others, so it must be the cheapest to move.
    always: the pieces that the rules must see, such as a blank. Every pattern keeps them.
    dense: whether each piece occurs once, so that a table has an entry for every arrangement. If not, it is hashed.
        By default, whether the packing has as many values as places.
    tests_goal: whether the rules' `is_goal` takes an abstract state and goal, and passes all that a goal becomes.
        Where the goal is a test, a pattern needs that, and a dense table.
    """

    pieces: Sequence[int] | Mapping[int, Piece] | None = None
    always: Sequence[int] = ()
    dense: bool | None = None
    tests_goal: bool = False


@attrs.frozen(kw_only=True)
class ByPlaces:
    """The abstraction of states with one place for each piece, which says where it is. A pattern names places, from 0.

    smaller: given those places, the domain whose states have them alone. Without it, the other places are set to 0.
        Where the goal is a test, it is needed, and its own test must pass all that a goal becomes.
    moved: the most places that one move changes, among which `disjoint` splits its cost. By default, all.
    dense: whether a table has an entry for every combination of values. If few can be reached, hashing is smaller.
    """

    smaller: Callable[[tuple[int, ...]], Any] | None = None
    moved: int | None = None
    dense: bool = True
