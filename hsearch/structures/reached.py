"""The states that a search has reached, with the best known way to each."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import FOUND, Counters
from hsearch.engine.status import Status, Stop
from hsearch.jit.intrinsics import at, converted, load, prefetch, set_at, store
from hsearch.jit.structure import Fields, Record, Structure
from hsearch.model.packing import Key
from hsearch.structures.hashing import slot_of
from hsearch.structures.space import NO_MOVE, Child, Node, Space
from hsearch.support.errors import PluginError

NOWHERE = -1
OPEN, CLOSED = 0, 1

_MAX_STATES = 2**31 - 2**20  # a parent is 32 bits
_CACHED_SLOTS = 1 << 16  # an index of this size stays in the processor's cache
_REHASH_SLICE = 1 << 18


class _Counts(Record):
    states: int
    goal: int


class Reached(Structure):
    """A table of states. Each has a place, a number that counts up from 0 and never changes.

    Places index `entries`, and `slots` is a hash index over them. A slot is 0 when empty. Otherwise its low bits hold
    a place plus one, and its high bits a part of the hash, so that a mismatch seldom reads the entry.
    """

    entries: NDArray[Any]
    slots: NDArray[np.uint32]
    counts: _Counts
    counters: Counters
    nearly_full: int  # with more states than this, one expansion might not fit
    any_key: Key

    def __init__(self, space: Space) -> None:
        if not isinstance(space, Space):
            raise PluginError(f"Reached takes a Space, as in Reached(Space(run)), not a {type(space).__name__}")
        self.run: Run = space.run
        self.counters, self.counts, self.any_key = space.counters, _Counts.new(), space.start
        layout = _entry(len(space.start), space.unit_costs, space.branching < 128)
        self.entries = self.run.memory.first(1024 + self.run.branching, layout)
        self.slots = self.run.memory.zeros(1 << (2 * len(self.entries) - 1).bit_length(), np.uint32)
        self.nearly_full = 0

    def size(self) -> int:
        return self.counts.states

    def add_root(self, space: Space, mark: int = OPEN) -> int:
        root = Child(None, space.start, 0, NO_MOVE, NO_MOVE)
        return self.add(self.find(space.start), root, NOWHERE, mark)

    def improve(self, child: Child, parent: int) -> int:
        """If this is the cheapest way to the child so far: notes it, opens the child, and gives its place."""
        node_id = self.find(child.key)
        if node_id < 0:
            return self.add(node_id, child, parent, OPEN)
        if child.g >= self.entry(node_id).g:
            return NOWHERE
        self.link(node_id, child, parent, OPEN)
        return node_id

    def discover(self, child: Child, parent: int) -> int:
        """Like `improve`, for a search that keeps the first way to each state."""
        node_id = self.find(child.key)
        return self.add(node_id, child, parent, OPEN) if node_id < 0 else NOWHERE

    def is_closed(self, node_id: int, /) -> bool:
        return self.entry(node_id).mark == CLOSED

    def close(self, node_id: int, space: Space, /) -> Node:
        """Marks a state as expanded, and gives it as a node."""
        self.entry(node_id).mark = CLOSED
        node = self.node(node_id, space, None)
        return space.node(node.state, node.g, node.back)

    def node(self, node_id: int, space: Space, memo: Any, /) -> Node:
        """A state that is about to be expanded, with a memo that the search has kept."""
        state = space.rules.unpack(space.data, self.key(node_id))
        node = Node(state, memo, self.g(node_id), converted(self.entry(node_id).back, node_id))
        self.expect_children(space, node)
        return node

    def h(self, node_id: int, space: Space, /) -> float:
        """A state's estimate, worked out afresh."""
        return space.h(space.node(space.rules.unpack(space.data, self.key(node_id)), self.g(node_id), NO_MOVE))

    def found(self, node_id: int, /) -> int:
        """Notes the goal for `solution`. Return what this returns."""
        self.counts.goal = node_id
        return FOUND

    def g(self, node_id: int, /) -> float:
        return self.entry(node_id).g + 0  # as a whole word

    def key(self, node_id: int, /) -> Key:
        return load(self.entry(node_id).key, 0, self.any_key)

    def mark(self, node_id: int, /) -> int:
        """OPEN or CLOSED, or a small number of the search's own."""
        return self.entry(node_id).mark + 0

    def set_mark(self, node_id: int, mark: int, /) -> None:
        self.entry(node_id).mark = mark

    def entry(self, node_id: int, /) -> Any:
        """A record of `g`, `parent`, `move` (from the parent), `back` (to it) and `mark`."""
        return self.entries[np.uintp(node_id)]

    def find(self, key: Key) -> int:
        """The key's place. If it has none, a negative number: the vacancy that `add` takes."""
        mask, (slot, tag) = len(self.slots) - 1, slot_of(key, len(self.slots))
        while held := at(self.slots, slot):
            if held & ~mask == tag and self.key((held & mask) - 1) == key:
                return (held & mask) - 1
            slot = (slot + 1) & mask
        return ~slot

    def add(self, vacancy: int, child: Child, parent: int, mark: int) -> int:
        if self.counts.states >= self.nearly_full:
            self.counters.pause = 0
            if self.counts.states >= len(self.entries):
                raise IndexError("too many states were added without asking goes_on")
        self.counters.stored += 1
        node_id = self.insert(vacancy, child.key)
        self.link(node_id, child, parent, mark)
        return node_id

    def insert(self, vacancy: int, key: Key) -> int:
        node_id = self.counts.states
        self.counts.states = node_id + 1
        set_at(self.slots, ~vacancy, slot_of(key, len(self.slots))[1] | (node_id + 1))
        store(self.entry(node_id).key, 0, key, key)
        return node_id

    def link(self, node_id: int, child: Child, parent: int, mark: int, /) -> None:
        entry = self.entry(node_id)
        entry.g, entry.parent, entry.move, entry.back, entry.mark = child.g, parent, child.move, child.back, mark

    def expect_children(self, space: Space, node: Node) -> None:
        """Starts to load what `find` will read for each child, so that their cache misses overlap."""
        if len(self.slots) > _CACHED_SLOTS:
            for move in range(space.move_count(node)):
                if space.allows(node, move):
                    prefetch(self.slots, slot_of(space.child(node, move).key, len(self.slots))[0])

    # From Python

    def solution(self) -> list[int]:
        return self.path_to(self.counts["goal"])

    def path_to(self, node_id: int, /) -> list[int]:
        """The moves from the root to a state."""
        return self._way_back(node_id, "move")[::-1]

    def path_from(self, node_id: int, /) -> list[int]:
        """The moves from a state back to the root."""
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

    def _way_back(self, node_id: int, field: str) -> list[int]:
        parent_of, node_ids = self.entries["parent"].item, []
        while node_id != NOWHERE:
            node_ids.append(node_id)
            node_id = parent_of(node_id)
        return self.entries[field][node_ids[:-1]].tolist()

    def _enlarge_index(self) -> None:
        run, states = self.run, int(self.counts["states"])
        size = len(self.slots) * (4 if len(self.slots) < 1 << 22 else 2)
        run.memory.release(self.slots)
        del self.slots  # the entries hold all that the index did, so the two never coexist
        self.slots = run.memory.zeros(size, np.uint32)
        for first in range(0, states, _REHASH_SLICE):
            run.check()
            run.prepare(rehash)(self.native(), first, min(first + _REHASH_SLICE, states))


def rehash(reached: Reached, first: int, end: int) -> None:
    slots = reached.slots
    for node_id in range(first, end):
        prefetch(slots, slot_of(reached.key(min(node_id + 16, end - 1)), len(slots))[0])
        slot, tag = slot_of(reached.key(node_id), len(slots))
        while at(slots, slot):
            slot = (slot + 1) & (len(slots) - 1)
        set_at(slots, slot, tag | (node_id + 1))


@cache
def _entry(words: int, unit_costs: bool, few_moves: bool) -> np.dtype[Any]:
    g, move = np.int32 if unit_costs else np.float64, np.int8 if few_moves else np.int32
    fields = [("g", g), ("parent", np.int32), ("move", move), ("back", move), ("mark", np.int8)]
    return np.dtype((Fields, [("key", np.int64, (words,)), *fields]))
