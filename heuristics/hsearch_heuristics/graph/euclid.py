import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic, InputError
from hsearch.jit.intrinsics import at
from hsearch.jit.memo import remembered
from hsearch.model.changes import Change
from hsearch.model.packing import Key, State
from hsearch_domains.graph import Graph
from hsearch_domains.graph.layout import Layout
from hsearch_domains.graph.network import Network
from hsearch_domains.graph.reach import leaders

_ROUNDING = 2.0**-47  # more than the error of three distances among points whose coordinates are at most 1
_BATCH = 1 << 16


@attrs.frozen
class Euclid(Heuristic):
    """The distance between the nodes' positions, times the largest factor by which it exceeds no edge's weight.

    Where the positions can be longitudes and latitudes, it is the great-circle distance if that fits the edges better.
    """

    name = "euclid"
    domain = Graph
    consistent = True
    holds_backward = True
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Any) -> Heuristic:
        if isinstance(domain, Graph) and domain.positions is None:
            raise InputError("euclid needs the graph's positions; give that option, or use landmarks")
        return super().resolve(domain)

    def data(self, domain: Graph, target: State) -> Any:
        fit = _best_fit(domain.network.original, domain.positions)
        return fit.points, fit.factor, int(fit.on_sphere), *fit.points[target[0]].tolist()

    def estimator(self, domain: Graph) -> Estimator:
        return Estimator(_distance, integer_valued=False)


def _distance(data: Any, state: Key) -> float:
    points, factor, on_sphere, to_x, to_y, to_z = data
    x, y, z = at(points, 3 * state[0]), at(points, 3 * state[0] + 1), at(points, 3 * state[0] + 2)
    line = _length(x - to_x, y - to_y, z - to_z)
    return factor * (math.atan2(line, _length(x + to_x, y + to_y, z + to_z)) if on_sphere else line)


def _length(x: float, y: float, z: float) -> float:
    return math.sqrt(x * x + y * y + z * z)


class _Fit(NamedTuple):
    points: NDArray[np.float64]
    on_sphere: bool  # then a distance is half the angle
    factor: float
    total: float  # of the estimates across all edges


@remembered
def _best_fit(network: Network, layout: Layout) -> _Fit:
    """Any reading of the positions is sound once it is scaled, so the choice only affects the effort."""
    tails, is_free = network.tails, network.weights == 0
    # Nodes that free edges join are put in one place, or the factor would be 0.
    points = layout.points[leaders(len(network), tails[is_free], network.heads[is_free])]
    return max((_fit(network, tails, *reading) for reading in _readings(points)), key=lambda fit: fit.total)


def _readings(points: NDArray[np.float64]) -> Iterator[tuple[NDArray[np.float64], bool]]:
    centred = points - (points.min(axis=0) / 2 + points.max(axis=0) / 2)
    flat = np.ldexp(centred, -math.frexp(abs(centred).max())[1])
    yield np.pad(flat, ((0, 0), (0, 3 - points.shape[1]))), False
    if points.shape[1] == 2:
        degrees = points if abs(points).max() <= 360 else points / 1e6  # as DIMACS has them
        for east, north in (degrees.T, degrees.T[::-1]):
            if abs(east).max() <= 360 and abs(north).max() <= 90 and (degrees is points or abs(degrees).max() > 1):
                east, north = np.radians(east), np.radians(north)
                yield np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]), True


def _fit(network: Network, tails: NDArray[np.int32], points: NDArray[np.float64], on_sphere: bool) -> _Fit:
    factor, total = math.inf, 0.0
    for first in range(0, len(tails), _BATCH):
        edges = slice(first, first + _BATCH)
        one, other = points[tails[edges]], points[network.heads[edges]]
        lengths, apart = np.linalg.norm(one - other, axis=1), (one != other).any(axis=1)
        if on_sphere:
            lengths = np.arctan2(lengths, np.linalg.norm(one + other, axis=1))
        factor = float((network.weights[edges] / (lengths + _ROUNDING)).min(where=apart, initial=factor))
        total += lengths.sum()
    factor = factor if factor < math.inf else 0.0
    return _Fit(np.ascontiguousarray(points), on_sphere, factor, factor * total)
