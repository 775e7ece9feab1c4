"""Zoned entries, which fit a rough form of zero-aware values (Clausecker and Reinefeld, 2019) in one byte.

A group's tiles may wall the blank in, so their distance depends on where the blank is. A plain entry holds the least
distance over all the blank's cells, and loses that. But a distance always exceeds the tiles' Manhattan distance by an
even number, so four bits are enough for the least distance, as pairs of extra moves.

The other four bits are for the *zones*, the two by two cells at each corner of the board. A zone's bit is set if the
least distance cannot be had with the blank anywhere in that zone. A lookup with the blank there then adds two moves.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from hsearch_domains.tiles.boards import Size

COUNT = 4  # how many zones there are
ALL = (1 << COUNT) - 1  # the mask of their bits
MOST_PAIRS = 255 >> COUNT  # the largest count that the rest of a byte holds


def suit(size: Size) -> bool:
    """Whether this board's tables are zoned.

    Two rows force longer detours than an entry can count, and on a large board the blank is seldom walled in.
    """
    return min(size) > 2 and size.cells <= 36


@cache
def bits(size: Size) -> NDArray[np.signedinteger]:
    """By cell, the bit of its zone, or 0 if it is in none."""
    rows, columns = np.indices(size).reshape(2, -1)
    is_near = (np.minimum(rows, size.rows - 1 - rows) < 2) & (np.minimum(columns, size.columns - 1 - columns) < 2)
    return is_near << 2 * (2 * rows >= size.rows) + (2 * columns >= size.columns)


@cache
def worth(size: Size) -> NDArray[np.uint8]:
    """By the blank's cell and an entry's value, the moves that are needed beyond the Manhattan distance."""
    entries = np.arange(256)
    return (2 * (entries >> COUNT) + 2 * (entries & bits(size)[:, None] > 0)).astype(np.uint8)


def distances(size: Size) -> NDArray[np.int64]:
    """The Manhattan distance between each two cells."""
    coordinates = np.indices(size).reshape(2, -1)
    return abs(coordinates[:, :, None] - coordinates[:, None]).sum(axis=0)
