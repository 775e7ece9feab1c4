"""The open list: places by priority, with ties in order of arrival or against it.

Small whole priorities go into buckets, each a linked list. All others go into a binary heap,
except that with the newest first, ties with the last one taken skip the heap and wait in bucket 0.
"""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import Counters
from hsearch.jit.intrinsics import at, set_at
from hsearch.jit.structure import Fields, Record, Structure
from hsearch.structures.space import Space

_BUCKETS = 1 << 12
_LINK = np.dtype((Fields, [("node_id", np.int32), ("next", np.int32)]), align=True)
_ENTRY = np.dtype((Fields, [("rank", np.int64), ("turn", np.int32), ("node_id", np.int32)]), align=True)


class _Counts(Record):
    linked: int
    links_used: int
    free: int  # the first link of a list of spare ones
    lowest: int  # no bucket below this holds anything
    heaped: int
    turns: int
    level: int  # the rank of those that have skipped the heap


class Frontier(Structure):
    """A priority queue of places. A place may be in it several times, and a negative priority counts as 0."""

    integer_valued: Final[bool]
    newest_first: Final[bool]
    ties_skip: Final[bool]
    counts: _Counts
    ends: NDArray[np.int32]  # each bucket's first and last link; link 0 is none
    links: NDArray[Any]
    heap: NDArray[Any]
    counters: Counters
    margin: int  # room for one expansion

    def __init__(self, space: Space, newest_first: bool = True, integer_valued: bool | None = None) -> None:
        """`whole` says whether the priorities are whole numbers; by default, whether every f is."""
        self.run: Run = space.run
        self.integer_valued, self.newest_first = (
            space.integer_valued if integer_valued is None else integer_valued,
            newest_first,
        )
        self.ties_skip = newest_first and not self.integer_valued
        self.counters, self.counts, self.margin = space.counters, _Counts.new(), self.run.branching + 2
        self.ends = np.zeros(2 * _BUCKETS, np.int32)
        self.links = self.run.memory.first(1024 + self.margin, _LINK)
        self.heap = self.run.memory.first(1024 + self.margin, _ENTRY)

    def size(self) -> int:
        return self.counts.linked + self.counts.heaped

    def is_empty(self) -> bool:
        return self.counts.linked + self.counts.heaped == 0

    def push(self, node_id: int, priority: float, /) -> None:
        if self.integer_valued:
            if priority < _BUCKETS:
                return self._link(max(int(priority), 0), node_id)
        elif self.ties_skip and _rank(priority) == self.counts.level:
            return self._link(0, node_id)
        counts = self.counts
        self._watch(counts.heaped, len(self.heap))
        counts.turns += -1 if self.newest_first else 1
        self._sift_up(counts.heaped, _rank(priority), counts.turns, node_id)
        counts.heaped += 1

    def pop(self) -> int:
        """Takes out the first place. It must not be empty."""
        if self._buckets_lead():
            return self._unlink()
        if self.ties_skip and not self.counts.linked:
            self.counts.level = self.heap[0].rank
        return self._take_top()

    def least(self) -> float:
        """The priority of the first place."""
        if self.integer_valued:
            return self._lowest_bucket() if self.counts.linked else int(_priority(self.heap[0].rank))
        return _priority(self.counts.level if self._buckets_lead() else self.heap[0].rank)

    def first(self) -> int:
        """The place that `pop` would give."""
        if self._buckets_lead():
            return int(self.links[np.uintp(at(self.ends, 2 * self._lowest_bucket()))].node_id)
        return int(self.heap[0].node_id)

    def clear(self) -> None:
        """From Python."""
        self.counts, self.ends[:] = _Counts.new(), 0

    def make_room(self) -> None:
        self.links = self.run.memory.with_room(self.links, int(self.counts["links_used"]) + self.margin + 1)
        self.heap = self.run.memory.with_room(self.heap, int(self.counts["heaped"]) + self.margin + 1)

    def _watch(self, used: int, length: int) -> None:
        if used + self.margin >= length:
            self.counters.pause = 0
            if used + 2 > length:
                raise IndexError("too many places were pushed without asking goes_on")

    def _buckets_lead(self) -> bool:
        counts = self.counts
        if self.ties_skip:
            return counts.linked > 0 and not (counts.heaped > 0 and self.heap[0].rank < counts.level)
        return counts.linked > 0

    # Buckets

    def _link(self, bucket: int, node_id: int) -> None:
        counts = self.counts
        link = counts.free
        if link:
            counts.free = self.links[np.uintp(link)].next
        else:
            self._watch(counts.links_used, len(self.links))
            link = counts.links_used = counts.links_used + 1
        first, entry = at(self.ends, 2 * bucket), self.links[np.uintp(link)]
        entry.node_id, entry.next = node_id, first if self.newest_first else 0
        if self.newest_first or not first:
            set_at(self.ends, 2 * bucket, link)
        else:
            self.links[np.uintp(at(self.ends, 2 * bucket + 1))].next = link
        if not self.newest_first:
            set_at(self.ends, 2 * bucket + 1, link)
        counts.linked += 1
        counts.lowest = min(counts.lowest, bucket)

    def _lowest_bucket(self) -> int:
        bucket = self.counts.lowest
        while not at(self.ends, 2 * bucket):
            bucket += 1
        self.counts.lowest = bucket
        return bucket

    def _unlink(self) -> int:
        bucket = self._lowest_bucket()
        link = at(self.ends, 2 * bucket)
        entry = self.links[np.uintp(link)]
        set_at(self.ends, 2 * bucket, entry.next)
        entry.next, self.counts.free = self.counts.free, link
        self.counts.linked -= 1
        return int(entry.node_id)

    # The heap

    def _sift_up(self, hole: int, rank: int, turn: int, node_id: int) -> None:
        heap = self.heap
        while hole and _precedes(rank, turn, heap[np.uintp((hole - 1) >> 1)]):
            heap[np.uintp(hole)] = heap[np.uintp((hole - 1) >> 1)]
            hole = (hole - 1) >> 1
        entry = heap[np.uintp(hole)]
        entry.rank, entry.turn, entry.node_id = rank, turn, node_id

    def _take_top(self) -> int:
        heap, size = self.heap, self.counts.heaped - 1
        node_id, self.counts.heaped = int(heap[0].node_id), size
        # The hole sinks to a leaf without a branch to mispredict; the last entry then rises from there.
        hole = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            right = heap[np.uintp(child + 1)]
            child += _precedes(right.rank, right.turn, heap[np.uintp(child)])
            heap[np.uintp(hole)] = heap[np.uintp(child)]
            hole = child
        last = heap[np.uintp(size)]
        self._sift_up(hole, last.rank, last.turn + 0, last.node_id + 0)
        return node_id


def _rank(priority: float) -> Any:
    """The float's bits, which sort as it does and compare faster."""
    return np.float64(max(priority, 0)).view(np.int64)


def _priority(rank: int) -> Any:
    return np.int64(rank).view(np.float64)


def _precedes(rank: int, turn: int, other: Any) -> bool:
    return rank < other.rank + (np.int32(turn) < other.turn)
