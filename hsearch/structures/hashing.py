"""The hash function of the tables of states."""

from hsearch.jit.intrinsics import shift_right
from hsearch.model.types import Key

_GOLDEN = 0x9E3779B97F4A7C15 - 2**64


def slot_of(key: Key, slots: int) -> tuple[int, int]:
    """Returns the slot at which to look for a key first, and a 32-bit tag that tells most other keys from it.

    `slots` is the size of the table, a power of two. The slot is the top bits of the hash, and the tag is the bits
    below those. This is Fibonacci hashing: one multiplication by the golden ratio spreads neighbouring keys more evenly
    than a random hash would.
    """
    mixed = 0
    for word in key:
        mixed = (mixed ^ shift_right(mixed, 29) ^ word) * _GOLDEN
    scaled = shift_right(mixed, 32) * slots
    return shift_right(scaled, 32), scaled & 0xFFFFFFFF
