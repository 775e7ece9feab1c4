"""Duplicate pruning with a finite-state machine (Taylor and Korf, 1993).

A breadth-first search over the blank's moves finds the sequences that have the same effect as an earlier one. The
automaton forbids those, so a depth-first search skips most short cycles and transpositions without storing states.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hsearch import forbidding
from hsearch.jit.cache import table

LONGEST = 14  # the length of the longest sequences that are compared
_SIDE = 4  # only walks of the blank that fit in a square of this side are compared
_WIDTH = 2 * _SIDE - 1  # of the board on which the walks are made, with the blank starting in its centre
_STEPS = (-_WIDTH, -1, 1, _WIDTH)


@cache
def automaton() -> NDArray[np.int32]:
    """Returns the pruning automaton, which is built once and kept in the cache."""
    return table(f"tile-moves-{LONGEST}-v1", lambda: [forbidding(needless_sequences(), len(_STEPS))])[0]


def needless_sequences(longest: int = LONGEST) -> Iterator[bytes]:
    """Yields each minimal sequence of moves that has the same effect as a shorter or alphabetically earlier one.

    The other sequence must keep the blank within this one's bounding box, so that it is legal wherever this one is.
    That makes the list right for boards of every size.
    """
    centre = _WIDTH * _WIDTH // 2
    # A bounding box is a bit for each of its rows, and a bit for each of its columns.
    spans = [1 << cell // _WIDTH | 1 << _WIDTH + cell % _WIDTH for cell in range(_WIDTH * _WIDTH)]
    fitting = {rows | columns << _WIDTH for rows in _runs() for columns in _runs()}
    window = bytes(range(_WIDTH * _WIDTH))
    boxes = {window: [spans[centre]]}  # for each effect, the boxes in which it has been reached
    layer = {b"": (window, centre, spans[centre])}
    for _ in range(longest):
        earlier, layer = layer, {}
        for sequence, (window, blank, box) in earlier.items():
            for move, step in enumerate(_STEPS):
                longer, cell = sequence + bytes([move]), blank + step
                wraps = abs(cell % _WIDTH - blank % _WIDTH) > 1
                if longer[1:] not in earlier or wraps or not 0 <= cell < len(spans) or box | spans[cell] not in fitting:
                    continue
                moved = bytearray(window)
                moved[blank], moved[cell] = moved[cell], moved[blank]
                effect, wider = bytes(moved), box | spans[cell]
                known = boxes.setdefault(effect, [])
                if known and any(other & ~wider == 0 for other in known):
                    yield longer
                else:
                    known.append(wider)
                    layer[longer] = effect, cell, wider


def _runs() -> list[int]:
    """Returns each range of at most `_SIDE` rows, or columns, as a bit mask."""
    return [(1 << length) - 1 << first for length in range(1, _SIDE + 1) for first in range(_WIDTH - length + 1)]
