"""The base class of `md`, `misplaced` and `spread`."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic
from hsearch.jit.intrinsics import at
from hsearch.model.types import Cost, State
from hsearch.support.origins import is_built_in
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.kernels import TileState
from hsearch_domains.tiles.variants import Variant
from hsearch_heuristics.tiles.nearest_home import NearestHome
from hsearch_heuristics.tiles.weighing import Weighing

_Prices = NDArray[np.int32 | np.float64]  # by tile and cell


class TileSum(Weighing):
    """A heuristic that adds up a price for each tile, which depends only on how far the tile is from its home.

    A subclass gives `price`. The prices are tabulated, and a move updates the sum with two lookups.
    """

    weighs: ClassVar[bool] = True  # whether each price is multiplied by the cost of moving its tile
    _parts_by_axis: ClassVar[bool] = False  # whether the price is the rows away plus the columns away

    @abstractmethod
    def price(self, rows_away: NDArray[np.int64], columns_away: NDArray[np.int64]) -> NDArray[Any]:
        """What a tile adds to the estimate when it is so many rows and columns from its home, element by element."""

    def resolve(self, domain: Any) -> Heuristic:
        if not isinstance(domain, Variant):
            return super().resolve(domain)
        # A subclass's claim was made for the plain puzzle, and may rest on more than its prices.
        is_ours = is_built_in(type(self))
        return NearestHome(self, is_ours and self.consistent, is_ours and self._parts_by_axis)

    def data(self, domain: Tiles, target: State) -> _Prices:
        rows, columns = np.divmod(np.arange(len(target)), domain.shape.columns)
        home = np.argsort(target)[:, None]
        prices = self.price(abs(rows[home] - rows), abs(columns[home] - columns)).astype(np.int32)
        prices[0] = 0  # the blank
        return (
            prices * np.array(domain.weight_by_tile, np.float64)[:, None]
            if self.weighs and domain.weighs_tiles
            else prices
        )

    def estimator(self, domain: Tiles) -> Estimator[_Prices, TileState, Cost]:
        tile_at, cells = domain.tile_reader(), domain.shape.cells

        def start(prices: _Prices, state: TileState) -> Cost:
            total = 0
            for cell in range(cells):
                total += at(prices, tile_at(state, cell) * cells + cell)
            return total

        def step(prices: _Prices, total: Cost, state: TileState, move: int, child: TileState) -> Cost:
            source, destination = child[1], state[1]  # the tile goes where the blank was
            row = tile_at(state, source) * cells
            return total + at(prices, row + destination) - at(prices, row + source)

        return Estimator(start, step, integer_valued=not (self.weighs and domain.weighs_tiles))
