"""Duplicate pruning with a finite-state machine (Taylor and Korf, 1993).

A breadth-first search over the blank's moves finds the sequences that have the same effect as an earlier one. The
automaton forbids those, so a depth-first search skips most short cycles and transpositions without storing states.
"""

from collections.abc import Iterator
from functools import cache
from random import Random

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
    cells, centre = np.arange(_WIDTH * _WIDTH), _WIDTH * _WIDTH // 2
    # A bounding box is a bit for each of its rows, and a bit for each of its columns.
    spans = 1 << cells // _WIDTH | 1 << _WIDTH + cells % _WIDTH
    fits = np.isin(range(1 << 2 * _WIDTH), [rows | columns << _WIDTH for rows in _runs() for columns in _runs()])
    # An effect is known by its Zobrist hash. A test compares the outcome with that of whole boards.
    hashes = np.frombuffer(Random(0).randbytes(8 * len(cells) ** 2), np.int64).reshape(len(cells), -1)

    # A layer has an item in each of these for every sequence that is kept. A code has two bits for each move.
    codes, effects, blanks, boxes = np.array([0]), np.array([0]), np.array([centre]), spans[[centre]]
    boards = cells.astype(np.uint8)[None]
    seen = [np.stack([effects, boxes]), np.empty((2, 0), np.int64)]  # by length's parity, which an effect decides
    for length in range(1, longest + 1):
        longer, targets = 4 * codes[:, None] + range(4), blanks[:, None] + _STEPS
        is_on_board = (abs(targets % _WIDTH - blanks[:, None] % _WIDTH) <= 1) & (targets >= 0) & (targets < len(cells))
        wider, suffixes = boxes[:, None] | spans.take(targets, mode="clip"), longer & 4 ** (length - 1) - 1
        has_kept_suffix = codes.take(codes.searchsorted(suffixes), mode="clip") == suffixes
        parents, moves = np.nonzero(is_on_board & fits[wider] & has_kept_suffix)
        codes, boxes, vacated, blanks = (
            longer[parents, moves],
            wider[parents, moves],
            blanks[parents],
            targets[parents, moves],
        )
        tiles = boards[parents, blanks]
        effects = effects[parents] ^ hashes[tiles, blanks] ^ hashes[tiles, vacated]

        seen[length % 2] = np.hstack([seen[length % 2], [effects, boxes]])
        is_needless = _repeats(*seen[length % 2])[-len(codes) :]
        yield from map(bytes, (codes[is_needless, None] >> np.arange(2 * length - 2, -1, -2) & 3).astype(np.uint8))
        if length < longest:
            kept = np.flatnonzero(~is_needless)
            codes, effects, blanks, boxes = codes[kept], effects[kept], blanks[kept], boxes[kept]
            boards = boards[parents[kept]]
            boards[np.arange(len(kept)), vacated[kept]] = tiles[kept]


def _repeats(effects: NDArray[np.int64], boxes: NDArray[np.int64]) -> NDArray[np.bool_]:
    """For each sequence, whether an earlier one has the same effect and a bounding box within its own."""
    order, repeats = np.argsort(effects, kind="stable"), np.zeros(len(effects), np.bool_)
    effects, boxes, later, gap = effects[order], boxes[order], np.arange(len(order)), 1
    while len(later := later[(later >= gap) & (effects[later] == effects[later - gap])]):
        repeats[order[later]] |= boxes[later - gap] & ~boxes[later] == 0
        gap += 1
    return repeats


def _runs() -> list[int]:
    """Returns each range of at most `_SIDE` rows, or columns, as a bit mask."""
    return [(1 << length) - 1 << first for length in range(1, _SIDE + 1) for first in range(_WIDTH - length + 1)]
