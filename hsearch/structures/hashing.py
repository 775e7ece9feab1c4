"""Where a key goes in a table."""

from hsearch.jit.intrinsics import shift_right
from hsearch.model.packing import Key

_GOLDEN = 0x9E3779B97F4A7C15 - 2**64


def slot_of(key: Key, slots: int) -> tuple[int, int]:
    """A key's first slot among a power of two, and its tag: the top bits of its hash, and the bits below those.

    One multiplication by the golden ratio spreads neighbouring keys more evenly than a random hash would.
    """
    mixed = 0
    for word in key:
        mixed = (mixed ^ shift_right(mixed, 29) ^ word) * _GOLDEN
    scaled = shift_right(mixed, 32) * slots
    return shift_right(scaled, 32), scaled & 0xFFFFFFFF
