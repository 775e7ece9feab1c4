from typing import Any

import attrs
from numpy.typing import NDArray

from hsearch.model.changes import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Manhattan(TileSum):
    """Manhattan distance: the rows and columns between each tile and its home, times the tile's cost."""

    name = "md"
    other_names = ("manhattan",)
    consistent = True
    voided_by = Change.SHORTCUT

    def price(self, rows_away: NDArray[Any], columns_away: NDArray[Any]) -> NDArray[Any]:
        return rows_away + columns_away
