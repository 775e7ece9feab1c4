"""The orders in which A*'s loop can expand states.

Each has two methods. `priority(g, h)` gives a state's priority, where h is times the heuristic's scale.
`bound(least_priority)` turns the least priority in the frontier into a lower bound on the cost of a solution. That
bound holds for an admissible heuristic, in a search that reopens each state that it reaches more cheaply.
"""

import math
import operator

from hsearch.engine.run import Run
from hsearch.jit.structure import Structure
from hsearch.model.types import Cost
from hsearch.plugins.plugin import rational

_SQUARABLE = 1e150  # a float up to this size can be squared without overflow
_WELL_ROUNDED = 2.0**46  # below this, the rounding of a weighted priority is far within the tolerance


def _rounded_down(bound: Cost) -> Cost:
    """A bound from a weighted priority, lowered by as much as rounding may have raised it."""
    return bound if bound < _WELL_ROUNDED else bound * (1 - 2.0**-49)


class Weighting(Structure):
    """The priority g + weight * h, multiplied by a constant so that integer costs give integer priorities."""

    g_factor: int
    h_factor: int
    unit: float  # the most that a priority can be, on a path that costs 1

    def __init__(self, run: Run, weight: float) -> None:
        exact = 1 if weight == 1 else rational(weight)
        _ = run.heuristic * exact  # refuses a weight that cannot be kept exact
        self.g_factor, self.h_factor = run.heuristic.scale * exact.denominator, exact.numerator
        self.unit = self.g_factor * max(float(exact), 1.0)

    def priority(self, g: Cost, h: Cost) -> float:
        return self.g_factor * g + self.h_factor * h

    def bound(self, least_priority: float) -> Cost:
        bound = least_priority / self.unit
        return _rounded_down(bound) if self.unit > self.g_factor else bound


class PlainWeighting(Weighting, counterpart=True):
    """A `Weighting` for a problem in plain Python. At weight 1 it saves several Python calls for each state."""

    def __init__(self, run: Run, weight: float) -> None:
        super().__init__(run, weight)
        if self.g_factor == self.h_factor == 1:
            vars(self).update(priority=operator.add, bound=float)


class CostAlone(Weighting):
    """The priority g. A `Weighting` of 0 would not do, since 0 times an infinite h is not a number."""

    def __init__(self, run: Run) -> None:
        super().__init__(run, 0)

    def priority(self, g: Cost, h: Cost) -> float:
        return self.g_factor * g


class DownwardParabola(Structure):
    """The priority XDP (Chen and Sturtevant, 2019): like g + h near the start, and ever greedier near the goal."""

    weight: float
    scale: float

    def __init__(self, run: Run, weight: float) -> None:
        self.weight, self.scale = float(weight), float(run.heuristic.scale)

    def priority(self, g: Cost, h: Cost) -> float:
        w, x, y = self.weight, min(max(h / self.scale, 0.0), _SQUARABLE), min(float(g), _SQUARABLE)
        return (y + (2 * w - 1) * x + math.sqrt((y - x) * (y - x) + 4 * w * x * y)) / (2 * w)

    def bound(self, least_priority: float) -> Cost:
        return _rounded_down(least_priority)


Ordering = Weighting | DownwardParabola
