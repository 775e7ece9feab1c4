"""Numbers abstract states in the order that a search from the goal finds them, where they have no dense rank."""

import logging
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import InputError, Rules
from hsearch.jit import Kernel, compile_kernel
from hsearch.jit.intrinsics import at, load, set_at, store
from hsearch.model.packing import Key
from hsearch.structures.hashing import slot_of
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available
from hsearch_heuristics.generic.patterns.projections import Labels
from hsearch_heuristics.generic.patterns.ranks import Ranking

log = logging.getLogger("hsearch")

_SLICE = 1 << 17  # states between two chances to hear Ctrl-C
_MOST = 1 << 30


class Listing(NamedTuple):
    labels: Labels
    keys: NDArray[np.int64]
    slots: NDArray[np.int32]  # a key's number, or -1


def bytes_per_state(words: int) -> int:
    """With its slots, which are at least a quarter full."""
    return 8 * words + 16


def _slot_of(keys: Any, slots: Any, key: Key) -> int:
    slot = slot_of(key, len(slots))[0]
    while at(slots, slot) >= 0 and load(keys, at(slots, slot), key) != key:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


def ranking(abstract: Kernel, words: int) -> Ranking:
    like = (0,) * words

    def rank(data: Listing, key: Key) -> int:
        return at(data.slots, _slot_of(data.keys, data.slots, abstract(data.labels, key)))

    def unrank(data: Listing, index: int) -> Key:
        return load(data.keys, index, like)

    return Ranking(rank, unrank)


def list_states(rules: Rules, data: Any, branching: int, abstract: Kernel, labels: Labels, goal: Key) -> Listing:
    """Every abstract state that the rules lead to from the goal, which is the first."""

    def find_states(data: Any, labels: Labels, keys: Any, slots: Any, like: Key, counts: Any) -> None:
        filed, expanded, found = counts[0], counts[1], counts[2]
        pause = filed + expanded + _SLICE
        while filed < found and filed + expanded < pause:
            set_at(slots, _slot_of(keys, slots, load(keys, filed, like)), filed)
            filed += 1
        while expanded < found <= len(keys) - branching and filed + expanded < pause:
            state = rules.unpack(data, load(keys, expanded, like))
            expanded += 1
            for move in range(branching):
                if rules.legal(data, state, move):
                    child = abstract(labels, rules.pack(data, rules.apply(data, state, move)))
                    slot = _slot_of(keys, slots, child)
                    if at(slots, slot) < 0:
                        store(keys, found, child, like)
                        set_at(slots, slot, found)
                        filed = found = found + 1
        counts[0], counts[1], counts[2] = filed, expanded, found

    kernel, keys, slots = compile_kernel(find_states), np.array([goal], np.int64), np.empty(0, np.int32)
    counts = np.array([0, 0, 1])
    while counts[1] < counts[2]:
        if counts[2] > len(keys) - branching:
            room = max(2 * len(keys), 1 << (1024 + branching).bit_length())
            if room > _MOST or room * bytes_per_state(len(goal)) > available():
                free = show_bytes(available())
                raise InputError(f"a pattern has over {counts[2]:,} states, too many for the {free} that is available")
            keys, slots, counts[0] = np.resize(keys, (room, len(goal))), np.full(2 * room, -1, np.int32), 0
        kernel(data, labels, keys, slots, goal, counts)
        log.debug("Listing the states of a pattern: %s", f"{counts[2]:,}")
    return Listing(labels, keys[: counts[2]], slots)
