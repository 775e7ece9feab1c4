"""Which moves a depth-first search tries in a state, given the moves that led there."""

from typing import Any

import attrs
import numpy as np

from hsearch.engine.run import Parts
from hsearch.jit import Bundle, Kernel
from hsearch.jit.intrinsics import at, lowest_bit

NO_AUTOMATON = np.zeros((0, 0), np.int32)


@attrs.frozen
class History(Bundle):
    """A history is the state of the domain's automaton, or without one the move that leads back."""

    empty: int
    allows: Kernel  # (automaton, history, move)
    after: Kernel  # (automaton, history, data, state, move) -> the next history


def history_for(parts: Parts, pruned: bool) -> History:
    rules, branching = parts.rules, parts.branching

    def allows(automaton: Any, history: int, move: int) -> bool:
        return at(automaton, history * branching + move) >= 0 if pruned else move != history

    def after(automaton: Any, history: int, data: Any, state: Any, move: int) -> int:
        return at(automaton, history * branching + move) if pruned else rules.reverse(data, state, move)

    return History(0 if pruned else -1, allows, after)


@attrs.frozen
class Cursor(Bundle):
    """The moves that are yet to be tried, as one word that is 0 when none is left."""

    moves_of: Kernel  # (data, automaton, state, history) -> all of them
    take: Kernel  # (data, automaton, state, history, moves) -> the first of them, and the rest


def cursor_for(parts: Parts, past: History) -> Cursor:
    rules, branching = parts.rules, parts.branching

    def as_bits(data: Any, automaton: Any, state: Any, history: int) -> int:
        moves = 0
        for move in range(branching):
            moves |= int(rules.legal(data, state, move) & past.allows(automaton, history, move)) << move
        return moves

    def take_a_bit(data: Any, automaton: Any, state: Any, history: int, moves: int) -> tuple[int, int]:
        return lowest_bit(moves), moves & (moves - 1)

    # With more moves than bits, the word is the next move plus one.
    def scan(data: Any, automaton: Any, state: Any, history: int, first: int = 0) -> int:
        for move in range(first, branching):
            if past.allows(automaton, history, move) and rules.legal(data, state, move):
                return move + 1
        return 0

    def take_and_scan(data: Any, automaton: Any, state: Any, history: int, moves: int) -> tuple[int, int]:
        return moves - 1, scan(data, automaton, state, history, moves)

    return Cursor(as_bits, take_a_bit) if branching < 64 else Cursor(scan, take_and_scan)
