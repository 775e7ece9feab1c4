"""The table of the states that a search has reached, open or closed."""

from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import FOUND, Counters
from hsearch.engine.status import Status, Stop
from hsearch.jit.intrinsics import at, converted, load, prefetch, set_at, store
from hsearch.jit.structure import Fields, Record, Structure
from hsearch.model.types import Cost, Key, Memo, Move, NodeId
from hsearch.structures.hashing import slot_of
from hsearch.structures.space import NO_MOVE, Child, Node, Space
from hsearch.support.errors import PluginError

NOWHERE = NodeId(-1)  # stands for no node, such as the root's parent
OPEN, CLOSED = 0, 1

_MAX_STATES = 2**31 - 2**20  # a node id is stored in 32 bits
_CACHED_SLOTS = 1 << 16  # an index up to this size stays in the processor's cache, and needs no prefetching
_REHASH_SLICE = 1 << 18  # the states that are rehashed between two checks of the limits


class _Counts(Record):
    states: int
    goal: NodeId


class _Entry(Protocol):
    """What the table holds for one state. `_entry_dtype` gives its layout in memory."""

    key: NDArray[np.int64]
    g: Cost
    parent: NodeId
    move: Move  # from the parent
    back: Move  # to the parent
    mark: int


class Reached(Structure):
    """A hash table of states, with the cheapest known path to each.

    Each state has a node id, which counts up from 0 in order of arrival and never changes. Node ids index `entries`,
    and `slots` is a hash index over them, with linear probing. An empty slot is 0. In any other, the low bits hold a
    node id plus one, and the high bits hold a part of the hash, so that a lookup seldom reads the entry of another key.
    """

    entries: NDArray[Any]
    slots: NDArray[np.uint32]
    counts: _Counts
    counters: Counters
    nearly_full: int  # with more states than this, one expansion might not fit
    any_key: Key  # only its type matters, which tells `load` how many words a key has

    _needs_rewriting = True

    def __init__(self, space: Space) -> None:
        self.run = run_of(space)
        self.counters, self.counts, self.any_key = space.counters, _Counts.new(), space.start
        layout = _entry_dtype(len(space.start), space.unit_costs, space.branching < 128)
        self.entries = self.run.memory.first(1024 + self.run.branching, layout)
        self.slots = self.run.memory.zeros(1 << (2 * len(self.entries) - 1).bit_length(), np.uint32)
        self.nearly_full = 0

    def size(self) -> int:
        return self.counts.states

    def add_root(self, space: Space, mark: int = OPEN) -> NodeId:
        """Adds the start of the space, and returns its node id."""
        root = Child(None, space.start, 0, NO_MOVE, NO_MOVE)  # type: ignore[arg-type]  # `add` reads no state
        return self.add(self.find(space.start), root, NOWHERE, mark)

    def improve(self, child: Child, parent: NodeId) -> NodeId:
        """Records and opens a child that is new, or is now reached more cheaply, and returns its node id.

        A closed state is reopened. If the known path is at least as cheap, nothing changes, and it returns NOWHERE.
        """
        node_id = self.find(child.key)
        if node_id < 0:
            return self.add(node_id, child, parent, OPEN)
        if child.g >= self.entry(node_id).g:
            return NOWHERE
        self.link(node_id, child, parent, OPEN)
        return node_id

    def discover(self, child: Child, parent: NodeId) -> NodeId:
        """Like `improve`, but keeps the first path to each state: it returns NOWHERE unless the child is new."""
        node_id = self.find(child.key)
        return self.add(node_id, child, parent, OPEN) if node_id < 0 else NOWHERE

    def is_closed(self, node_id: NodeId, /) -> bool:
        return self.entry(node_id).mark == CLOSED

    def close(self, node_id: NodeId, space: Space, /) -> Node:
        """Marks a state as expanded, and returns it as a node, with its memo computed from scratch."""
        self.entry(node_id).mark = CLOSED
        node = self.node(node_id, space, None)  # type: ignore[arg-type]  # the next line computes the memo
        return space.node(node.state, node.g, node.back)

    def node(self, node_id: NodeId, space: Space, memo: Memo, /) -> Node:
        """Returns a state that is about to be expanded as a node, with a memo that the search has kept."""
        state = space.rules.unpack(space.data, self.key(node_id))
        node = Node(state, memo, self.g(node_id), converted(self.entry(node_id).back, node_id))
        self.prefetch_children(space, node)
        return node

    def h(self, node_id: NodeId, space: Space, /) -> Cost:
        """Returns a state's estimate, computed from scratch."""
        return space.h(space.node(space.rules.unpack(space.data, self.key(node_id)), self.g(node_id), NO_MOVE))

    def found(self, node_id: NodeId, /) -> int:
        """Records the goal for `solution`, and returns FOUND for the kernel to return."""
        self.counts.goal = node_id
        return FOUND

    def g(self, node_id: NodeId, /) -> Cost:
        return self.entry(node_id).g + 0  # the addition widens it to 64 bits

    def key(self, node_id: NodeId, /) -> Key:
        return load(self.entry(node_id).key, 0, self.any_key)

    def mark(self, node_id: NodeId, /) -> int:
        """Returns a state's mark: OPEN, CLOSED, or a small number to which the search gives its own meaning."""
        return self.entry(node_id).mark + 0

    def set_mark(self, node_id: NodeId, mark: int, /) -> None:
        self.entry(node_id).mark = mark

    def entry(self, node_id: NodeId, /) -> _Entry:
        """Returns a state's record, with the fields `key`, `g`, `parent`, `move`, `back` and `mark`."""
        return self.entries[np.uintp(node_id)]

    def find(self, key: Key) -> NodeId:
        """Returns the key's node id, or a negative number if it is not in the table.

        That number is the `vacancy` that `add` takes. It encodes the empty slot, which saves a second lookup.
        """
        mask, (slot, tag) = len(self.slots) - 1, slot_of(key, len(self.slots))
        while held := at(self.slots, slot):
            if held & ~mask == tag and self.key((held & mask) - 1) == key:
                return (held & mask) - 1
            slot = (slot + 1) & mask
        return NodeId(~slot)

    def add(self, vacancy: NodeId, child: Child, parent: NodeId, mark: int) -> NodeId:
        """Adds a child for which `find` has just returned `vacancy`, and returns its node id."""
        if self.counts.states >= self.nearly_full:
            self.counters.pause = 0
            if self.counts.states >= len(self.entries):
                raise IndexError("too many states were added without asking goes_on")
        self.counters.stored += 1
        node_id = self.insert(vacancy, child.key)
        self.link(node_id, child, parent, mark)
        return node_id

    def insert(self, vacancy: NodeId, key: Key) -> NodeId:
        """The first half of `add`: stores only the key, and neither counts it nor checks for room."""
        node_id = NodeId(self.counts.states)
        self.counts.states = node_id + 1
        set_at(self.slots, ~vacancy, slot_of(key, len(self.slots))[1] | (node_id + 1))
        store(self.entry(node_id).key, 0, key, key)
        return node_id

    def link(self, node_id: NodeId, child: Child, parent: NodeId, mark: int, /) -> None:
        """The second half of `add`: sets a state's g, parent, moves and mark, in place of any that it had."""
        entry = self.entry(node_id)
        entry.g, entry.parent, entry.move, entry.back, entry.mark = child.g, parent, child.move, child.back, mark

    def prefetch_children(self, space: Space, node: Node) -> None:
        """Starts to load the slot that `find` will read for each child, so that their cache misses overlap."""
        if len(self.slots) > _CACHED_SLOTS:
            for move in range(space.move_count(node)):
                if space.allows(node, move):
                    prefetch(self.slots, slot_of(space.child(node, move).key, len(self.slots))[0])

    # Called from Python

    def solution(self) -> list[Move]:
        """Returns the moves from the root to the goal that was passed to `found`."""
        return self.path_to(self.counts["goal"])

    def path_to(self, node_id: NodeId, /) -> list[Move]:
        """Returns the moves from the root to a state."""
        return self._way_back(node_id, "move")[::-1]

    def path_from(self, node_id: NodeId, /) -> list[Move]:
        """Returns the moves from a state back to the root. The rules must have a `reverse`."""
        return self._way_back(node_id, "back")

    def make_room(self) -> None:
        margin = self.run.branching + 2
        needed = self.counts["states"] + margin + 1
        if needed > _MAX_STATES:
            raise Stop(Status.MEMORY_LIMIT, f"a search can hold at most {_MAX_STATES:,} states")
        self.entries = self.run.memory.with_room(self.entries, needed)
        if 4 * needed > 3 * len(self.slots):
            self._enlarge_index()
        self.nearly_full = min(len(self.entries), 3 * len(self.slots) // 4) - margin

    def _way_back(self, node_id: NodeId, field: str) -> list[Move]:
        """Returns one field of each entry on the way from a state up to the root, without the root's own."""
        parent_of, node_ids = self.entries["parent"].item, []
        while node_id != NOWHERE:
            node_ids.append(node_id)
            node_id = parent_of(node_id)
        return self.entries[field][node_ids[:-1]].tolist()

    def _enlarge_index(self) -> None:
        run, states = self.run, int(self.counts["states"])
        size = len(self.slots) * (4 if len(self.slots) < 1 << 22 else 2)
        run.memory.release(self.slots)
        del self.slots  # the new index is built from the entries, so the two indexes never take memory at once
        self.slots = run.memory.zeros(size, np.uint32)
        for first in range(0, states, _REHASH_SLICE):
            run.check()
            run.prepare(rehash)(self.native(), first, min(first + _REHASH_SLICE, states))


def run_of(space: Space) -> Run:
    """Returns the run of what was passed to `Reached`, where users often pass the run itself."""
    if not isinstance(space, Space):
        raise PluginError(f"Reached takes a Space, as in Reached(Space(run)), not a {type(space).__name__}")
    return space.run


def rehash(reached: Reached, first: int, end: int) -> None:
    """The kernel that enters the node ids from `first` up to `end` into a new, larger index."""
    slots = reached.slots
    for node_id in range(first, end):
        prefetch(slots, slot_of(reached.key(NodeId(min(node_id + 16, end - 1))), len(slots))[0])
        slot, tag = slot_of(reached.key(NodeId(node_id)), len(slots))
        while at(slots, slot):
            slot = (slot + 1) & (len(slots) - 1)
        set_at(slots, slot, tag | (node_id + 1))


@cache
def _entry_dtype(words: int, unit_costs: bool, few_moves: bool) -> np.dtype[Any]:
    g, move = np.int32 if unit_costs else np.float64, np.int8 if few_moves else np.int32
    fields = [("g", g), ("parent", np.int32), ("move", move), ("back", move), ("mark", np.int8)]
    return np.dtype((Fields, [("key", np.int64, (words,)), *fields]))
