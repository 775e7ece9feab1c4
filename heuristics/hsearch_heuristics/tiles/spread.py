"""The `spread` heuristic."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Spread(TileSum):
    """An estimate for large boards: Manhattan distance, with more weight on far tiles and on those that go straight.

    A tile near its home gets there almost for free while others pass, and one that must go straight has only one good
    direction. It overestimates, so it is neither admissible nor consistent. Use it in spread + tangle + lc.
    """

    name = "spread"
    scale = 100
    weighs = False  # its coefficients were fitted to numbers of moves, not to costs
    voided_by = Change.ADDED

    def price(self, rows_away: NDArray[np.int64], columns_away: NDArray[np.int64]) -> NDArray[np.int64]:
        # The coefficients were fitted, with those of `tangle`, to the lengths that beam search finds
        # on random 6x6 and 7x7 boards.
        distance = rows_away + columns_away
        return 40 * distance + 12 * distance**2 + 14 * abs(rows_away - columns_away) - 32 * (distance > 0)
