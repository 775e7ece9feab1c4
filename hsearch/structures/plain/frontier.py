"""The open list for kernels that run as Python."""

from heapq import heappop, heappush
from itertools import count

from hsearch.jit.modes import Mode
from hsearch.model.types import NodeId
from hsearch.structures.frontier import _BUCKETS, Frontier
from hsearch.structures.space import Space

_BYTES_FOR_AN_ENTRY = 130  # an estimate, for the memory limit


class HeapFrontier(Frontier, counterpart=Mode.INTERPRETED):
    """A `Frontier` on `heapq`, with the same order."""

    def __init__(self, space: Space, newest_first: bool = True, integer_valued: bool | None = None) -> None:
        self.run, self.entries, self._charged = space.run, list[tuple[float, int, NodeId]](), 0
        self._arrivals = count(0, -1 if newest_first else 1)
        self._is_whole = space.integer_valued if integer_valued is None else integer_valued

    def size(self) -> int:
        return len(self.entries)

    def is_empty(self) -> bool:
        return not self.entries

    def push(self, node_id: NodeId, priority: float, /) -> None:
        rank = int(priority) if self._is_whole and priority < _BUCKETS else float(priority)
        heappush(self.entries, (0 if rank < 0 else rank, next(self._arrivals), node_id))

    def pop(self) -> NodeId:
        return heappop(self.entries)[2]

    def least(self) -> float:
        return int(self.entries[0][0]) if self._is_whole else self.entries[0][0]

    def first(self) -> NodeId:
        return self.entries[0][2]

    def clear(self) -> None:
        self.entries.clear()

    def make_room(self) -> None:
        self.run.memory.charge((len(self.entries) - self._charged) * _BYTES_FOR_AN_ENTRY)
        self._charged = len(self.entries)


class PlainFrontier(HeapFrontier, counterpart=True):
    """A `HeapFrontier` that takes each priority as it is, even a negative one."""

    def push(self, node_id: NodeId, priority: float, /) -> None:
        heappush(self.entries, (priority, next(self._arrivals), node_id))

    def least(self) -> float:
        return self.entries[0][0]
