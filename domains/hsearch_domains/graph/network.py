"""A graph in memory, as compressed sparse rows."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import xxhash
from numpy.typing import NDArray

from hsearch import InputError
from hsearch.support.errors import quote
from hsearch_domains.graph.names import Names

MAX_NODES = 1 << 25
MAX_EDGES = 1 << 27
MAX_WEIGHT = 1e100  # so that no sum overflows


class Edges(NamedTuple):
    """A graph as a reader returns it: edge i goes from node `tails[i]` to node `heads[i]`, and costs `weights[i]`."""

    names: Names
    tails: NDArray[np.integer]
    heads: NDArray[np.integer]
    weights: NDArray[np.float64]
    directed: bool


def check_size(nodes: int, edges: int) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise InputError(f"a graph may have at most {MAX_NODES:,} nodes and {MAX_EDGES:,} edges")


class Network:
    """An immutable directed graph. An undirected edge is stored once in each direction.

    A node's edges are those from `firsts[node]` up to `firsts[node + 1]` in `heads` and `weights`, sorted by head. Of
    parallel edges only the cheapest is kept, and edges of infinite weight are dropped. `two_way` says whether each edge
    has an opposite of the same weight, and `most_edges` is the highest in-degree or out-degree.
    """

    def __init__(self, edges: Edges, title: str, options: tuple[str | bool | None, ...] = ()) -> None:
        """`title` says where the graph came from, and `options` holds the `weight` and `directed` it was read with."""
        self.names, self.title, self.options = edges.names, title, options
        self.original = self  # in a reversed network, the one that it was made from
        _check(edges)
        count, is_open = len(self.names), edges.weights < np.inf
        tails, heads = edges.tails[is_open].astype(np.int64), edges.heads[is_open].astype(np.int64)
        keys, weights = tails * count + heads, edges.weights[is_open] + 0.0  # adding 0.0 turns -0 into 0
        if not edges.directed:
            keys, weights = np.concatenate([keys, heads * count + tails]), np.tile(weights, 2)
        del tails, heads
        order = keys.argsort()
        keys, weights = keys[order], weights[order]
        distinct = np.flatnonzero(np.diff(keys, prepend=-1))
        keys, self.weights = keys[distinct], np.minimum.reduceat(weights, distinct)
        del order, weights, distinct
        self.heads = (keys % count).astype(np.int32)
        self.firsts = np.searchsorted(keys, np.arange(count + 1) * count).astype(np.int32)
        self.most_edges = int(max(np.diff(self.firsts).max(), np.bincount(self.heads, minlength=1).max()))
        opposite = self.heads.astype(np.int64) * count + self.tails
        order = opposite.argsort()
        self.two_way = np.array_equal(opposite[order], keys) and np.array_equal(self.weights[order], self.weights)
        # For each edge, the move that undoes it: the index of its opposite among its head's edges. Only if two-way.
        self.backs = (order - self.firsts[self.heads] if self.two_way else order[:0]).astype(np.int32)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return self.title

    @property
    def tails(self) -> NDArray[np.int32]:
        """The node that each edge leaves."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.firsts))

    def neighbours(self, node: int) -> NDArray[np.int32]:
        """Returns the heads of a node's edges, in the order of its moves."""
        return self.heads[self.firsts[node] : self.firsts[node + 1]]

    @cached_property
    def turned(self) -> "Network":
        """The network with each edge reversed."""
        if self.two_way:
            return self
        turned = Network(Edges(self.names, self.heads, self.tails, self.weights, True), self.title, self.options)
        turned.original = turned.turned = self
        return turned

    def thinned(self, most: int) -> "Network":
        """Returns the network with only the first `most` edges out of each node, and into each node."""
        tails, order = self.tails, self.heads.argsort(kind="stable")
        kept = np.arange(len(tails)) - self.firsts[tails] < most
        kept[order] &= np.arange(len(tails)) - self.turned.firsts[self.heads[order]] < most
        edges = Edges(self.names, tails[kept], self.heads[kept], self.weights[kept], True)
        return Network(edges, f"part of {self}", self.options)

    @cached_property
    def digest(self) -> str:
        """A hash of the edges and the labels, which is the same in every process."""
        digest = xxhash.xxh3_128()
        for array in (self.firsts, self.heads, self.weights):
            digest.update(array.data)
        names = self.names.values
        labels = names if isinstance(names, range) else list(map(self.names.label, range(len(self))))
        digest.update(ascii(labels).encode())
        return digest.hexdigest()


def _check(edges: Edges) -> None:
    """Raises InputError if the graph is empty or too large, or if a weight is NaN, negative or too large."""
    check_size(len(edges.names), len(edges.weights))
    if not len(edges.names):
        raise InputError("the graph has no nodes")
    weights = edges.weights
    for faulty, fault in (
        (np.isnan(weights), "is NaN, not a number"),
        (weights < 0, "is negative, {:g}; a weight must be 0 or more"),
        ((weights > MAX_WEIGHT) & (weights < np.inf), f"is {{:g}}; a finite weight may be at most {MAX_WEIGHT:g}"),
    ):
        if faulty.any():
            edge = faulty.argmax()
            tail, head = (quote(edges.names.label(int(ends[edge]))) for ends in (edges.tails, edges.heads))
            raise InputError(f"the weight of the edge from {tail} to {head} {fault.format(weights[edge])}")
