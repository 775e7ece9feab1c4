"""Connected components and reachability, which show that no route exists without a search for the cheapest."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at, set_at
from hsearch.jit.kernels import kernel_for
from hsearch.jit.modes import interpreting_if
from hsearch.support.stopwatch import setting_up
from hsearch_domains.graph.network import Network

MOST_EDGES_IN_PYTHON = 2000  # edges; a search over no more takes a few milliseconds in Python
_NOWHERE = -1
_islands: WeakKeyDictionary[Network, NDArray[np.int32]] = WeakKeyDictionary()
_hubs: WeakKeyDictionary[Network, tuple[NDArray[np.uint8], NDArray[np.uint8]]] = WeakKeyDictionary()


def leaders(count: int, tails: NDArray[np.int32], heads: NDArray[np.int32]) -> NDArray[np.int32]:
    """Returns, for each of `count` nodes, the lowest node in its weakly connected component."""
    leader = np.arange(count, dtype=np.int32)
    while (apart := tails != heads).any():
        tails, heads = tails[apart], heads[apart]
        np.minimum.at(leader, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(above := leader[leader], leader):
            leader = above
        tails, heads = leader[tails], leader[heads]
    return leader


def islands(network: Network) -> NDArray[np.int32]:
    """Returns the number of each node's weakly connected component. It is computed once for each network."""
    if network not in _islands:
        with setting_up():
            _islands[network] = leaders(len(network), network.tails, network.heads)
    return _islands[network]


def leads(network: Network, start: int, goal: int) -> bool:
    """Returns whether there is a route from `start` to `goal`.

    In a directed graph most routes can go by way of one well-connected node, the hub. The nodes that reach it and that
    it reaches are found once, so only the other queries need a search.
    """
    island = islands(network)
    if network.two_way or island[start] != island[goal]:
        return bool(island[start] == island[goal])
    if network not in _hubs:
        with setting_up():
            on_largest = island == np.bincount(island).argmax()
            hub = int((np.diff(network.firsts).astype(np.int64) * np.diff(network.turned.firsts) * on_largest).argmax())
            _hubs[network] = reached(network.turned, hub), reached(network, hub)
    to_hub, from_hub = _hubs[network]
    return bool((to_hub[start] and from_hub[goal]) or reached(network, start, goal)[goal])


def reached(network: Network, start: int, goal: int = _NOWHERE) -> NDArray[np.uint8]:
    """Returns a mark for each node that `start` leads to, by a breadth-first search that stops early at `goal`."""
    marks, queue = np.zeros(len(network), np.uint8), np.empty(len(network), np.int32)
    marks[start], queue[0] = 1, start
    with interpreting_if(len(network.heads) <= MOST_EDGES_IN_PYTHON):
        kernel_for(_flood, ())(network.firsts, network.heads, marks, queue, goal)
    return marks


def _flood(
    firsts: NDArray[np.int32], heads: NDArray[np.int32], marks: NDArray[np.uint8], queue: NDArray[np.int32], goal: int
) -> None:
    taken, queued = 0, 1
    while taken < queued and (node := at(queue, taken)) != goal:
        taken += 1
        for edge in range(at(firsts, node), at(firsts, node + 1)):
            if not at(marks, head := at(heads, edge)):
                set_at(marks, head, 1)
                set_at(queue, queued, head)
                queued += 1
