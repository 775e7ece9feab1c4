"""The `md` heuristic."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Manhattan(TileSum):
    """Manhattan distance: the sum, over the tiles, of the rows and columns between each tile and its home.

    It is admissible and consistent. Where tiles have costs, each tile's distance is multiplied by its cost. Where
    a tile has several homes it takes the nearest, and in the multi-tile metric each axis's sum is divided into moves.
    """

    name = "md"
    other_names = ("manhattan",)
    consistent = True
    voided_by = Change.SHORTCUT
    _parts_by_axis = True

    def price(self, rows_away: NDArray[np.int64], columns_away: NDArray[np.int64]) -> NDArray[np.int64]:
        return rows_away + columns_away
