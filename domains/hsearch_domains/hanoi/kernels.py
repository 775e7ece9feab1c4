"""The compiled moves. A move is an ordered pair of pegs, and its reverse is as far from the other end of the list."""

from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from hsearch import Packing, Rules
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, choose, item, lowest_bit, with_item
from hsearch.model.packing import Key


@cache
def pairs(pegs: int) -> list[tuple[int, int]]:
    rightward = list(combinations(range(pegs), 2))
    return rightward + [(right, left) for left, right in reversed(rightward)]


def finding_tops(packing: Packing) -> Kernel:
    """The kernel `top(key, peg)`: the bit at which the field of the peg's smallest disc begins, or the key's end."""
    bits, words = packing.bits, packing.words
    ones, top_bits = (packing.pack([value] * packing.length) for value in (1, 1 << bits - 1))
    no_disc = 64 * words

    def top(key: Key, peg: int) -> int:
        found = no_disc
        for step in range(words):
            word = words - 1 - step
            others = item(key, word) ^ peg * item(ones, word)
            # Subtracting 1 from every field borrows first at the one that holds 0.
            borrows = (others - item(ones, word)) & ~others & item(top_bits, word)
            found = choose(borrows != 0, 64 * word + lowest_bit(borrows | -1 << 63) - bits + 1, found)
        return found

    return top


def rules(packing: Packing) -> Rules:
    sources, destinations = np.array(pairs(packing.values)).T.copy()
    top, last = finding_tops(packing), len(sources) - 1

    def legal(data: Any, key: Key, move: int) -> bool:
        return top(key, at(sources, move)) < top(key, at(destinations, move))

    def apply(data: Any, key: Key, move: int) -> Key:
        place, change = top(key, at(sources, move)), at(sources, move) ^ at(destinations, move)
        return with_item(key, place >> 6, item(key, place >> 6) ^ change << (place & 63))

    def reverse(data: Any, key: Key, move: int) -> int:
        return last - move

    return Rules(apply=apply, legal=legal, reverse=reverse)
