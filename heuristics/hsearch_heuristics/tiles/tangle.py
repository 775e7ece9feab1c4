from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic
from hsearch.jit.intrinsics import at
from hsearch.model.changes import Change
from hsearch.model.packing import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.moves import DOWN, RIGHT, neighbours


@attrs.frozen
class Tangle(Heuristic):
    """A guide for large boards: how unlike each two neighbouring tiles lie to their homes.

    Tiles that lie as their homes do can travel as a train, and those in reverse order must pass each other.
    It overestimates. Use it in spread + tangle + lc.
    """

    name = "tangle"
    domain = Tiles
    scale = 100
    voided_by = Change.ADDED

    def data(self, domain: Tiles, target: State) -> NDArray[np.int16]:
        """By direction, a tile, and the tile that lies in that direction from it."""
        row, column = np.divmod(np.argsort(target), domain.shape.columns)
        down, right = row - row[:, None], column - column[:, None]
        pairs = [(-down, right), (-right, down), (right, down), (down, right)]
        prices = np.array([_price(along, across) for along, across in pairs], np.int16)
        prices[:, 0] = prices[:, :, 0] = 0  # the blank
        return prices

    def estimator(self, domain: Tiles) -> Estimator:
        tile_at, cells, around = domain.tile_reader(), domain.shape.cells, np.array(neighbours(domain.shape), np.int16)

        def heuristic_data(prices: Any, state: Any, tile: int, cell: int, direction: int) -> int:
            beside = at(around, 4 * cell + direction)
            other = tile_at(state, beside if beside >= 0 else state[1])  # off the board, as the blank, counts 0
            return at(prices, (direction * cells + tile) * cells + other)

        def start(prices: Any, state: Any) -> int:
            total = 0
            for cell in range(cells):
                tile = tile_at(state, cell)
                total += heuristic_data(prices, state, tile, cell, RIGHT) + heuristic_data(
                    prices, state, tile, cell, DOWN
                )
            return total

        def step(prices: Any, total: int, state: Any, move: int, child: Any) -> int:
            tile = tile_at(state, child[1])
            for side in range(1, 4):  # the fourth neighbour, before and after, is the blank
                total += heuristic_data(prices, state, tile, state[1], move ^ side)
                total -= heuristic_data(prices, state, tile, child[1], 3 - (move ^ side))
            return total

        return Estimator(start, step)


def _price(along: NDArray[Any], across: NDArray[Any]) -> NDArray[Any]:
    """For two tiles whose homes are so far apart in the direction in which they touch, and across it."""
    strain = abs(along - 1) + abs(across)
    return 16 * (strain > 0) + 7 * strain + 15 * (along < 0)
