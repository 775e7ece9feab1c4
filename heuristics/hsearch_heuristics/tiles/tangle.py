"""The `tangle` heuristic."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Estimator, Heuristic
from hsearch.jit.intrinsics import at
from hsearch.model.types import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.kernels import TileState
from hsearch_domains.tiles.moves import DOWN, RIGHT, neighbours

_Prices = NDArray[np.int16]


@attrs.frozen
class Tangle(Heuristic):
    """An estimate for large boards: a penalty for each two adjacent tiles that do not lie as their homes do.

    Tiles that lie as their homes do can travel together, and those in reverse order must pass each other. It
    overestimates, so it is neither admissible nor consistent. Use it in spread + tangle + lc.
    """

    name = "tangle"
    domain = Tiles
    scale = 100
    voided_by = Change.ADDED

    def data(self, domain: Tiles, target: State) -> _Prices:
        """The penalties, by direction, a tile, and the tile that lies next to it in that direction."""
        row, column = np.divmod(np.argsort(target), domain.shape.columns)
        down, right = row - row[:, None], column - column[:, None]
        pairs = [(-down, right), (-right, down), (right, down), (down, right)]
        prices = np.array([_price(along, across) for along, across in pairs], np.int16)
        prices[:, 0] = prices[:, :, 0] = 0  # the blank
        return prices

    def estimator(self, domain: Tiles) -> Estimator[_Prices, TileState, int]:
        tile_at, cells, around = domain.tile_reader(), domain.shape.cells, np.array(neighbours(domain.shape), np.int16)

        def pair_price(prices: _Prices, state: TileState, tile: int, cell: int, direction: int) -> int:
            beside = at(around, 4 * cell + direction)
            other = tile_at(state, beside if beside >= 0 else state[1])  # the edge costs 0, as the blank does
            return at(prices, (direction * cells + tile) * cells + other)

        def start(prices: _Prices, state: TileState) -> int:
            total = 0
            for cell in range(cells):
                tile = tile_at(state, cell)
                total += pair_price(prices, state, tile, cell, RIGHT) + pair_price(prices, state, tile, cell, DOWN)
            return total

        def step(prices: _Prices, total: int, state: TileState, move: int, child: TileState) -> int:
            tile = tile_at(state, child[1])
            for side in range(1, 4):  # the fourth neighbour, before and after, is the blank
                total += pair_price(prices, state, tile, state[1], move ^ side)
                total -= pair_price(prices, state, tile, child[1], 3 - (move ^ side))
            return total

        return Estimator(start, step)


def _price(along: NDArray[np.int64], across: NDArray[np.int64]) -> NDArray[np.int64]:
    """The penalty for two adjacent tiles, given the offset between their homes along the pair and across it."""
    strain = abs(along - 1) + abs(across)
    return 16 * (strain > 0) + 7 * strain + 15 * (along < 0)
