"""The `euclid` heuristic: straight-line distance in a graph whose nodes have positions."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Domain, Estimator, Heuristic, InputError
from hsearch.jit.intrinsics import at
from hsearch.jit.memo import remembered
from hsearch.model.types import Key, State
from hsearch_domains.graph import Graph
from hsearch_domains.graph.layout import Layout
from hsearch_domains.graph.network import Network
from hsearch_domains.graph.reach import leaders

_ROUNDING = 2.0**-47  # more than the error of three distances among points whose coordinates are at most 1
_BATCH = 1 << 16  # how many edges are measured at once, which bounds the memory

# Each node's point, the factor, whether the points are on a sphere, and the target's x, y and z.
_Data = tuple[NDArray[np.float64], float, int, float, float, float]


@attrs.frozen
class Euclid(Heuristic):
    """The straight-line distance from a node's position to the target's, scaled to the weights of the edges.

    The scale is the largest at which no edge is longer than its weight, so it is admissible and consistent in any
    units. Where the positions could be longitudes and latitudes, it uses great-circle distance if that fits the edges
    better.
    """

    name = "euclid"
    domain = Graph
    consistent = True
    holds_backward = True
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Domain) -> Heuristic:
        if isinstance(domain, Graph) and domain.positions is None:
            raise InputError("euclid needs the graph's positions; give that option, or use landmarks")
        return super().resolve(domain)

    def data(self, domain: Graph, target: State) -> _Data:
        fit = _best_fit(domain.network.original, domain.positions)
        x, y, z = fit.points[target[0]].tolist()
        return fit.points, fit.factor, int(fit.on_sphere), x, y, z

    def estimator(self, domain: Graph) -> Estimator[_Data, Key, float]:
        return Estimator(_distance, integer_valued=False)


def _distance(data: _Data, state: Key) -> float:
    points, factor, on_sphere, to_x, to_y, to_z = data
    x, y, z = at(points, 3 * state[0]), at(points, 3 * state[0] + 1), at(points, 3 * state[0] + 2)
    line = _length(x - to_x, y - to_y, z - to_z)
    return factor * (math.atan2(line, _length(x + to_x, y + to_y, z + to_z)) if on_sphere else line)


def _length(x: float, y: float, z: float) -> float:
    return math.sqrt(x * x + y * y + z * z)


class _Fit(NamedTuple):
    """One interpretation of the positions, scaled to the edges."""

    points: NDArray[np.float64]  # by node: x, y and z
    on_sphere: bool  # if so, the distance between two points is half the angle between them
    factor: float  # the largest by which no edge's length exceeds its weight
    total: float  # the sum of the edges' scaled lengths; the larger, the better informed


@remembered
def _best_fit(network: Network, layout: Layout) -> _Fit:
    """The interpretation of the positions that gives the highest estimates.

    Each is consistent once it is scaled, so the choice affects only how many states a search expands.
    """
    tails, is_free = network.tails, network.weights == 0
    # Nodes that are joined by edges of weight 0 get the same point, or the factor would be 0.
    points = layout.points[leaders(len(network), tails[is_free], network.heads[is_free])]
    return max((_fit(network, tails, *embedding) for embedding in _embeddings(points)), key=lambda fit: fit.total)


def _embeddings(points: NDArray[np.float64]) -> Iterator[tuple[NDArray[np.float64], bool]]:
    """Yields each way to read the positions as points in space, and whether those lie on the unit sphere."""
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
