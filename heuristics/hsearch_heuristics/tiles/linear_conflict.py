from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic, InputError
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, item, with_item
from hsearch.model.changes import Change
from hsearch.model.packing import State
from hsearch_domains.tiles import Tiles
from hsearch_heuristics.tiles.weighing import Weighing

MAX_LINE = 62  # a line's places are the bits of a word


@attrs.frozen
class LinearConflict(Weighing):
    """Linear conflict, the extra moves alone: add it to md.

    In each row and column, the tiles whose home is there must pass each other to get into order.
    All but a longest ordered subsequence of them must step aside and back, which is 2 moves each.
    Where tiles have costs, it is a heaviest subsequence that stays.
    """

    name = "lc"
    other_names = ("linear_conflict",)
    admissible = True
    consistent_with = ("md",)
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        check_lines(self, domain)
        return self.as_it_holds_on(domain)

    def data(self, domain: Tiles, target: State) -> tuple[Any, NDArray[Any]]:
        """For each line and tile, a bit for its place there if that is its home; and each tile's home lines."""
        rows, columns = domain.shape
        tiles = np.arange(1, len(target))
        home_row, home_column = np.divmod(np.argsort(target)[1:], columns)
        places = np.zeros((rows + columns, len(target)), np.int64)
        places[home_row, tiles] = 1 << home_column
        places[rows + home_column, tiles] = 1 << home_row
        return _with_weights(places, domain) if domain.weighs_tiles else places, _lines(domain)[np.argsort(target)]

    def estimator(self, domain: Tiles) -> Estimator:
        tile_at, (rows, columns), cell_lines = domain.tile_reader(), domain.shape, _lines(domain)
        in_row, in_column = line_readers(domain)

        def start(data: Any, state: Any) -> int:
            places, extra = data[0], 0
            for row in range(rows):
                extra += in_row(places, state, row)
            for column in range(columns):
                extra += in_column(places, state, column)
            return extra

        def step(data: Any, extra: int, state: Any, move: int, child: Any) -> int:
            # Only the tile's home line can change, and only when the tile enters or leaves it.
            places, home_lines = data
            across = int(0 < move < 3)  # it changes its column
            line = at(home_lines, 2 * tile_at(state, child[1]) + across)
            if line != at(cell_lines, 2 * child[1] + across) and line != at(cell_lines, 2 * state[1] + across):
                return extra
            if line < rows:
                return extra + in_row(places, child, line) - in_row(places, state, line)
            return extra + in_column(places, child, line - rows) - in_column(places, state, line - rows)

        return Estimator(start, step, integer_valued=not domain.weighs_tiles)


def check_lines(heuristic: Heuristic, domain: Tiles) -> None:
    if max(domain.shape) > MAX_LINE:
        raise InputError(f"{heuristic} takes rows and columns of at most {MAX_LINE} cells, not {domain.shape}")


def line_readers(domain: Tiles) -> tuple[Kernel, Kernel]:
    """The kernels that give the extra cost in one row, and in one column. They take the first part of lc's data."""
    tile_at, (rows, columns), cells = domain.tile_reader(), domain.shape, domain.shape.cells
    no_piles, deal = _dealing_by_weight(max(rows, columns)) if domain.weighs_tiles else (0, _deal)

    def in_row(places: Any, state: Any, row: int) -> int:
        piles, extra = no_piles, 0
        for column in range(columns):
            piles, extra = deal(piles, extra, places, row * cells + tile_at(state, row * columns + column))
        return extra

    def in_column(places: Any, state: Any, column: int) -> int:
        piles, extra = no_piles, 0
        for row in range(rows):
            tile = tile_at(state, row * columns + column)
            piles, extra = deal(piles, extra, places, (rows + column) * cells + tile)
        return extra

    return in_row, in_column


def _lines(domain: Tiles) -> NDArray[np.uint8]:
    """Each cell's row and column, as lines: the rows are numbered first."""
    row, column = np.divmod(np.arange(domain.shape.cells), domain.shape.columns)
    return np.stack([row, domain.shape.rows + column], axis=1).astype(np.uint8)


def _deal(piles: int, extra: int, places: Any, entry: int) -> tuple[int, int]:
    """A step of patience sorting, with the tops of the piles as bits. A tile that starts no pile is in conflict."""
    place = at(places, entry)
    above = piles & -place
    return piles ^ above & -above | place, extra + 2 * (above != 0)


def _with_weights(places: NDArray[Any], domain: Tiles) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each line and tile, its place as a number, and its weight if that is its home."""
    return np.log2(np.maximum(places, 1)).round().astype(np.int64), (places > 0) * np.array(
        domain.weight_by_tile, np.float64
    )


def _dealing_by_weight(length: int) -> tuple[Any, Kernel]:
    """For each place, the piles hold the weight of the heaviest ordered subsequence that ends there or before."""

    def deal(piles: Any, extra: float, places: Any, entry: int) -> tuple[Any, float]:
        place, weight = at(places[0], entry), at(places[1], entry)
        ending_here, heaviest = item(piles, place) + weight, piles[-1]
        for later in range(length):
            piles = with_item(piles, later, max(item(piles, later), ending_here * (later >= place)))
        return piles, extra + 2 * (weight + heaviest - piles[-1])

    return (0.0,) * length, deal
