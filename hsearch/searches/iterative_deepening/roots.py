"""The roots of the subtrees in a resumable work item, in the form that a kernel can read."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at
from hsearch.jit.structure import Record, Structure
from hsearch.model.types import Move
from hsearch.searches.iterative_deepening.batch_stack import BatchStack
from hsearch.structures.space import Node, Space

Path = list[Move]


class _Counts(Record):
    taken: int  # how many roots `descend` has taken


class Roots(Structure):
    """A queue of nodes to search below, each given by the moves that lead to it from the start."""

    moves: NDArray[np.int64]
    firsts: NDArray[np.int64]  # where each path starts in `moves`, and then their end
    counts: _Counts

    def __init__(self, paths: list[Path]) -> None:
        self.paths, self.moves, self.counts = paths, np.fromiter(chain.from_iterable(paths), np.int64), _Counts.new()
        self.firsts = np.cumsum([0, *map(len, paths)], dtype=np.int64)

    def is_empty(self) -> bool:
        return self.counts.taken == len(self.firsts) - 1

    def next_fits(self, batches: BatchStack, like: Node) -> bool:
        """Whether the stack has room for the path to the next root. If not, the kernel must return PAUSED."""
        return batches.fits_path(at(self.firsts, self.counts.taken + 1) - at(self.firsts, self.counts.taken), like)

    def descend(self, space: Space, batches: BatchStack, start: Node) -> Node:
        """Takes the next root, replays its path onto an empty stack, and returns its node."""
        node = start
        batches.begin(node)
        for index in range(at(self.firsts, self.counts.taken), at(self.firsts, self.counts.taken + 1)):
            node = batches.follow(space, node, at(self.moves, index))
        self.counts.taken += 1
        return node

    # Called from Python

    def left(self) -> list[Path]:
        """Returns the paths of the roots that have not been taken."""
        return self.paths[self.counts["taken"] :]
