"""The ways in which a subclass can change the moves of a domain. Each that is ruled out is a guarantee."""

from enum import IntFlag
from typing import Any

from hsearch.jit import Kernel
from hsearch.support.tolerance import exceeds


class Change(IntFlag):
    """What has happened, or may have, to at least one move."""

    NONE = 0
    BARRED = 1  # it can no longer be made as it was
    OPENED = 2  # it is legal where it was not
    REROUTED = 4  # it is new, or leads somewhere else
    DEARER = 8
    CHEAPER = 16
    ONE_WAY = 32  # the inherited `reverse` does not undo it at the same cost
    NEW_STATES = 64  # it leads to what was no state, such as a wall

    ADDED = OPENED | REROUTED
    REPRICED = DEARER | CHEAPER
    SHORTCUT = ADDED | CHEAPER  # a distance may have shrunk
    ANY = BARRED | ADDED | REPRICED | ONE_WAY | NEW_STATES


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
