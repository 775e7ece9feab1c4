"""The table of states for kernels that run as Python."""

import sys
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.modes import Mode
from hsearch.jit.trial import change_over
from hsearch.model.plain import check_state
from hsearch.model.types import Cost, Key, Memo, Move, NodeId
from hsearch.structures.plain.space import PlainNode
from hsearch.structures.reached import CLOSED, NOWHERE, OPEN, Reached, _Counts, _entry_dtype, run_of
from hsearch.structures.space import NO_MOVE, Child, Node, Space

_BYTES_FOR_A_STATE = 200  # besides the state itself, for the memory limit
_COLUMNS = {"key": "states", "g": "costs", "parent": "parents", "move": "moves", "back": "backs", "mark": "marks"}


class _Row:
    """One state's items in a `DictReached`, under the names that they have in `Reached.entry`."""

    def __init__(self, reached: "DictReached", node_id: NodeId) -> None:
        vars(self).update(reached=reached, node_id=node_id)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.reached, _COLUMNS.get(name, name))[self.node_id]

    def __setattr__(self, name: str, value: Any) -> None:
        getattr(self.reached, _COLUMNS[name])[self.node_id] = value


class DictReached(Reached, counterpart=Mode.INTERPRETED):
    """A `Reached` on a dict.

    It has a list for each field, and no object for each state, because the garbage collector would keep visiting those.
    """

    def __init__(self, space: Space) -> None:
        self.run, self.counters, self.counts = run_of(space), space.counters, _Counts.new()
        self.node_ids: dict[Hashable, NodeId] = {}
        self.states: list[Any] = []
        self.costs: list[Cost] = []
        self.parents: list[NodeId] = []
        self.moves: list[Move] = []
        self.backs: list[Move] = []
        self.marks: list[int] = []
        self.any_key, self._unit_costs, self._charged = space.start, space.unit_costs, 0

    def size(self) -> int:
        return len(self.states)

    def add_root(self, space: Space, mark: int = OPEN) -> NodeId:
        start: Any = space.start  # `add` reads only the key
        return self.add(NOWHERE, Child(start, start, 0 if self._unit_costs else 0.0, NO_MOVE, NO_MOVE), NOWHERE, mark)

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
            self.backs.append(child.back)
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
        state = space.rules.unpack(space.data, self.states[node_id])
        return space.node(state, self.costs[node_id], self.backs[node_id])

    def node(self, node_id: NodeId, space: Space, memo: Memo, /) -> Node:
        state = space.rules.unpack(space.data, self.states[node_id])
        return Node(state, memo, self.costs[node_id], self.backs[node_id])

    def g(self, node_id: NodeId, /) -> Cost:
        return self.costs[node_id]

    def key(self, node_id: NodeId, /) -> Any:
        return self.states[node_id]

    def mark(self, node_id: NodeId, /) -> int:
        return self.marks[node_id]

    def set_mark(self, node_id: NodeId, mark: int, /) -> None:
        self.marks[node_id] = mark

    def entry(self, node_id: NodeId, /) -> Any:
        return _Row(self, node_id)

    def find(self, key: Key) -> NodeId:
        return self.node_ids.get(key, NOWHERE)

    def add(self, vacancy: NodeId, child: Child, parent: NodeId, mark: int) -> NodeId:
        node_id = self.improve(child, parent)
        self.marks[node_id] = mark
        return node_id

    def insert(self, vacancy: NodeId, key: Key) -> NodeId:
        self.counters.stored -= 1  # which `add` counts, and this must not
        return self.add(vacancy, Child(key, key, 0, NO_MOVE, NO_MOVE), NOWHERE, OPEN)  # type: ignore[arg-type]

    def link(self, node_id: NodeId, child: Child, parent: NodeId, mark: int, /) -> None:
        self.costs[node_id], self.parents[node_id], self.marks[node_id] = child.g, parent, mark
        self.moves[node_id], self.backs[node_id] = child.move, child.back

    def prefetch_children(self, space: Space, node: Node) -> None:
        pass

    @property
    def entries(self) -> NDArray[Any]:  # type: ignore[override]
        """A copy of the table as an array. A search that may write to it must run compiled."""
        change_over()
        rows = zip(*(getattr(self, column) for column in _COLUMNS.values()), strict=True)
        return np.array(list(rows), _entry_dtype(len(self.any_key), self._unit_costs, self.run.branching < 128))

    def make_room(self) -> None:
        if new := len(self.states) - self._charged:
            self.run.memory.charge(new * (_BYTES_FOR_A_STATE + sys.getsizeof(self.states[-1])))
            self._charged += new

    def _way_back(self, node_id: NodeId, field: str) -> list[Move]:
        column, way = getattr(self, _COLUMNS[field]), []
        while self.parents[node_id] != NOWHERE:
            way.append(column[node_id])
            node_id = self.parents[node_id]
        return way


class PlainReached(DictReached, counterpart=True):
    """A `DictReached` for a problem in plain Python, where a state is its own key and its own memo."""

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

    def find(self, key: Hashable) -> NodeId:
        check_state(key)
        return self.node_ids.get(key, NOWHERE)
