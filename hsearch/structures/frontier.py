"""The open list of a best-first search.

Small integer priorities go into a bucket queue, in which each bucket is a linked list. All other priorities go into a
binary heap. There is one shortcut for real-valued priorities: if the newest go first, an entry that ties with the one
last taken from the heap skips the heap, and waits in bucket 0.
"""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import Counters
from hsearch.jit.intrinsics import at, set_at
from hsearch.jit.structure import Fields, Record, Structure
from hsearch.model.types import NodeId
from hsearch.structures.space import Space

_BUCKETS = 1 << 12
_LINK = np.dtype((Fields, [("node_id", np.int32), ("next", np.int32)]), align=True)
_ENTRY = np.dtype((Fields, [("rank", np.int64), ("arrival", np.int32), ("node_id", np.int32)]), align=True)


class _Counts(Record):
    in_buckets: int  # how many entries the buckets hold
    links_used: int  # the highest link that has ever been handed out
    first_free: int  # the head of the list of links that can be used again
    lowest_bucket: int  # no bucket below this holds anything
    in_heap: int
    arrivals: int  # numbers the heap's entries to break ties; it counts down if the newest go first
    tie_rank: int  # the rank of the entries that have skipped the heap


class Frontier(Structure):
    """A priority queue of node ids. The least priority comes out first, and a negative one counts as 0.

    There is no decrease-key. A search pushes a node id again with its new priority, and skips the stale entry when that
    comes out.
    """

    integer_valued: Final[bool]
    newest_first: Final[bool]
    ties_skip_heap: Final[bool]
    counts: _Counts
    bucket_ends: NDArray[np.int32]  # each bucket's first and last link, or 0 if it has none
    links: NDArray[Any]  # of _LINK
    heap: NDArray[Any]  # of _ENTRY
    counters: Counters
    margin: int  # the free entries that one expansion may need

    _needs_rewriting = True

    def __init__(self, space: Space, newest_first: bool = True, integer_valued: bool | None = None) -> None:
        """Makes an empty queue, which breaks ties last in, first out if `newest_first`, and otherwise in order.

        `integer_valued` says whether every priority is an integer. By default it is true if every f is.
        """
        self.run: Run = space.run
        self.integer_valued = space.integer_valued if integer_valued is None else integer_valued
        self.newest_first = newest_first
        self.ties_skip_heap = newest_first and not self.integer_valued
        self.counters, self.counts, self.margin = space.counters, _Counts.new(), self.run.branching + 2
        self.bucket_ends = np.zeros(2 * _BUCKETS, np.int32)
        self.links = self.run.memory.first(1024 + self.margin, _LINK)
        self.heap = self.run.memory.first(1024 + self.margin, _ENTRY)

    def size(self) -> int:
        return self.counts.in_buckets + self.counts.in_heap

    def is_empty(self) -> bool:
        return self.counts.in_buckets + self.counts.in_heap == 0

    def push(self, node_id: NodeId, priority: float, /) -> None:
        if self.integer_valued:
            if priority < _BUCKETS:
                return self._push_to_bucket(max(int(priority), 0), node_id)
        elif self.ties_skip_heap and _rank(priority) == self.counts.tie_rank:
            return self._push_to_bucket(0, node_id)
        counts = self.counts
        self._pause_if_nearly_full(counts.in_heap, len(self.heap))
        counts.arrivals += -1 if self.newest_first else 1
        self._sift_up(counts.in_heap, _rank(priority), counts.arrivals, node_id)
        counts.in_heap += 1

    def pop(self) -> NodeId:
        """Removes and returns the first node id. The queue must not be empty."""
        if self._first_is_in_bucket():
            return self._pop_from_buckets()
        if self.ties_skip_heap and not self.counts.in_buckets:
            self.counts.tie_rank = self.heap[0].rank
        return self._pop_from_heap()

    def least(self) -> float:
        """Returns the priority of the first node id."""
        if self.integer_valued:
            return self._lowest_bucket() if self.counts.in_buckets else int(_priority(self.heap[0].rank))
        return _priority(self.counts.tie_rank if self._first_is_in_bucket() else self.heap[0].rank)

    def first(self) -> NodeId:
        """Returns the node id that `pop` would, and leaves it in the queue."""
        if self._first_is_in_bucket():
            return NodeId(self.links[np.uintp(at(self.bucket_ends, 2 * self._lowest_bucket()))].node_id)
        return NodeId(self.heap[0].node_id)

    # Called from Python

    def clear(self) -> None:
        self.counts, self.bucket_ends[:] = _Counts.new(), 0

    def make_room(self) -> None:
        self.links = self.run.memory.with_room(self.links, int(self.counts["links_used"]) + self.margin + 1)
        self.heap = self.run.memory.with_room(self.heap, int(self.counts["in_heap"]) + self.margin + 1)

    # Shared by the buckets and the heap

    def _pause_if_nearly_full(self, used: int, length: int) -> None:
        """Ends the slice if another expansion might not fit in an array, so that `make_room` can enlarge it."""
        if used + self.margin >= length:
            self.counters.pause = 0
            if used + 2 > length:
                raise IndexError("too many node ids were pushed without asking goes_on")

    def _first_is_in_bucket(self) -> bool:
        counts = self.counts
        if self.ties_skip_heap:
            return counts.in_buckets > 0 and not (counts.in_heap > 0 and self.heap[0].rank < counts.tie_rank)
        return counts.in_buckets > 0

    # Buckets

    def _push_to_bucket(self, bucket: int, node_id: NodeId) -> None:
        counts = self.counts
        link = counts.first_free
        if link:
            counts.first_free = self.links[np.uintp(link)].next
        else:
            self._pause_if_nearly_full(counts.links_used, len(self.links))
            link = counts.links_used = counts.links_used + 1
        first, entry = at(self.bucket_ends, 2 * bucket), self.links[np.uintp(link)]
        entry.node_id, entry.next = node_id, first if self.newest_first else 0
        if self.newest_first or not first:
            set_at(self.bucket_ends, 2 * bucket, link)
        else:
            self.links[np.uintp(at(self.bucket_ends, 2 * bucket + 1))].next = link
        if not self.newest_first:
            set_at(self.bucket_ends, 2 * bucket + 1, link)
        counts.in_buckets += 1
        counts.lowest_bucket = min(counts.lowest_bucket, bucket)

    def _lowest_bucket(self) -> int:
        bucket = self.counts.lowest_bucket
        while not at(self.bucket_ends, 2 * bucket):
            bucket += 1
        self.counts.lowest_bucket = bucket
        return bucket

    def _pop_from_buckets(self) -> NodeId:
        bucket = self._lowest_bucket()
        link = at(self.bucket_ends, 2 * bucket)
        entry = self.links[np.uintp(link)]
        set_at(self.bucket_ends, 2 * bucket, entry.next)
        entry.next, self.counts.first_free = self.counts.first_free, link
        self.counts.in_buckets -= 1
        return NodeId(entry.node_id)

    # The heap

    def _sift_up(self, hole: int, rank: int, arrival: int, node_id: NodeId) -> None:
        heap = self.heap
        while hole and _precedes(rank, arrival, heap[np.uintp((hole - 1) >> 1)]):
            heap[np.uintp(hole)] = heap[np.uintp((hole - 1) >> 1)]
            hole = (hole - 1) >> 1
        entry = heap[np.uintp(hole)]
        entry.rank, entry.arrival, entry.node_id = rank, arrival, node_id

    def _pop_from_heap(self) -> NodeId:
        heap, size = self.heap, self.counts.in_heap - 1
        node_id, self.counts.in_heap = NodeId(heap[0].node_id), size
        # The hole sinks all the way to a leaf, which needs no unpredictable branch. The last entry rises from there.
        hole = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            right = heap[np.uintp(child + 1)]
            child += _precedes(right.rank, right.arrival, heap[np.uintp(child)])
            heap[np.uintp(hole)] = heap[np.uintp(child)]
            hole = child
        last = heap[np.uintp(size)]
        self._sift_up(hole, last.rank, last.arrival + 0, last.node_id + 0)
        return node_id


def _rank(priority: float) -> Any:
    """Returns the bits of a priority as an integer. Ranks sort as the floats do, and are faster to compare."""
    return np.float64(max(priority, 0)).view(np.int64)


def _priority(rank: int) -> Any:
    """The inverse of `_rank`."""
    return np.int64(rank).view(np.float64)


def _precedes(rank: int, arrival: int, other: Any) -> bool:
    """Whether an entry comes before `other` in the heap: by rank and then by arrival, in one comparison."""
    return rank < other.rank + (np.int32(arrival) < other.arrival)
