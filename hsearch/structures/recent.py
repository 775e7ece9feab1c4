"""A table that remembers as many states as fit, for searches that can live with a few duplicates."""

import numpy as np
from numpy.typing import NDArray

from hsearch.interfaces.packing import Key
from hsearch.jit.intrinsics import load, prefetch, set_at, store
from hsearch.jit.structure import Structure
from hsearch.structures.hashing import place_of
from hsearch.structures.space import Space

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
        prefetch(self.memory, place_of(key, self.slots)[0] * (len(key) + 1))

    def admits(self, key: Key, g: float) -> bool:
        """Notes a state, unless it is known to have been reached as cheaply."""
        slot, entry = place_of(key, self.slots)[0], (key, g + _TINY)
        known_key, known_g = load(self.memory, slot, entry)
        if known_key == key and 0 < known_g <= entry[1]:
            return False
        store(self.memory, slot, entry, entry)
        return True
