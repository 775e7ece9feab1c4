"""How costs are compared. Searches add them as floats, so fractions may sum differently in two orders."""

import math
from collections.abc import Sequence

TOLERANCE = 1e-11  # relative: costs that differ by less are equal
EXACT_LIMIT = 2.0**53  # below this, whole numbers add up exactly
MAX_COST = 1e200  # of a move, so that no sum or priority overflows


def slack(cost: float) -> float:
    """The most by which another cost may differ from this one and be equal. It never hides an exact whole unit."""
    size = abs(cost)
    return size * TOLERANCE if EXACT_LIMIT <= size < 1e308 else min(size * TOLERANCE, 0.25)


def exceeds(one: float, other: float) -> bool:
    """Whether one cost is above another by more than rounding."""
    return one > other and one - other > slack(other)


def total_of(costs: Sequence[float]) -> float:
    """The sum of some costs. It is exact for whole ones of any size, even if they are floats."""
    total = sum(costs)
    if EXACT_LIMIT <= total < math.inf and not any(cost % 1 for cost in costs):
        return total if (exact := sum(map(int, costs))) == total else exact
    return total
