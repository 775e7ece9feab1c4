"""A table that remembers as many states as fit, for searches that can live with a few duplicates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import load, prefetch, set_at, store
from hsearch.jit.structure import Structure
from hsearch.model.packing import Key
from hsearch.structures.hashing import slot_of
from hsearch.structures.space import Space

_BYTES_FOR_A_STATE = 200  # in a dict, for the memory limit
_TINY = 1e-300  # added to g, since an empty slot holds 0


class Recent(Structure):
    """Each key has one slot, and takes it from whichever had it."""

    memory: NDArray[np.int64]
    slots: int

    def __init__(self, space: Space, slots: int) -> None:
        """`slots` is a power of two."""
        self.slots, self.memory = slots, space.run.memory.zeros(slots * (len(space.start) + 1), np.int64)

    def clear(self) -> None:
        for word in range(len(self.memory)):
            set_at(self.memory, word, 0)

    def expect(self, key: Key) -> None:
        prefetch(self.memory, slot_of(key, self.slots)[0] * (len(key) + 1))

    def admits(self, key: Key, g: float) -> bool:
        """Notes a state, unless it is known to have been reached as cheaply."""
        slot, entry = slot_of(key, self.slots)[0], (key, g + _TINY)
        known_key, known_g = load(self.memory, slot, entry)
        if known_key == key and 0 < known_g <= entry[1]:
            return False
        store(self.memory, slot, entry, entry)
        return True


class PlainRecent(Recent, counterpart=True):
    """It forgets nothing, since Python's hashes differ between runs, and what it forgot would too."""

    def __init__(self, space: Space, slots: int) -> None:
        self.run, self.slots, self.costs, self._charged = space.run, slots, dict[Any, float](), 0

    def expect(self, key: Any) -> None:
        pass

    def admits(self, key: Any, g: float) -> bool:
        if key in self.costs and self.costs[key] <= g:
            return False
        self.costs[key] = g
        return True

    def make_room(self) -> None:
        self.run.memory.charge((len(self.costs) - self._charged) * _BYTES_FOR_A_STATE)
        self._charged = len(self.costs)
