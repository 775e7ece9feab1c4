"""`Change`, the ways in which a subclass can alter the moves of a domain, and the kernel that detects them."""

from enum import IntFlag
from typing import Any

from hsearch.jit import Kernel
from hsearch.support.tolerance import exceeds


class Change(IntFlag):
    """What a subclass has done, or may have done, to at least one move of a domain. Combine them with `|`."""

    NONE = 0
    """Nothing has changed."""
    BARRED = 1
    """A move can no longer be made as it was."""
    OPENED = 2
    """A move is legal where it was not."""
    REROUTED = 4
    """A move is new, or leads somewhere else."""
    DEARER = 8
    """A move costs more."""
    CHEAPER = 16
    """A move costs less."""
    ONE_WAY = 32
    """The inherited `reverse` does not undo a move at the same cost."""
    NEW_STATES = 64
    """A move leads to what was no state, such as a wall."""

    ADDED = OPENED | REROUTED
    """A move is opened or rerouted."""
    REPRICED = DEARER | CHEAPER
    """A move has another cost."""
    SHORTCUT = ADDED | CHEAPER
    """A move is added or cheaper, so a distance may have shrunk."""
    ANY = BARRED | ADDED | REPRICED | ONE_WAY | NEW_STATES
    """Anything may have changed."""


def comparing(rules: Any, branching: int, original: Any, original_branching: int) -> Kernel:
    """The kernel that gives the changes to one move from one state."""
    barred, opened, rerouted, dearer, cheaper, one_way, _ = map(int, Change)

    def compare(data: Any, original_data: Any, state: Any, move: int) -> int:
        was_legal = move < original_branching and original.legal(original_data, state, move)
        if not (move < branching and rules.legal(data, state, move)):
            return barred if was_legal else 0
        child, cost = rules.apply(data, state, move), rules.cost(data, state, move)
        found = 0 if was_legal else opened
        if move >= original_branching or child != original.apply(original_data, state, move):
            found = rerouted | (barred if was_legal else 0)
        was = original.cost(original_data, state, min(move, original_branching - 1))
        if not cost >= 0:  # NaN too
            found |= cheaper
        elif cost != was and (was % 1 == 0 or exceeds(cost, was) or exceeds(was, cost)):  # a rounded √2 is √2
            found |= dearer if cost > was else cheaper
        back = rules.reverse(data, state, move)
        undone = 0 <= back < branching and rules.legal(data, child, back) and rules.apply(data, child, back) == state
        return found if undone and rules.cost(data, child, back) == cost else found | one_way

    return compare
