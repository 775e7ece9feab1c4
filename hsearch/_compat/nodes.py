"""The released functions on a table of states, in terms of `Reached`."""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Parts, Run
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, load, prefetch, set_at, store
from hsearch.model.types import Key, NodeId
from hsearch.structures import NOWHERE, Reached, Space, Structure
from hsearch.structures.hashing import slot_of as place_of

NO_PARENT = NOWHERE
_CACHED_SLOTS = 1 << 16  # an index of this size stays in the processor's cache


class _Arrays(Structure):
    """Kernels were promised these three, in this order."""

    any_key: Final[Key]
    entries: NDArray[Any]
    slots: NDArray[np.uint32]
    count: NDArray[np.int64]

    entry, key, find = Reached.entry, Reached.key, Reached.find
    _needs_rewriting = True

    def __init__(self, reached: Reached, count: NDArray[np.int64]) -> None:
        self.any_key = (0,) * len(reached.any_key)
        self.entries, self.slots, self.count = reached.entries, reached.slots, count


class _OnArrays(Reached):
    """A subclass has no counterpart, so it keeps its arrays when it is interpreted."""


class Nodes:
    def __init__(self, run: Run) -> None:
        self._reached, self._count = _OnArrays(Space(run)), np.zeros(1, np.int64)

    def __len__(self) -> int:
        return int(self._count[0])

    @property
    def records(self) -> NDArray[Any]:
        return self._reached.entries

    def arrays(self) -> tuple[Any, Any, Any]:
        """The arrays for the next slice, with room to go on."""
        self._reached.counts["states"] = len(self)
        self._reached.make_room()
        return _Arrays(self._reached, self._count).native()

    def path_to(self, node: int) -> list[int]:
        return self._reached.path_to(NodeId(node))

    def path_from(self, node: int) -> list[int]:
        return self._reached.path_from(NodeId(node))


def has_room(nodes: Any, more: int) -> bool:
    records, slots, count = nodes
    return count[0] + more <= len(records) and 4 * (count[0] + more) <= 3 * len(slots)


def record(nodes: Any, node: int) -> Any:
    return nodes.entry(node)


def key_of(nodes: Any, node: int, like: Key) -> Key:
    return load(record(nodes, node).key, 0, like)


def expect(nodes: Any, key: Key) -> None:
    """Starts to load what `find` will read."""
    prefetch(nodes[1], place_of(key, len(nodes[1]))[0])


def looking_ahead(parts: Parts) -> Kernel:
    """The kernel `(nodes, data, state)`, which calls `expect` for each successor so that their cache misses overlap."""
    rules, branching = parts.rules, parts.branching

    def expect_successors(nodes: Any, data: Any, state: Any) -> None:
        if len(nodes[1]) <= _CACHED_SLOTS:
            return
        for move in range(branching):
            if rules.legal(data, state, move):
                expect(nodes, rules.pack(data, rules.apply(data, state, move)))

    return expect_successors


def find(nodes: Any, key: Key) -> int:
    """The node that holds `key`. If there is none, a negative number: the vacancy that `add` takes."""
    return nodes.find(key)


def add(nodes: Any, vacancy: int, key: Key) -> int:
    """A new node for `key`. Follow it with `reach`."""
    _, slots, count = nodes
    node = at(count, 0)
    set_at(count, 0, node + 1)
    set_at(slots, ~vacancy, place_of(key, len(slots))[1] | (node + 1))
    store(record(nodes, node).key, 0, key, key)
    return node


def reach(nodes: Any, node: int, g: float, parent: int, move: int, back: int, mark: int) -> None:
    """Notes the way to a node."""
    entry = record(nodes, node)
    entry.g, entry.parent, entry.move, entry.back, entry.mark = g, parent, move, back, mark


def add_root(nodes: Any, key: Key, mark: int) -> int:
    root = add(nodes, find(nodes, key), key)
    reach(nodes, root, 0, NO_PARENT, -1, -1, mark)
    return root
