"""The batch of `astar_batches`: children whose estimates are put off, so that they can be computed together."""

from hsearch.jit.structure import Record, Structure
from hsearch.model.batched import MOST_AT_ONCE
from hsearch.model.types import NodeId
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Node, Space


class _Counts(Record):
    expansions: int  # that have gone into this batch
    added: int
    taken: int


class WaitingChildren(Structure):
    """A queue of nodes with their node ids. It fills during `batch` expansions, and is then emptied in order.

    `like` is any node, from which the compiler takes the type.
    """

    children: GrowableArray  # of (node id, node)
    counts: _Counts
    batch: int

    def __init__(self, space: Space, batch: int) -> None:
        self.children, self.counts, self.batch = GrowableArray(space.run), _Counts.new(), int(batch)

    def has_room(self, space: Space, like: Node) -> bool:
        """Whether the children of one more expansion fit. If not, the kernel must return PAUSED."""
        return self.children.fits(self.counts.added + space.branching, (0, like))

    def is_empty(self) -> bool:
        return self.counts.added == 0

    def is_due(self) -> bool:
        """Whether the batch is complete, so that the search must `take` its children before it expands again."""
        return self.counts.added > 0 and self.counts.expansions >= self.batch

    def add(self, node_id: NodeId, node: Node, /) -> None:
        self.children.put(self.counts.added, (node_id, node))
        self.counts.added += 1

    def count_expansion(self) -> None:
        self.counts.expansions += self.counts.added > 0

    def end_batch(self) -> None:
        """Makes the batch due, though it is not full."""
        self.counts.expansions = self.batch

    def take(self, space: Space, like: Node) -> tuple[NodeId, Node]:
        """Removes and returns the oldest child. It announces the children to the heuristic, many at a time."""
        counts, index = self.counts, self.counts.taken
        if index % MOST_AT_ONCE == 0:
            for coming in range(index, min(counts.added, index + MOST_AT_ONCE)):
                space.prefetch_h(self.children.get(coming, (0, like))[1])
        counts.taken, counts.expansions = index + 1, self.batch
        if counts.taken == counts.added:
            counts.expansions = counts.added = counts.taken = 0
        return self.children.get(index, (NodeId(0), like))
