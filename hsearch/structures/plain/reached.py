"""Tables of states on a `dict`."""

import sys
from typing import Any

from hsearch.model.plain import check_state
from hsearch.structures.plain.space import PlainNode
from hsearch.structures.reached import CLOSED, NOWHERE, OPEN, Reached, _Counts
from hsearch.structures.space import NO_MOVE, Child, Node, Space

_BYTES_FOR_A_STATE = 200  # besides the state itself, for the memory limit


class PlainReached(Reached, counterpart=True):
    """A list for each field, since the garbage collector would keep visiting an object for each state."""

    def __init__(self, space: Space) -> None:
        self.run, self.counters, self.counts = space.run, space.counters, _Counts.new()
        self.node_ids: dict[Any, int] = {}
        self.states: list[Any] = []
        self.costs: list[float] = []
        self.parents: list[int] = []
        self.moves: list[int] = []
        self.marks: list[int] = []
        self._charged = 0

    def size(self) -> int:
        return len(self.states)

    def add_root(self, space: Space, mark: int = OPEN) -> int:
        return self.add(NOWHERE, Child(space.start, space.start, 0.0, NO_MOVE, NO_MOVE), NOWHERE, mark)

    def improve(self, child: Child, parent: int) -> int:
        try:
            node_id = self.node_ids.get(child.key)
        except TypeError:
            check_state(child.key)
            raise
        if node_id is None:
            node_id = self.node_ids[child.key] = len(self.states)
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

    def is_closed(self, node_id: int, /) -> bool:
        return self.marks[node_id] == CLOSED

    def close(self, node_id: int, space: Space, /) -> Node:
        self.marks[node_id] = CLOSED
        node: Any = PlainNode()
        node.state = node.memo = self.states[node_id]
        node.g = self.costs[node_id]
        return node

    def node(self, node_id: int, space: Space, memo: Any, /) -> Node:
        return space.node(self.states[node_id], self.costs[node_id], NO_MOVE)

    def h(self, node_id: int, space: Space, /) -> float:
        return space.h(self.node(node_id, space, None))

    def g(self, node_id: int, /) -> float:
        return self.costs[node_id]

    def key(self, node_id: int, /) -> Any:
        return self.states[node_id]

    def mark(self, node_id: int, /) -> int:
        return self.marks[node_id]

    def set_mark(self, node_id: int, mark: int, /) -> None:
        self.marks[node_id] = mark

    def find(self, key: Any) -> int:
        check_state(key)
        return self.node_ids.get(key, NOWHERE)

    def add(self, vacancy: int, child: Child, parent: int, mark: int) -> int:
        node_id = self.improve(child, parent)
        self.marks[node_id] = mark
        return node_id

    def link(self, node_id: int, child: Child, parent: int, mark: int, /) -> None:
        self.costs[node_id], self.parents[node_id], self.moves[node_id], self.marks[node_id] = (
            child.g,
            parent,
            child.move,
            mark,
        )

    def expect_children(self, space: Space, node: Node) -> None:
        pass

    def path_to(self, node_id: int, /) -> list[int]:
        moves = []
        while self.parents[node_id] != NOWHERE:
            moves.append(self.moves[node_id])
            node_id = self.parents[node_id]
        return moves[::-1]

    def make_room(self) -> None:
        if new := len(self.states) - self._charged:
            self.run.memory.charge(new * (_BYTES_FOR_A_STATE + sys.getsizeof(self.states[-1])))
            self._charged += new
