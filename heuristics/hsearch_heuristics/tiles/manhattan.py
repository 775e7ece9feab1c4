"""The `md` heuristic."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Manhattan(TileSum):
    """Manhattan distance: the sum, over the tiles, of the rows and columns between each tile and its home.

    It is admissible and consistent. Where tiles have costs, each tile's distance is multiplied by its cost.
    """

    name = "md"
    other_names = ("manhattan",)
    consistent = True
    voided_by = Change.SHORTCUT

    def price(self, rows_away: NDArray[np.int64], columns_away: NDArray[np.int64]) -> NDArray[np.int64]:
        return rows_away + columns_away
