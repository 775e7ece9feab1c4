"""The `misplaced` heuristic, also known as Hamming distance."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Misplaced(TileSum):
    """The number of tiles that are not at home, or the sum of their costs. It is admissible and consistent."""

    name = "misplaced"
    other_names = ("hamming",)
    consistent = True
    voided_by = Change.SHORTCUT

    def price(self, rows_away: NDArray[np.int64], columns_away: NDArray[np.int64]) -> NDArray[np.bool_]:
        return rows_away + columns_away > 0
