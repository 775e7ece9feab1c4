"""Children whose estimates are put off, so that they can be asked for together."""

from hsearch.jit.structure import Record, Structure
from hsearch.model.batched import MOST_AT_ONCE
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Node, Space


class _Counts(Record):
    expansions: int
    added: int
    taken: int


class Waiting(Structure):
    """A batch of nodes, each with its place. It fills over `batch` expansions, and is then emptied in that order."""

    shelf: GrowableArray
    counts: _Counts
    batch: int

    def __init__(self, space: Space, batch: int) -> None:
        self.shelf, self.counts, self.batch = GrowableArray(space.run), _Counts.new(), int(batch)

    def has_room(self, space: Space, like: Node) -> bool:
        """For one expansion. If not, return PAUSED."""
        return self.shelf.fits(self.counts.added + space.branching, (0, like))

    def is_empty(self) -> bool:
        return self.counts.added == 0

    def is_due(self) -> bool:
        return self.counts.added > 0 and self.counts.expansions >= self.batch

    def add(self, node_id: int, node: Node, /) -> None:
        self.shelf.put(self.counts.added, (node_id, node))
        self.counts.added += 1

    def count_expansion(self) -> None:
        self.counts.expansions += self.counts.added > 0

    def end_batch(self) -> None:
        self.counts.expansions = self.batch

    def take(self, space: Space, like: Node) -> tuple[int, Node]:
        counts, index = self.counts, self.counts.taken
        if index % MOST_AT_ONCE == 0:
            for coming in range(index, min(counts.added, index + MOST_AT_ONCE)):
                space.expect_h(self.shelf.get(coming, (0, like))[1])
        counts.taken, counts.expansions = index + 1, self.batch
        if counts.taken == counts.added:
            counts.expansions = counts.added = counts.taken = 0
        return self.shelf.get(index, (0, like))
