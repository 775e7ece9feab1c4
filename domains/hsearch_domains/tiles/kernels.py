"""The compiled moves. A state is `(key, blank)`: the packed tiles, and the blank's cell."""

from collections.abc import Sequence

import attrs
import numpy as np

from hsearch import Packing, Rules
from hsearch.jit.intrinsics import at, item, lowest_bit, with_item
from hsearch.model.types import DomainData, Key
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.moves import neighbours

TileState = tuple[Key, int]


def rules(size: Size, packing: Packing, weights: Sequence[float] | None = None) -> Rules[DomainData, TileState]:
    """Returns the rules for one size. `weights` is the cost of moving each tile; without it every move costs 1."""
    get, _ = packing.accessors()
    around = np.array(neighbours(size), np.int16)
    exits = ((around >= 0) << np.arange(4)).sum(axis=1).astype(np.uint8)
    destinations = np.maximum(around, 0).astype(np.uint16)
    bits, per_word, words = packing.bits, packing.per_word, packing.words
    ones = packing.pack([1] * size.cells)
    units = np.array([packing.pack([0] * cell + [1]) for cell in range(size.cells)], np.int64)
    swaps = units[:, None] | units[destinations]  # by blank and move: a 1 in the field of each of the two cells
    top_bits = packing.pack([1 << bits - 1] * size.cells)

    def legal(data: DomainData, state: TileState, move: int) -> bool:
        return at(exits, state[1]) >> move & 1 == 1

    def apply(data: DomainData, state: TileState, move: int) -> TileState:
        key, blank = state
        cell = at(destinations, 4 * blank + move)
        tile = get(key, cell)
        if words == 1:  # the blank's field holds 0, so XORing the tile into both fields swaps them
            return with_item(key, 0, key[0] ^ tile << bits * cell ^ tile << bits * blank), cell
        for word in range(words):
            key = with_item(key, word, item(key, word) ^ tile * at(swaps, (4 * blank + move) * words + word))
        return key, cell

    def reverse(data: DomainData, state: TileState, move: int) -> int:
        return 3 - move

    def pack(data: DomainData, state: TileState) -> Key:
        return state[0]

    def unpack(data: DomainData, key: Key) -> TileState:
        blank = 0
        for word in range(words):
            # Subtracting 1 from every field borrows first at the one that holds 0.
            borrows = (item(key, word) - item(ones, word)) & ~item(key, word) & item(top_bits, word)
            if borrows:
                blank = word * per_word + lowest_bit(borrows) // bits
        return key, blank

    plain = Rules(apply=apply, legal=legal, reverse=reverse, pack=pack, unpack=unpack)
    if weights is None:
        return plain
    prices = np.array(weights, np.float64)

    def cost(data: DomainData, state: TileState, move: int) -> float:
        return at(prices, get(state[0], at(destinations, 4 * state[1] + move)))

    return attrs.evolve(plain, cost=cost)


# The kernel for `Domain.swapped_places`: a move swaps the blank's old cell with its new one.
def blank_cells(state: TileState, child: TileState) -> tuple[int, int]:
    return state[1], child[1]
