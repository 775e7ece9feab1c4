"""The table of states for a problem in plain Python."""

import sys
from collections.abc import Hashable
from typing import Any

from hsearch.model.plain import check_state
from hsearch.model.types import Cost, Memo, Move, NodeId
from hsearch.structures.plain.space import PlainNode
from hsearch.structures.reached import CLOSED, NOWHERE, OPEN, Reached, _Counts
from hsearch.structures.space import NO_MOVE, Child, Node, Space

_BYTES_FOR_A_STATE = 200  # besides the state itself, for the memory limit


class PlainReached(Reached, counterpart=True):
    """A `Reached` on a dict.

    It has a list for each field, and no object for each state, because the garbage collector would keep visiting those.
    """

    def __init__(self, space: Space) -> None:
        self.run, self.counters, self.counts = space.run, space.counters, _Counts.new()
        self.node_ids: dict[Hashable, NodeId] = {}
        self.states: list[Any] = []
        self.costs: list[Cost] = []
        self.parents: list[NodeId] = []
        self.moves: list[Move] = []
        self.marks: list[int] = []
        self._charged = 0

    def size(self) -> int:
        return len(self.states)

    def add_root(self, space: Space, mark: int = OPEN) -> NodeId:
        start: Any = space.start  # a state is its own key
        return self.add(NOWHERE, Child(start, start, 0.0, NO_MOVE, NO_MOVE), NOWHERE, mark)

    def improve(self, child: Child, parent: NodeId) -> NodeId:
        try:
            node_id = self.node_ids.get(child.key)
        except TypeError:
            check_state(child.key)
            raise
        if node_id is None:
            new: Any = len(self.states)  # calling `NodeId` would cost time for each state
            node_id = self.node_ids[child.key] = new
            self.states.append(child.key)
            self.costs.append(child.g)
            self.parents.append(parent)
            self.moves.append(child.move)
            self.marks.append(OPEN)
            self.counters.stored += 1
        elif child.g < self.costs[node_id]:
            self.link(node_id, child, parent, OPEN)
        else:
            return NOWHERE
        return node_id

    def is_closed(self, node_id: NodeId, /) -> bool:
        return self.marks[node_id] == CLOSED

    def close(self, node_id: NodeId, space: Space, /) -> Node:
        self.marks[node_id] = CLOSED
        node: Any = PlainNode()
        node.state = node.memo = self.states[node_id]
        node.g = self.costs[node_id]
        return node

    def node(self, node_id: NodeId, space: Space, memo: Memo, /) -> Node:
        return space.node(self.states[node_id], self.costs[node_id], NO_MOVE)

    def h(self, node_id: NodeId, space: Space, /) -> Cost:
        return space.h(self.node(node_id, space, self.states[node_id]))

    def g(self, node_id: NodeId, /) -> Cost:
        return self.costs[node_id]

    def key(self, node_id: NodeId, /) -> Any:
        return self.states[node_id]

    def mark(self, node_id: NodeId, /) -> int:
        return self.marks[node_id]

    def set_mark(self, node_id: NodeId, mark: int, /) -> None:
        self.marks[node_id] = mark

    def find(self, key: Hashable) -> NodeId:
        check_state(key)
        return self.node_ids.get(key, NOWHERE)

    def add(self, vacancy: NodeId, child: Child, parent: NodeId, mark: int) -> NodeId:
        node_id = self.improve(child, parent)
        self.marks[node_id] = mark
        return node_id

    def link(self, node_id: NodeId, child: Child, parent: NodeId, mark: int, /) -> None:
        self.costs[node_id], self.parents[node_id] = child.g, parent
        self.moves[node_id], self.marks[node_id] = child.move, mark

    def prefetch_children(self, space: Space, node: Node) -> None:
        pass

    def path_to(self, node_id: NodeId, /) -> list[Move]:
        moves = []
        while self.parents[node_id] != NOWHERE:
            moves.append(self.moves[node_id])
            node_id = self.parents[node_id]
        return moves[::-1]

    def make_room(self) -> None:
        if new := len(self.states) - self._charged:
            self.run.memory.charge(new * (_BYTES_FOR_A_STATE + sys.getsizeof(self.states[-1])))
            self._charged += new
