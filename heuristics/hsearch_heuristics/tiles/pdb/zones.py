"""What a table's entry says about the blank: zero-aware values (Clausecker and Reinefeld, 2019) in the usual byte.

A group's tiles may wall the blank in, and then need two or more moves beyond the least. So an entry holds that least,
as pairs of moves beyond the tiles' Manhattan distance, and a bit for each zone of the board that is set if the blank
cannot do so well from anywhere in it.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from hsearch_domains.tiles.boards import Size

COUNT = 4
ALL = (1 << COUNT) - 1
MOST_PAIRS = 255 >> COUNT


def suit(size: Size) -> bool:
    """Two rows force longer detours than an entry can count, and on a large board the blank is seldom walled in."""
    return min(size) > 2 and size.cells <= 36


@cache
def bits(size: Size) -> NDArray[np.signedinteger]:
    """By cell, the bit of its zone, or 0. A zone is the two by two cells at a corner."""
    rows, columns = np.indices(size).reshape(2, -1)
    is_near = (np.minimum(rows, size.rows - 1 - rows) < 2) & (np.minimum(columns, size.columns - 1 - columns) < 2)
    return is_near << 2 * (2 * rows >= size.rows) + (2 * columns >= size.columns)


@cache
def worth(size: Size) -> NDArray[np.uint8]:
    """By the blank's cell and the entry, the moves beyond the Manhattan distance."""
    entries = np.arange(256)
    return (2 * (entries >> COUNT) + 2 * (entries & bits(size)[:, None] > 0)).astype(np.uint8)


def distances(size: Size) -> NDArray[np.int64]:
    """Between any two cells."""
    places = np.indices(size).reshape(2, -1)
    return abs(places[:, :, None] - places[:, None]).sum(axis=0)
