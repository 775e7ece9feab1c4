"""Orders for a best-first search. Each makes a `priority` of g and h, and a `bound` on the cost of the least priority.

The bounds hold for an admissible heuristic, in a search that reopens each state that it reaches more cheaply.
"""

import math
import operator

from hsearch.engine.run import Run
from hsearch.jit.structure import Structure
from hsearch.plugins.plugin import rational

_SQUARABLE = 1e150


class Weighting(Structure):
    """The priority g + weight * h, times a number that keeps it whole."""

    g_factor: int
    h_factor: int
    unit: float

    def __init__(self, run: Run, weight: float) -> None:
        exact = 1 if weight == 1 else rational(weight)
        _ = run.heuristic * exact  # refuses a weight that cannot be kept exact
        self.g_factor, self.h_factor = run.heuristic.scale * exact.denominator, exact.numerator
        self.unit = self.g_factor * max(float(exact), 1.0)

    def priority(self, g: float, h: float) -> float:
        return self.g_factor * g + self.h_factor * h

    def bound(self, least_priority: float) -> float:
        return least_priority / self.unit


class PlainWeighting(Weighting, counterpart=True):
    """The same for a problem in plain Python. With no weight it saves several Python calls for each state."""

    def __init__(self, run: Run, weight: float) -> None:
        super().__init__(run, weight)
        if self.g_factor == self.h_factor == 1:
            vars(self).update(priority=operator.add, bound=float)


class CostAlone(Weighting):
    """A weight of 0, which holds for an infinite h too."""

    def __init__(self, run: Run) -> None:
        super().__init__(run, 0)

    def priority(self, g: float, h: float) -> float:
        return self.g_factor * g


class DownwardParabola(Structure):
    """XDP (Chen and Sturtevant, 2019): like g + h near the start, and ever greedier toward the goal."""

    weight: float
    scale: float

    def __init__(self, run: Run, weight: float) -> None:
        self.weight, self.scale = float(weight), float(run.heuristic.scale)

    def priority(self, g: float, h: float) -> float:
        w, x, y = self.weight, min(max(h / self.scale, 0.0), _SQUARABLE), min(float(g), _SQUARABLE)
        return (y + (2 * w - 1) * x + math.sqrt((y - x) * (y - x) + 4 * w * x * y)) / (2 * w)

    def bound(self, least_priority: float) -> float:
        return least_priority


Ordering = Weighting | DownwardParabola
