import heapq
import math
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic
from hsearch.jit import guarded
from hsearch.jit.intrinsics import at
from hsearch.jit.kernels import kernel_for
from hsearch.model.changes import Change
from hsearch.model.packing import Key, State
from hsearch.plugins.plugin import between
from hsearch_domains.graph import Graph
from hsearch_domains.graph.network import Network
from hsearch_domains.graph.reach import islands

_BITS = 30


class _Table(NamedTuple):
    """A row for each node. Along an edge, no column falls by more than the weight; in a two-way graph, none rises."""

    levels: NDArray[np.int32]
    unit: float


_tables: WeakKeyDictionary[Network, dict[int, _Table]] = WeakKeyDictionary()


@attrs.frozen
class Landmarks(Heuristic):
    """The best bound that the triangle inequality gives from the distances to and from a few far-flung nodes.

    This is ALT (Goldberg and Harrelson, 2005). It needs no positions. Its table is built once for a graph in a process.

    k: how many landmarks. Each takes 4 bytes a node, or 8 in a graph with one-way edges.
    """

    name = "landmarks"
    domain = Graph
    consistent = True
    holds_backward = True
    voided_by = Change.SHORTCUT
    k: int = attrs.field(default=16, validator=between(1, 64))

    def data(self, domain: Graph, target: State) -> Any:
        network = domain.network
        built = _tables.setdefault(network.original, {})
        if self.k not in built:
            built[self.k] = _build(network.original, self.k)
        levels, unit = built[self.k]
        is_forward = network is network.original
        per_fall, per_rise = unit * is_forward, unit * (network.two_way or not is_forward)
        return levels, levels[target[0]].copy(), per_fall, per_rise

    def estimator(self, domain: Graph) -> Estimator:
        return Estimator(_bound, integer_valued=False)


def _bound(data: Any, state: Key) -> float:
    levels, target, per_fall, per_rise = data
    first, most, least = state[0] * len(target), 0, 0
    for column in range(len(target)):
        fall = at(levels, first + column) - at(target, column)
        most, least = max(most, fall), min(least, fall)
    return max(most * per_fall, -least * per_rise)


def _build(network: Network, count: int) -> _Table:
    """Each island gets its own landmarks, each as far as can be from the earlier ones."""
    island, ways = islands(network), [network] if network.two_way else [network.turned, network]
    seeds = _best_of_each(island, np.diff(network.firsts).astype(float))
    remoteness = np.min([_distances(way, way.weights, seeds) for way in ways], axis=0)
    is_known = remoteness < np.inf
    # Weights are rounded down to whole units, so that sums are exact and rounding cannot overestimate.
    unit = 2.0 ** max(math.frexp(4 * remoteness[is_known].max())[1] - _BITS, -500)
    weights = [np.floor(way.weights / unit) for way in ways]
    remoteness = np.where(is_known, remoteness, np.median(remoteness[is_known]))
    levels = np.zeros((len(network), count, len(ways)), np.int32)
    for landmark in range(count):
        chosen = _best_of_each(island, remoteness)
        if landmark == 0:
            remoteness = np.where(is_known, np.inf, remoteness)  # the seeds are no landmarks
        for side, way in enumerate(ways):
            distances = _distances(way, weights[side], chosen)
            remoteness = np.minimum(remoteness, distances * unit)
            # A ceiling keeps the bound true, and finite where there is no route.
            levels[:, landmark, side] = np.minimum(distances, 1 << _BITS) * (-1 if side else 1)
    return _Table(levels.reshape(len(network), -1), unit)


def _best_of_each(island: NDArray[np.int32], scores: NDArray[np.float64]) -> NDArray[np.int64]:
    best = np.zeros(len(island))
    np.maximum.at(best, island, scores)
    tied = np.flatnonzero(scores == best[island])
    return tied[np.unique(island[tied], return_index=True)[1]]


def _distances(network: Network, weights: NDArray[np.float64], origins: NDArray[np.int64]) -> NDArray[np.float64]:
    distances = np.full(len(network), np.inf)
    kernel_for(_spread, ())(network.firsts, network.heads, weights, origins, distances)
    return distances


@guarded
def _spread(firsts: Any, heads: Any, weights: Any, origins: Any, distances: Any) -> None:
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
