"""The released functions on an open list, in terms of `structures.Frontier`."""

from typing import Any

import attrs
import numpy as np

from hsearch import structures
from hsearch.engine.run import Run
from hsearch.engine.slices import Counters
from hsearch.jit import Bundle, Kernel
from hsearch.jit.structure import native_class


class _OnArrays(structures.Frontier):
    """A subclass has no counterpart, so it keeps its arrays when it is interpreted."""


class Frontier:
    def __init__(self, run: Run) -> None:
        self._frontier = _OnArrays(structures.Space(run))
        self._frontier.counters = Counters.new()  # these kernels ask `has_room`, and expect no other pause

    def arrays(self) -> Any:
        """The arrays for the next slice, with room to go on."""
        self._frontier.make_room()
        return self._frontier.native()


@attrs.frozen
class Queue(Bundle):
    push: Kernel  # (frontier, priority, node)
    pop: Kernel  # (frontier) -> the first node
    least: Kernel  # (frontier) -> its priority


def is_empty(frontier: Any) -> bool:
    return frontier.is_empty()


def has_room(frontier: Any, more: int) -> bool:
    counts = frontier.counts
    return counts.in_buckets + more < len(frontier.links) and counts.in_heap + more < len(frontier.heap)


def queue(number: Any, newest_first: bool) -> Queue:
    """The kernels for priorities of the type `number`. Each sees the same arrays as a frontier of that kind."""
    whole = number is np.int64
    kind = native_class(structures.Frontier, whole, bool(newest_first), bool(newest_first) and not whole)

    def push(frontier: Any, priority: float, node: int) -> None:
        kind(*frontier).push(node, priority)

    def pop(frontier: Any) -> int:
        return kind(*frontier).pop()

    def least(frontier: Any) -> float:
        return kind(*frontier).least()

    return Queue(push, pop, least)
