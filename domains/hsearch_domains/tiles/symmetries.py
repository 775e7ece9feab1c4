"""The reflections and rotations that map a board onto itself."""

from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hsearch.model.domain import Renaming
from hsearch_domains.tiles.boards import Board, Size


@cache
def symmetries(size: Size) -> NDArray[np.int64]:
    """Returns a row for each symmetry, which says where each cell goes.

    A rectangle has four and a square has eight. The first is the identity.
    """
    cells = np.arange(size.cells).reshape(size)
    turns = [cells, cells.T] if size.rows == size.columns else [cells]
    return np.array([grid[::down, ::across].ravel() for down, across, grid in product((1, -1), (1, -1), turns)])


def renamings(size: Size, board: Board, image: Board) -> list[Renaming]:
    """Returns each symmetry that turns `board` into `image`, with the renumbering of the tiles that it needs.

    Tiles can be renumbered freely, so every symmetry serves that takes the one blank to the other.
    """
    mirrors = symmetries(size)[symmetries(size)[:, board.index(0)] == image.index(0)]
    return [(cells.tolist(), np.array(image)[cells][np.argsort(board)].tolist()) for cells in mirrors]
