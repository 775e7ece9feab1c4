"""Nodes that a depth-first search is to go on from, each known by the moves that lead to it."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at
from hsearch.jit.structure import Record, Structure
from hsearch.searches.iterative_deepening.batches import Batches
from hsearch.structures.space import Node, Space

Path = list[int]


class _Counts(Record):
    taken: int


class Roots(Structure):
    moves: NDArray[np.int64]
    firsts: NDArray[np.int64]  # where each path starts in `moves`, and then their end
    counts: _Counts

    def __init__(self, paths: list[Path]) -> None:
        self.paths, self.moves, self.counts = paths, np.fromiter(chain.from_iterable(paths), np.int64), _Counts.new()
        self.firsts = np.cumsum([0, *map(len, paths)], dtype=np.int64)

    def is_empty(self) -> bool:
        return self.counts.taken == len(self.firsts) - 1

    def next_fits(self, batches: Batches, like: Node) -> bool:
        return batches.fits_path(at(self.firsts, self.counts.taken + 1) - at(self.firsts, self.counts.taken), like)

    def descend(self, space: Space, batches: Batches, start: Node) -> Node:
        """Sets an empty stack at the next root, and gives that."""
        node = start
        batches.begin(node)
        for index in range(at(self.firsts, self.counts.taken), at(self.firsts, self.counts.taken + 1)):
            node = batches.follow(space, node, at(self.moves, index))
        self.counts.taken += 1
        return node

    def left(self) -> list[Path]:
        """From Python."""
        return self.paths[self.counts["taken"] :]
