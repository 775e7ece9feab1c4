from typing import Any

import attrs
from numpy.typing import NDArray

from hsearch.model.changes import Change
from hsearch_heuristics.tiles.tile_sum import TileSum


@attrs.frozen
class Spread(TileSum):
    """A guide for large boards: Manhattan distance, bent so that far tiles and straight ways weigh more.

    A tile near its home comes along almost for free while others pass, and one that must go straight has only
    one good direction. It overestimates. Use it in spread + tangle + lc.
    """

    name = "spread"
    scale = 100
    weighs = False  # it is fitted in moves, with tangle
    voided_by = Change.ADDED

    def price(self, rows_away: NDArray[Any], columns_away: NDArray[Any]) -> NDArray[Any]:
        # Fitted, with those of `tangle`, to the lengths that a beam finds on random 6x6 and 7x7 boards.
        distance = rows_away + columns_away
        return 40 * distance + 12 * distance**2 + 14 * abs(rows_away - columns_away) - 32 * (distance > 0)
