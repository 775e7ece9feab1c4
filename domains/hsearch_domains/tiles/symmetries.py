"""The ways to mirror a board."""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.model.domain import Renaming
from hsearch_domains.tiles.boards import Board, Size


@cache
def symmetries(size: Size) -> NDArray[Any]:
    """For each symmetry, where each cell goes: four for a rectangle, and eight for a square. The first is none."""
    cells = np.arange(size.cells).reshape(size)
    turns = [cells, cells.T] if size.rows == size.columns else [cells]
    return np.array([grid[::down, ::across].ravel() for down, across, grid in product((1, -1), (1, -1), turns)])


def renamings(size: Size, board: Board, image: Board) -> list[Renaming]:
    """Tiles may take any numbers, so each mirror serves that takes the one blank to the other."""
    mirrors = symmetries(size)[symmetries(size)[:, board.index(0)] == image.index(0)]
    return [(cells.tolist(), np.array(image)[cells][np.argsort(board)].tolist()) for cells in mirrors]
