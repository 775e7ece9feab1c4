"""What heuristics share when they add up a price for each tile in its cell."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator
from hsearch.jit.intrinsics import at
from hsearch.model.packing import State
from hsearch_domains.tiles import Tiles
from hsearch_heuristics.tiles.weighing import Weighing


class TileSum(Weighing):
    weighs: ClassVar[bool] = True  # whether each price is multiplied by the cost of moving its tile

    @abstractmethod
    def price(self, rows_away: NDArray[Any], columns_away: NDArray[Any]) -> NDArray[Any]:
        """What a tile adds when it is so far from its home."""

    def data(self, domain: Tiles, target: State) -> NDArray[Any]:
        rows, columns = np.divmod(np.arange(len(target)), domain.shape.columns)
        home = np.argsort(target)[:, None]
        prices = self.price(abs(rows[home] - rows), abs(columns[home] - columns)).astype(np.int32)
        prices[0] = 0  # the blank
        return (
            prices * np.array(domain.weight_by_tile, np.float64)[:, None]
            if self.weighs and domain.weighs_tiles
            else prices
        )

    def estimator(self, domain: Tiles) -> Estimator:
        tile_at, cells = domain.tile_reader(), domain.shape.cells

        def start(prices: Any, state: Any) -> int:
            total = 0
            for cell in range(cells):
                total += at(prices, tile_at(state, cell) * cells + cell)
            return total

        def step(prices: Any, total: int, state: Any, move: int, child: Any) -> int:
            source, destination = child[1], state[1]  # the tile goes where the blank was
            row = tile_at(state, source) * cells
            return total + at(prices, row + destination) - at(prices, row + source)

        return Estimator(start, step, integer_valued=not (self.weighs and domain.weighs_tiles))
