"""The open list on `heapq`."""

from heapq import heappop, heappush
from itertools import count

from hsearch.structures.frontier import Frontier
from hsearch.structures.space import Space

_BYTES_FOR_AN_ENTRY = 130


class PlainFrontier(Frontier, counterpart=True):
    def __init__(self, space: Space, newest_first: bool = True, integer_valued: bool | None = None) -> None:
        self.run, self.entries, self._charged = space.run, list[tuple[float, int, int]](), 0
        self._turns = count(0, -1 if newest_first else 1)

    def size(self) -> int:
        return len(self.entries)

    def is_empty(self) -> bool:
        return not self.entries

    def push(self, node_id: int, priority: float, /) -> None:
        heappush(self.entries, (priority, next(self._turns), node_id))

    def pop(self) -> int:
        return heappop(self.entries)[2]

    def least(self) -> float:
        return self.entries[0][0]

    def first(self) -> int:
        return self.entries[0][2]

    def clear(self) -> None:
        self.entries.clear()

    def make_room(self) -> None:
        self.run.memory.charge((len(self.entries) - self._charged) * _BYTES_FOR_AN_ENTRY)
        self._charged = len(self.entries)
