"""Finds out how a subclass has changed the moves, by comparing its rules with the plain ones in every cell."""

from typing import Any

import numpy as np

from hsearch import Domain, Rules
from hsearch.jit import Kernel, kernel_of
from hsearch.model.changes import Change, comparing
from hsearch.model.rules import data_of
from hsearch_domains.grid.terrain import BLOCKED, Terrain


def survey(domain: Domain, terrain: Terrain, plain_data: Any, neighbours: int, rules: Rules, original: Rules) -> int:
    """Returns the `Change` flags that hold for at least one move from a free cell.

    If a move leads into a blocked cell, those cells are compared too. If one leads off the map, it is `Change.ANY`.
    """
    kernel = kernel_of(_compose, rules, len(domain.move_names), original, neighbours, domain.packing.bits)
    data = data_of(domain)
    if (found := kernel(data, plain_data, terrain.kinds != BLOCKED)) >= 0:
        return found
    found = kernel(data, plain_data, np.ones(terrain.kinds.shape, bool))
    return found | Change.NEW_STATES if found >= 0 else Change.ANY


def _compose(rules: Rules, branching: int, original: Rules, neighbours: int, bits: int) -> Kernel:
    compare = comparing(rules, branching, original, neighbours)

    def survey(data: Any, plain_data: Any, allowed: Any) -> int:
        """Returns the changes to the moves from the allowed cells, or -1 if a move leads out of them."""
        (height, width), found = allowed.shape, 0
        for y in range(height):
            for x in range(width):
                state = (x | y << bits,)
                for move in range(max(branching, neighbours) if allowed[y, x] else 0):
                    if move < branching and rules.legal(data, state, move):
                        row, column = divmod(rules.apply(data, state, move)[0], 1 << bits)
                        if not (0 <= row < height and column < width and allowed[row, column]):
                            return -1
                    found |= compare(data, plain_data, state, move)
        return found

    return survey
