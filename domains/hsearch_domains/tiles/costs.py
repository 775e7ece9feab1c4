"""The values of the option `cost`, which say what it costs to move each tile."""

import math
from collections.abc import Callable
from functools import lru_cache

from hsearch import Change, InputError
from hsearch_domains.tiles.boards import MAX_COMPILED_CELLS, Size

# For each value: the cost of moving a tile, given its number, and how that differs from unit costs.
COSTS: dict[str, tuple[Callable[[int], float], Change]] = {
    "unit": (lambda tile: 1, Change.NONE),
    "heavy": (lambda tile: tile, Change.DEARER),
    "inverse": (lambda tile: 1 / tile, Change.CHEAPER),
    "sqrt": (math.sqrt, Change.DEARER),
}


@lru_cache(maxsize=64)
def changes_of(weights: tuple[float, ...]) -> Change:
    """Returns whether any tile costs more than 1, and whether any costs less. The blank's weight is ignored."""
    if not all(weight >= 0 for weight in weights[1:]):
        raise InputError("the cost of a tile is negative, or not a number")
    dearer, cheaper = max(weights[1:]) > 1, min(weights[1:]) < 1
    return (Change.DEARER if dearer else Change.NONE) | (Change.CHEAPER if cheaper else Change.NONE)


@lru_cache(maxsize=64)
def weights(cost: str, size: Size) -> tuple[float, ...]:
    """Returns the cost of moving each tile, with 0 for the blank.

    On boards that kernels take, fractions are rounded to as many binary places as keep the sums along a good solution
    exact. So the order of the moves makes no difference to a cost, and an estimate that is updated move by move does
    not drift.
    """
    exact = [COSTS[cost][0](tile) for tile in range(1, size.cells)]
    if isinstance(exact[0], int) or size.cells > MAX_COMPILED_CELLS:
        return 0, *exact
    grain = math.ulp(2 * sum(size) * sum(exact))
    return 0, *(round(weight / grain) * grain for weight in exact)
