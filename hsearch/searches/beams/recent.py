"""Duplicate detection in a fixed amount of memory, for a beam, which can live with a few duplicates."""

from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import load, prefetch, set_at, store
from hsearch.jit.modes import Mode
from hsearch.jit.structure import Structure
from hsearch.model.types import Cost, Key
from hsearch.structures.hashing import slot_of
from hsearch.structures.space import Space

_BYTES_FOR_A_STATE = 200  # in a dict, for the memory limit
_TINY = 1e-300  # added to g, since an empty slot holds 0


class RecentStates(Structure):
    """A transposition table of states and their g. Each key has one slot, and evicts whichever key was in it."""

    memory: NDArray[np.int64]
    slots: int

    def __init__(self, space: Space, slots: int) -> None:
        """Makes an empty table. `slots` must be a power of two."""
        self.slots, self.memory = slots, space.run.memory.zeros(slots * (len(space.start) + 1), np.int64)

    def clear(self) -> None:
        for word in range(len(self.memory)):
            set_at(self.memory, word, 0)

    def prefetch(self, key: Key) -> None:
        prefetch(self.memory, slot_of(key, self.slots)[0] * (len(key) + 1))

    def admits(self, key: Key, g: Cost) -> bool:
        """Records a state and returns True, unless the table shows that it has been reached at least as cheaply."""
        slot, entry = slot_of(key, self.slots)[0], (key, g + _TINY)
        known_key, known_g = load(self.memory, slot, entry)
        if known_key == key and 0 < known_g <= entry[1]:
            return False
        store(self.memory, slot, entry, entry)
        return True


class _InterpretedRecentStates(RecentStates, counterpart=Mode.INTERPRETED):
    """A `RecentStates` on a dict of its slots. It evicts the same keys as the array does."""

    def __init__(self, space: Space, slots: int) -> None:
        space.run.memory.charge(slots * (len(space.start) + 1) * 8)
        self.slots, self.held = slots, dict[int, tuple[Key, Cost]]()

    def clear(self) -> None:
        self.held.clear()

    def prefetch(self, key: Key) -> None:
        pass

    def admits(self, key: Key, g: Cost) -> bool:
        slot, entry = slot_of(key, self.slots)[0], (key, g + _TINY)
        if (known := self.held.get(slot)) and known[0] == key and known[1] <= entry[1]:
            return False
        self.held[slot] = entry
        return True


class PlainRecentStates(RecentStates, counterpart=True):
    """A `RecentStates` on a dict, for a problem in plain Python.

    It forgets nothing. Python's hashes differ between runs, so evicting by hash would make the results differ too.
    """

    def __init__(self, space: Space, slots: int) -> None:
        self.run, self.slots, self.costs, self._charged = space.run, slots, dict[Hashable, Cost](), 0

    def prefetch(self, key: Hashable) -> None:
        pass

    def admits(self, key: Hashable, g: Cost) -> bool:
        if key in self.costs and self.costs[key] <= g:
            return False
        self.costs[key] = g
        return True

    def make_room(self) -> None:
        self.run.memory.charge((len(self.costs) - self._charged) * _BYTES_FOR_A_STATE)
        self._charged = len(self.costs)
