"""The moves that a depth-first search has yet to try in a state, held in one word that is 0 when none is left."""

from typing import Any

import attrs

from hsearch.jit import Bundle, Kernel
from hsearch.jit.intrinsics import lowest_bit
from hsearch.run import Parts


@attrs.frozen
class Cursor(Bundle):
    moves_of: Kernel  # (data, state, back) -> the legal moves but `back`, which may be -1
    take: Kernel  # (data, state, moves) -> the first of them, and the rest


def cursor_for(parts: Parts) -> Cursor:
    return _bit_set(parts) if parts.branching < 64 else _scan(parts)


def _bit_set(parts: Parts) -> Cursor:
    legal, branching = parts.rules.legal, parts.branching

    def moves_of(data: Any, state: Any, back: int) -> int:
        moves = 0
        for move in range(branching):
            if legal(data, state, move):
                moves |= 1 << move
        return moves & ~(1 << (back & 63))

    def take(data: Any, state: Any, moves: int) -> tuple[int, int]:
        return lowest_bit(moves), moves & (moves - 1)

    return Cursor(moves_of, take)


def _scan(parts: Parts) -> Cursor:
    """The low half of the word is the next move plus one, and the high half is `back`."""
    legal, branching = parts.rules.legal, parts.branching

    def first_from(data: Any, state: Any, first: int, back: int) -> int:
        for move in range(first, branching):
            if move != back and legal(data, state, move):
                return back << 32 | (move + 1)
        return 0

    def moves_of(data: Any, state: Any, back: int) -> int:
        return first_from(data, state, 0, back)

    def take(data: Any, state: Any, moves: int) -> tuple[int, int]:
        move = (moves & 0xFFFFFFFF) - 1
        return move, first_from(data, state, move + 1, moves >> 32)

    return Cursor(moves_of, take)
