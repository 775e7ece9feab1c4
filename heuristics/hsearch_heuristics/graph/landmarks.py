"""The `landmarks` heuristic, ALT (Goldberg and Harrelson, 2005), and the builder of its table.

For any landmark L, the triangle inequality bounds the distance from a node v to the target t from below, by d(v, L) −
d(t, L) and by d(L, t) − d(L, v). The table has a row for each node, and for each landmark a column of d(v, L) and a
column of −d(L, v). Both bounds are then the amount by which a column falls from v's row to t's, and the estimate is the
largest fall. A backward search takes the largest rise. In an undirected graph one column serves for both distances, and
falls and rises both count.

Landmarks are chosen farthest first, in each connected component separately. The first is the node farthest from a seed,
which is a node of the highest degree. Each later one is the node farthest from all earlier landmarks. Every column
takes one run of Dijkstra's algorithm.
"""

import heapq
import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Estimator, Heuristic
from hsearch.jit import guarded
from hsearch.jit.intrinsics import at
from hsearch.jit.kernels import kernel_for
from hsearch.jit.modes import interpreting_if
from hsearch.model.types import Key, State
from hsearch.plugins.plugin import between
from hsearch_domains.graph import Graph
from hsearch_domains.graph.network import Network
from hsearch_domains.graph.reach import MOST_EDGES_IN_PYTHON, islands

_BITS = 30  # of a stored distance, so that the difference of two fits in 32

# The table's levels, the target's row of them, and the cost of one unit of fall and of rise on the way to the target.
_Data = tuple[NDArray[np.int32], NDArray[np.int32], float, float]


class _Table(NamedTuple):
    """The landmarks' distances. Along an edge no column falls by more than the weight, nor rises if it is two-way."""

    levels: NDArray[np.int32]  # by node and column
    unit: float  # the cost that a level of 1 stands for


_tables: WeakKeyDictionary[Network, dict[int, _Table]] = WeakKeyDictionary()


@attrs.frozen
class Landmarks(Heuristic):
    """The best lower bound that the triangle inequality gives from the distances to and from a few remote nodes.

    This is ALT (Goldberg and Harrelson, 2005). It is admissible and consistent, and needs no positions. Its table is
    built once for each graph in a process.

    k: how many landmarks. Each takes 4 bytes a node, or 8 in a graph with one-way edges.
    """

    name = "landmarks"
    domain = Graph
    consistent = True
    holds_backward = True
    voided_by = Change.SHORTCUT
    k: int = attrs.field(default=16, validator=between(1, 64))

    def data(self, domain: Graph, target: State) -> _Data:
        network = domain.network
        built = _tables.setdefault(network.original, {})
        if self.k not in built:
            built[self.k] = _build(network.original, self.k)
        levels, unit = built[self.k]
        is_forward = network is network.original
        per_fall, per_rise = unit * is_forward, unit * (network.two_way or not is_forward)
        return levels, levels[target[0]].copy(), per_fall, per_rise

    def estimator(self, domain: Graph) -> Estimator[_Data, Key, float]:
        return Estimator(_bound, integer_valued=False)


def _bound(data: _Data, state: Key) -> float:
    levels, target, per_fall, per_rise = data
    first, most, least = state[0] * len(target), 0, 0
    for column in range(len(target)):
        fall = at(levels, first + column) - at(target, column)
        most, least = max(most, fall), min(least, fall)
    return max(most * per_fall, -least * per_rise)


def _build(network: Network, count: int) -> _Table:
    """Chooses `count` landmarks in each connected component, and returns the table of their distances."""
    island, ways = islands(network), [network] if network.two_way else [network.turned, network]
    seeds = _best_of_each(island, np.diff(network.firsts).astype(float))
    remoteness = np.min([_distances(way, way.weights, seeds) for way in ways], axis=0)
    is_known = remoteness < np.inf
    # Weights are rounded down to integer units, so that sums are exact and rounding cannot overestimate.
    unit = 2.0 ** max(math.frexp(4 * remoteness[is_known].max())[1] - _BITS, -500)
    weights = [np.floor(way.weights / unit) for way in ways]
    remoteness = np.where(is_known, remoteness, np.median(remoteness[is_known]))
    levels = np.zeros((len(network), count, len(ways)), np.int32)
    for landmark in range(count):
        chosen = _best_of_each(island, remoteness)
        if landmark == 0:
            remoteness = np.where(is_known, np.inf, remoteness)  # the seeds are not landmarks, so forget them
        for side, way in enumerate(ways):
            distances = _distances(way, weights[side], chosen)
            remoteness = np.minimum(remoteness, distances * unit)
            # Capping the distances keeps the bound consistent, and finite where there is no route.
            levels[:, landmark, side] = np.minimum(distances, 1 << _BITS) * (-1 if side else 1)
    return _Table(levels.reshape(len(network), -1), unit)


def _best_of_each(island: NDArray[np.int32], scores: NDArray[np.float64]) -> NDArray[np.int64]:
    """The node with the highest score in each connected component."""
    best = np.zeros(len(island))
    np.maximum.at(best, island, scores)
    tied = np.flatnonzero(scores == best[island])
    return tied[np.unique(island[tied], return_index=True)[1]]


def _distances(network: Network, weights: NDArray[np.float64], origins: NDArray[np.int64]) -> NDArray[np.float64]:
    distances = np.full(len(network), np.inf)
    with interpreting_if(len(network.heads) <= MOST_EDGES_IN_PYTHON):
        kernel_for(_dijkstra, ())(network.firsts, network.heads, weights, origins, distances)
    return distances


@guarded
def _dijkstra(
    firsts: NDArray[np.integer],
    heads: NDArray[np.int32],
    weights: NDArray[np.float64],
    origins: NDArray[np.int64],
    distances: NDArray[np.float64],
) -> None:
    """Fills in `distances` from the origins, of which each is in a component of its own."""
    for origin in origins:
        distances[origin] = 0.0
        heap = [(0.0, origin)]
        while len(heap):
            distance, node = heapq.heappop(heap)
            if distance == distances[node]:
                for edge in range(at(firsts, node), at(firsts, node + 1)):
                    head, further = at(heads, edge), distance + at(weights, edge)
                    if further < distances[head]:
                        distances[head] = further
                        heapq.heappush(heap, (further, head))
