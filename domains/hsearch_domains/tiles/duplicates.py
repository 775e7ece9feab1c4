"""Finds move sequences that others make needless (Taylor and Korf, 1993)."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.cache import table
from hsearch.model.automata import forbidding

LONGEST = 14
_SIDE = 4  # only walks of the blank that fit in a square of this side are compared
_WIDTH = 2 * _SIDE - 1
_STEPS = (-_WIDTH, -1, 1, _WIDTH)


@cache
def automaton() -> NDArray[np.int32]:
    return table(f"tile-moves-{LONGEST}-v1", lambda: [forbidding(needless_sequences(), len(_STEPS))])[0]


def needless_sequences(longest: int = LONGEST) -> Iterator[bytes]:
    """Each shortest sequence that does just what a shorter or alphabetically earlier one does.

    The other one must keep the blank within the same box, so that it is legal wherever this one is.
    That makes the list right for boards of every size.
    """
    centre = _WIDTH * _WIDTH // 2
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
    """Each stretch of rows, or of columns, that is short enough, as bits."""
    return [(1 << length) - 1 << first for length in range(1, _SIDE + 1) for first in range(_WIDTH - length + 1)]
