from typing import Any

import attrs
from numpy.typing import NDArray

from hsearch.model.changes import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Misplaced(TileSum):
    """The number of tiles that are not at home, or the sum of their costs."""

    name = "misplaced"
    other_names = ("hamming",)
    consistent = True
    voided_by = Change.SHORTCUT

    def price(self, rows_away: NDArray[Any], columns_away: NDArray[Any]) -> NDArray[Any]:
        return rows_away + columns_away > 0
