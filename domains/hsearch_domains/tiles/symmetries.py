"""The ways to mirror a board."""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch_domains.tiles.boards import Size


@cache
def symmetries(size: Size) -> NDArray[Any]:
    """For each symmetry, where each cell goes: four for a rectangle, and eight for a square. The first is none."""
    cells = np.arange(size.cells).reshape(size)
    turns = [cells, cells.T] if size.rows == size.columns else [cells]
    return np.array([grid[::down, ::across].ravel() for down, across, grid in product((1, -1), (1, -1), turns)])
