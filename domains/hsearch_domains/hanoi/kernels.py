"""The compiled moves. A key has a field for each disc, which holds its peg."""

from functools import cache
from itertools import combinations

import numpy as np

from hsearch import Packing, Rules
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, choose, item, lowest_bit, with_item
from hsearch.model.types import DomainData, Key


@cache
def pairs(pegs: int) -> list[tuple[int, int]]:
    """Returns each move's source and destination pegs. The reverse of move m is the m-th from the end."""
    rightward = list(combinations(range(pegs), 2))
    return rightward + [(right, left) for left, right in reversed(rightward)]


def finding_tops(packing: Packing) -> Kernel:
    """Returns the kernel `top(key, peg)`, which finds the smallest disc on a peg.

    It gives the bit at which that disc's field begins, or the key's length in bits if the peg is empty.
    """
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


def rules(packing: Packing) -> Rules[DomainData, Key]:
    sources, destinations = np.array(pairs(packing.values)).T.copy()
    top, last = finding_tops(packing), len(sources) - 1

    def legal(data: DomainData, key: Key, move: int) -> bool:
        return top(key, at(sources, move)) < top(key, at(destinations, move))

    def apply(data: DomainData, key: Key, move: int) -> Key:
        bit, change = top(key, at(sources, move)), at(sources, move) ^ at(destinations, move)
        return with_item(key, bit >> 6, item(key, bit >> 6) ^ change << (bit & 63))

    def reverse(data: DomainData, key: Key, move: int) -> int:
        return last - move

    return Rules(apply=apply, legal=legal, reverse=reverse)
