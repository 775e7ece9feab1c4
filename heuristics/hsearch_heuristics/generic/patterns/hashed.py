"""Ranks abstract states by a hash table, where no formula numbers them densely.

A breadth-first search from the goal lists the states, and a state's rank is its position in that list.
"""

import logging
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import InputError, Rules
from hsearch.jit import Kernel, compile_kernel
from hsearch.jit.intrinsics import at, load, set_at, store
from hsearch.model.types import DomainData, Key
from hsearch.structures.hashing import slot_of
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available
from hsearch_heuristics.generic.patterns.projections import Labels
from hsearch_heuristics.generic.patterns.ranks import Ranking

log = logging.getLogger("hsearch")

_SLICE = 1 << 17  # how many states one call of the kernel handles; Ctrl-C is handled between calls
_MAX_STATES = 1 << 30

_Keys = NDArray[np.int64]
_Slots = NDArray[np.int32]
_Counts = NDArray[np.int64]  # how many states are in the slots, expanded, and found


class Listing(NamedTuple):
    """The run-time data of a hashed ranking: all the abstract states, and an index of them."""

    labels: Labels
    keys: _Keys  # by rank
    slots: _Slots  # an open-addressing hash table of ranks; -1 is empty


def bytes_per_state(words: int) -> int:
    """The memory that a listed state takes, with its share of the slots, which are at least a quarter full."""
    return 8 * words + 16


def _find_slot(keys: _Keys, slots: _Slots, key: Key) -> int:
    """The slot that holds the key's rank, or the empty one where it would go."""
    slot = slot_of(key, len(slots))[0]
    while at(slots, slot) >= 0 and load(keys, at(slots, slot), key) != key:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


def ranking(abstract: Kernel, words: int) -> Ranking:
    """The kernels that rank by a `Listing`. A state that is not listed has the rank -1."""
    zeros = (0,) * words

    def rank(data: Listing, key: Key) -> int:
        return at(data.slots, _find_slot(data.keys, data.slots, abstract(data.labels, key)))

    def unrank(data: Listing, index: int) -> Key:
        return load(data.keys, index, zeros)

    return Ranking(rank, unrank)


def list_states(rules: Rules, data: DomainData, branching: int, abstract: Kernel, labels: Labels, goal: Key) -> Listing:
    """Lists every abstract state that the rules lead to from the goal, which gets the rank 0."""

    def find_states(
        data: DomainData, labels: Labels, keys: _Keys, slots: _Slots, template: Key, counts: _Counts
    ) -> None:
        """Continues the search until its slice ends or `keys` is full, first refilling `slots` if they are new."""
        indexed, expanded, found = counts[0], counts[1], counts[2]
        pause = indexed + expanded + _SLICE
        while indexed < found and indexed + expanded < pause:
            set_at(slots, _find_slot(keys, slots, load(keys, indexed, template)), indexed)
            indexed += 1
        while expanded < found <= len(keys) - branching and indexed + expanded < pause:
            state = rules.unpack(data, load(keys, expanded, template))
            expanded += 1
            for move in range(branching):
                if rules.legal(data, state, move):
                    child = abstract(labels, rules.pack(data, rules.apply(data, state, move)))
                    slot = _find_slot(keys, slots, child)
                    if at(slots, slot) < 0:
                        store(keys, found, child, template)
                        set_at(slots, slot, found)
                        indexed = found = found + 1
        counts[0], counts[1], counts[2] = indexed, expanded, found

    kernel, keys, slots = compile_kernel(find_states), np.array([goal], np.int64), np.empty(0, np.int32)
    counts = np.array([0, 0, 1])
    while counts[1] < counts[2]:
        if counts[2] > len(keys) - branching:
            room = max(2 * len(keys), 1 << (1024 + branching).bit_length())
            if room > _MAX_STATES or room * bytes_per_state(len(goal)) > available():
                free = show_bytes(available())
                raise InputError(f"a pattern has over {counts[2]:,} states, too many for the {free} that is available")
            keys, slots, counts[0] = np.resize(keys, (room, len(goal))), np.full(2 * room, -1, np.int32), 0
        kernel(data, labels, keys, slots, goal, counts)
        log.debug("Listing the states of a pattern: %s", f"{counts[2]:,}")
    return Listing(labels, keys[: counts[2]], slots)
