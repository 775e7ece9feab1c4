"""Weights that are trained by Adam (Kingma and Ba, 2015), with parameters that similar features share."""

import math

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import compile_kernel
from hsearch.model.domain import Problem
from hsearch.tools.training.network import aligned

_Floats = NDArray[np.float32]

_BETA1, _BETA2 = np.float32(0.9), np.float32(0.999)
_ONE_LESS_BETA1, _ONE_LESS_BETA2 = 1 - _BETA1, 1 - _BETA2
_EPSILON = np.float32(1e-7)


def shared_rows(problem: Problem) -> NDArray[np.uint32]:
    """Returns, for each feature, the rows of parameters that add up to its weights. The first row is its own.

    Sharing lets one feature learn from the examples of another. It applies where each value has one position in the
    goal, its home. Features then share a row if their values have the same offset from their homes. For each axis, they
    also share one if they have the same position and their homes lie in the same line.
    """
    domain, goal = problem.domain, problem.goal
    position, value = np.indices((domain.packing.length, domain.packing.values)).reshape(2, -1)
    kinds = [[position, value]]
    if len(set(goal)) == len(goal) and not domain.has_goal_test:
        homes = np.zeros(domain.packing.values, np.int64)
        homes[list(goal)] = range(len(goal))
        here, home = (np.array(np.unravel_index(cells, domain.state_shape)) for cells in (position, homes[value]))
        kinds.append([value == 0, *(home - here)])  # 0 is often a blank, and unlike the rest
        kinds += [[value == 0, position, line] for line in home] if len(home) > 1 else []
    rows, used = [], 0
    for kind in kinds:
        rows.append(used + np.unique(np.array(kind, np.int64), axis=1, return_inverse=True)[1].ravel())
        used = rows[-1].max() + 1
    return np.stack(rows, axis=1).astype(np.uint32)


class Weights:
    """An array of weights that is being trained. Add to `gradients`, call `descend`, and read `values`."""

    def __init__(self, values: NDArray[np.float32], rows: NDArray[np.uint32]) -> None:
        self.values, self.gradients = aligned(values), aligned(np.zeros_like(values))
        self._first, self._rows, self._steps = self.values.reshape(len(rows), -1).copy(), rows, 0
        # For each row: what it adds to the first values, its gradient, and Adam's two running means.
        self._learned = aligned(np.zeros((4, rows.max() + 1, self._first.shape[1]), np.float32))
        self._kernel = compile_kernel(descend)

    def descend(self, rate: float, decay: float) -> None:
        """Takes one step of Adam, and clears the gradients. `decay` shrinks only the rows that are not shared."""
        self._steps += 1
        unbiased = rate * math.sqrt(1 - float(_BETA2) ** self._steps) / (1 - float(_BETA1) ** self._steps)
        values, gradients = (array.reshape(self._first.shape) for array in (self.values, self.gradients))
        factors = np.float32(unbiased), np.float32(1 - rate * decay)
        self._kernel(values, gradients, self._first, self._rows, self._learned, *factors)


def descend(
    values: _Floats,
    gradients: _Floats,
    /,
    first: _Floats,
    rows: NDArray[np.uint32],
    learned: _Floats,
    rate: np.float32,
    retained: np.float32,
) -> None:
    """The kernel of `Weights.descend`: it sums the gradients by row, updates the rows, and rebuilds `values`."""
    (features, width), kinds = values.shape, rows.shape[1]
    for feature in range(features):
        for kind in range(kinds):
            row = rows[feature, kind]
            for column in range(width):
                learned[1, row, column] += gradients[feature, column]
        for column in range(width):
            gradients[feature, column] = 0
    for row in range(learned.shape[1]):
        kept = retained if row < features else np.float32(1)
        for column in range(width):
            gradient = learned[1, row, column]
            mean = learned[2, row, column] = _BETA1 * learned[2, row, column] + _ONE_LESS_BETA1 * gradient
            square = learned[3, row, column] = _BETA2 * learned[3, row, column] + _ONE_LESS_BETA2 * gradient * gradient
            learned[0, row, column] = kept * learned[0, row, column] - rate * mean / np.sqrt(square + _EPSILON)
            learned[1, row, column] = 0
    for feature in range(features):
        for column in range(width):
            values[feature, column] = first[feature, column]
        for kind in range(kinds):
            row = rows[feature, kind]
            for column in range(width):
                values[feature, column] += learned[0, row, column]
