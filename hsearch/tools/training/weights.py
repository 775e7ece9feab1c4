"""Weights that learn by Adam (Kingma and Ba, 2015), and that share what they learn among features of one kind."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import compile_kernel
from hsearch.model.domain import Problem
from hsearch.tools.training.network import aligned

_MEMORY, _LONG_MEMORY = np.float32(0.9), np.float32(0.999)
_FRESH, _LONG_FRESH = 1 - _MEMORY, 1 - _LONG_MEMORY
_TINY = np.float32(1e-7)


def shared_rows(problem: Problem) -> NDArray[np.uint32]:
    """For each feature, the rows that add up to its weights. The first is its own.

    Where each value has one home in the goal, features share a row if their pieces lie alike to their homes; and, for
    each axis, if they are in one place and their homes are in one line.
    """
    domain, goal = problem.domain, problem.goal
    place, value = np.indices((domain.packing.length, domain.packing.values)).reshape(2, -1)
    kinds = [[place, value]]
    if len(set(goal)) == len(goal) and not domain.has_goal_test:
        homes = np.zeros(domain.packing.values, np.int64)
        homes[list(goal)] = range(len(goal))
        here, home = (np.array(np.unravel_index(cells, domain.state_shape)) for cells in (place, homes[value]))
        kinds.append([value == 0, *(home - here)])  # 0 is often a blank, and unlike the rest
        kinds += [[value == 0, place, line] for line in home] if len(home) > 1 else []
    rows, used = [], 0
    for kind in kinds:
        rows.append(used + np.unique(np.array(kind, np.int64), axis=1, return_inverse=True)[1].ravel())
        used = rows[-1].max() + 1
    return np.stack(rows, axis=1).astype(np.uint32)


class Weights:
    """Add to `slopes`, call `descend`, and read `values`."""

    def __init__(self, values: NDArray[np.float32], rows: NDArray[np.uint32]) -> None:
        self.values, self.slopes = aligned(values), aligned(np.zeros_like(values))
        self._first, self._rows, self._steps = self.values.reshape(len(rows), -1).copy(), rows, 0
        # What each row adds to the first values, its slope, and the running means of that slope and of its square.
        self._learned = aligned(np.zeros((4, rows.max() + 1, self._first.shape[1]), np.float32))
        self._kernel = compile_kernel(descend)

    def descend(self, rate: float, decay: float) -> None:
        """`decay` wears away what features have learned alone."""
        self._steps += 1
        unbiased = rate * math.sqrt(1 - float(_LONG_MEMORY) ** self._steps) / (1 - float(_MEMORY) ** self._steps)
        values, slopes = (array.reshape(self._first.shape) for array in (self.values, self.slopes))
        factors = np.float32(unbiased), np.float32(1 - rate * decay)
        self._kernel(values, slopes, self._first, self._rows, self._learned, *factors)


def descend(values: Any, slopes: Any, first: Any, rows: Any, learned: Any, rate: Any, retained: Any) -> None:
    (features, width), kinds = values.shape, rows.shape[1]
    for feature in range(features):
        for kind in range(kinds):
            row = rows[feature, kind]
            for lane in range(width):
                learned[1, row, lane] += slopes[feature, lane]
        for lane in range(width):
            slopes[feature, lane] = 0
    for row in range(learned.shape[1]):
        kept = retained if row < features else np.float32(1)
        for lane in range(width):
            slope = learned[1, row, lane]
            mean = learned[2, row, lane] = _MEMORY * learned[2, row, lane] + _FRESH * slope
            square = learned[3, row, lane] = _LONG_MEMORY * learned[3, row, lane] + _LONG_FRESH * slope * slope
            learned[0, row, lane] = kept * learned[0, row, lane] - rate * mean / np.sqrt(square + _TINY)
            learned[1, row, lane] = 0
    for feature in range(features):
        for lane in range(width):
            values[feature, lane] = first[feature, lane]
        for kind in range(kinds):
            row = rows[feature, kind]
            for lane in range(width):
                values[feature, lane] += learned[0, row, lane]
