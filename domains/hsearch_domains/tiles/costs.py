"""What it costs to move each tile."""

import math
from collections.abc import Callable
from functools import lru_cache

from hsearch import InputError
from hsearch.model.changes import Change
from hsearch_domains.tiles.boards import MAX_COMPILED_CELLS, Size

# The price of a tile, and how that differs from 1.
COSTS: dict[str, tuple[Callable[[int], float], Change]] = {
    "unit": (lambda tile: 1, Change.NONE),
    "heavy": (lambda tile: tile, Change.DEARER),
    "inverse": (lambda tile: 1 / tile, Change.CHEAPER),
    "sqrt": (math.sqrt, Change.DEARER),
}


@lru_cache(maxsize=64)
def changes_of(weights: tuple[float, ...]) -> Change:
    """How these weights, by tile, differ from 1."""
    if not all(weight >= 0 for weight in weights[1:]):
        raise InputError("the cost of a tile is negative, or not a number")
    dearer, cheaper = max(weights[1:]) > 1, min(weights[1:]) < 1
    return (Change.DEARER if dearer else Change.NONE) | (Change.CHEAPER if cheaper else Change.NONE)


@lru_cache(maxsize=64)
def weights(cost: str, size: Size) -> tuple[float, ...]:
    """By tile, with 0 for the blank.

    For kernels, fractions are rounded to as many binary places as keep a good solution's sums exact. So the order of
    the moves makes no difference to a cost, and an estimate that is updated move by move does not drift.
    """
    exact = [COSTS[cost][0](tile) for tile in range(1, size.cells)]
    if isinstance(exact[0], int) or size.cells > MAX_COMPILED_CELLS:
        return 0, *exact
    grain = math.ulp(2 * sum(size) * sum(exact))
    return 0, *(round(weight / grain) * grain for weight in exact)
