"""The compiled moves of a variant. A state is `(key, blanks)`: the packed tiles, and the blanks' cells in order."""

from collections.abc import Sequence

import attrs
import numpy as np

from hsearch import Packing, Rules
from hsearch.jit.intrinsics import at, item, split, with_item
from hsearch.model.types import Key
from hsearch_domains.tiles.boards import Size

VariantState = tuple[Key, tuple[int, ...]]
Mask = Key  # the run-time data: ones in the field of each cell that the goal names, and zeros where it has `?`


def strides(size: Size) -> tuple[int, int, int, int]:
    """What a step in each direction adds to a cell."""
    return -size.columns, -1, 1, size.columns


def rules(
    size: Size, packing: Packing, blanks: int, reach: int, weights: Sequence[float] | None
) -> Rules[Mask, VariantState]:
    """Returns the rules, with moves numbered as in `slides`. `weights` is the cost of moving each label, if not 1."""
    (get, put), cells, steps, nowhere = packing.accessors(), size.cells, strides(size), (0,) * blanks
    row, column = np.divmod(np.arange(cells), size.columns)
    room = np.stack([row, column, size.columns - 1 - column, size.rows - 1 - row], axis=1)  # by cell and direction
    prices = np.array(weights or [], np.float64)

    def legal(data: Mask, state: VariantState, move: int) -> bool:
        way, further = split(move, reach)
        cell = item(state[1], way >> 2)
        if at(room, 4 * cell + (way & 3)) <= further:
            return False
        for _ in range(further + 1 if blanks > 1 else 0):
            cell += item(steps, way & 3)
            if get(state[0], cell) == 0:
                return False
        return True

    def apply(data: Mask, state: VariantState, move: int) -> VariantState:
        (key, vacant), (way, further) = state, split(move, reach)
        cell, stride = item(vacant, way >> 2), item(steps, way & 3)
        for _ in range(further + 1):
            key = put(key, cell, get(key, cell + stride))
            cell += stride
        key = put(key, cell, 0)
        return unpack(data, key) if blanks > 1 else (key, with_item(vacant, 0, cell))

    def reverse(data: Mask, state: VariantState, move: int) -> int:
        way, further = split(move, reach)
        end, earlier = item(state[1], way >> 2) + (further + 1) * item(steps, way & 3), 0
        for other in range(blanks):
            earlier += other != way >> 2 and item(state[1], other) < end
        return (4 * earlier + 3 - (way & 3)) * reach + further

    def pack(data: Mask, state: VariantState) -> Key:
        return state[0]

    def unpack(data: Mask, key: Key) -> VariantState:
        vacant, found = nowhere, 0
        for cell in range(cells):
            if get(key, cell) == 0 and found < blanks:
                vacant, found = with_item(vacant, found, cell), found + 1
        return key, vacant

    def cost(data: Mask, state: VariantState, move: int) -> float:
        return at(prices, get(state[0], item(state[1], move >> 2) + item(steps, move & 3)))

    found = Rules(apply=apply, legal=legal, reverse=reverse, pack=pack, unpack=unpack)
    return attrs.evolve(found, cost=cost) if weights else found


def matches(mask: Mask, state: VariantState, goal: VariantState) -> bool:
    """The goal test where the goal has `?`."""
    differing = 0
    for word in range(len(mask)):
        differing |= (item(state[0], word) ^ item(goal[0], word)) & item(mask, word)
    return differing == 0
