"""The table of jump distances: how far the next jump point is, from each cell in each direction.

This is the preprocessing of JPS+ (Harabor and Grastien, 2014).
"""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hsearch import Run
from hsearch.support.stopwatch import setting_up
from hsearch_domains.grid.terrain import STEPS, Terrain

_tables: WeakKeyDictionary[Terrain, NDArray[np.int16]] = WeakKeyDictionary()


def jumps_of(terrain: Terrain, run: Run) -> NDArray[np.int16]:
    """Returns the map's table, indexed by y, x and move, and charges it to the run's memory.

    A positive entry is the number of steps to the next jump point. Where a wall comes first, the entry is the number of
    free steps before it, negated.
    """
    run.memory.charge(terrain.kinds.size * len(STEPS) * 2)
    if terrain not in _tables:
        with setting_up():
            _tables[terrain] = _table(terrain.exits)
    return _tables[terrain]


def _table(exits: NDArray[np.uint8]) -> NDArray[np.int16]:
    table = np.zeros((*exits.shape, len(STEPS)), np.int16)
    for move, (across, down) in enumerate(STEPS):
        if move < 4:  # a straight run stops where a side opens
            sides = 0b0101 if across else 0b1010
            stops = np.roll(exits, (-down, -across), (0, 1)) & ~exits & sides != 0
        else:  # a diagonal run stops where either of its two straight runs would find a jump point
            found = (table[..., move - 4] > 0) | (table[..., (move - 3) % 4] > 0)
            stops = np.roll(found, (-down, -across), (0, 1))
        allowed = exits >> move & 1 == 1
        if down:
            table[..., move] = _distances(allowed, stops, across, down)
        else:
            table[..., move] = _distances(allowed.T.copy(), stops.T.copy(), 0, across).T
    return table


def _distances(allowed: NDArray[np.bool_], stops: NDArray[np.bool_], across: int, down: int) -> NDArray[np.int16]:
    """Returns the entries for one direction. Each row is computed from the row that a step leads to.

    `allowed` marks the cells from which the step is legal, and `stops` those from which it reaches a jump point.
    """
    height, width = allowed.shape
    framed = np.zeros((height + 2, width + 2), np.int16)
    for y in range(height)[::-down]:
        beyond = framed[1 + y + down, 1 + across : 1 + across + width]
        framed[1 + y, 1:-1] = np.where(stops[y], 1, np.where(beyond > 0, beyond + 1, beyond - 1)) * allowed[y]
    return framed[1:-1, 1:-1]
