"""The `lc` heuristic. A *line* is a row or a column, and the rows are numbered first."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Estimator, Heuristic, InputError
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, item, with_item
from hsearch.model.types import Cost, State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.kernels import TileState
from hsearch_heuristics.tiles.weighing import Weighing

MAX_LINE = 62  # the positions along a line must fit in the bits of a word

# By line and tile: a bit for the position of the tile's home along the line, or 0 if its home is not in that line.
# On a board with longer lines than MAX_LINE, it is the position plus 1 instead.
_Bits = NDArray[np.int64]
_Weighted = tuple[NDArray[np.int64], NDArray[np.float64]]  # where tiles have costs; see `_with_weights`
_Positions = _Bits | _Weighted
ConflictData = tuple[_Positions, NDArray[np.uint8]]  # and by tile, the two lines that its home is in
_Piles = tuple[float, ...]


@attrs.frozen
class LinearConflict(Weighing):
    """Linear conflict: the moves that tiles need beyond their Manhattan distance to get past each other.

    In each row and column, the tiles whose home is there must get into order. All but a longest ordered subsequence of
    them must step aside and back, which is 2 moves each. Where tiles have costs, a heaviest subsequence stays.

    It counts only those extra moves, so add it to md. Alone it is admissible, and md + lc is also consistent.
    """

    name = "lc"
    other_names = ("linear_conflict",)
    admissible = True
    consistent_with = ("md",)
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        if domain.weighs_tiles:
            check_lines(self, domain)
        return self.as_it_holds_on(domain)

    def data(self, domain: Tiles, target: State) -> ConflictData:
        rows, columns = domain.shape
        tiles = np.arange(1, len(target))
        home_row, home_column = np.divmod(np.argsort(target)[1:], columns)
        positions, is_long = np.zeros((rows + columns, len(target)), np.int64), max(rows, columns) > MAX_LINE
        positions[home_row, tiles] = 1 + home_column if is_long else 1 << home_column
        positions[rows + home_column, tiles] = 1 + home_row if is_long else 1 << home_row
        home_lines = _lines(domain)[np.argsort(target)]
        return _with_weights(positions, domain) if domain.weighs_tiles else positions, home_lines

    def estimator(self, domain: Tiles) -> Estimator[ConflictData, TileState, Cost]:
        tile_at, (rows, columns), cell_lines = domain.tile_reader(), domain.shape, _lines(domain)
        in_row, in_column = line_readers(domain)

        def start(data: ConflictData, state: TileState) -> Cost:
            positions, extra = data[0], 0
            for row in range(rows):
                extra += in_row(positions, state, row)
            for column in range(columns):
                extra += in_column(positions, state, column)
            return extra

        def step(data: ConflictData, extra: Cost, state: TileState, move: int, child: TileState) -> Cost:
            # Only the tile's home line can change, and only when the tile enters or leaves it.
            positions, home_lines = data
            across = int(0 < move < 3)  # 1 if the tile changes its column, and 0 if its row
            line = at(home_lines, 2 * tile_at(state, child[1]) + across)
            if line != at(cell_lines, 2 * child[1] + across) and line != at(cell_lines, 2 * state[1] + across):
                return extra
            if line < rows:
                return extra + in_row(positions, child, line) - in_row(positions, state, line)
            return extra + in_column(positions, child, line - rows) - in_column(positions, state, line - rows)

        return Estimator(start, step, integer_valued=not domain.weighs_tiles)


def check_lines(heuristic: Heuristic, domain: Tiles) -> None:
    """Raises InputError if the board's rows or columns are too long for the kernels."""
    if max(domain.shape) > MAX_LINE:
        raise InputError(f"{heuristic} takes rows and columns of at most {MAX_LINE} cells, not {domain.shape}")


def line_readers(domain: Tiles) -> tuple[Kernel, Kernel]:
    """The kernels that give the extra cost in one row, and in one column. They take the first item of lc's data."""
    tile_at, (rows, columns), cells = domain.tile_reader(), domain.shape, domain.shape.cells
    no_piles, deal = _dealer(domain)

    def in_row(positions: _Positions, state: TileState, row: int) -> Cost:
        piles, extra = no_piles, 0
        for column in range(columns):
            piles, extra = deal(piles, extra, positions, row * cells + tile_at(state, row * columns + column))
        return extra

    def in_column(positions: _Positions, state: TileState, column: int) -> Cost:
        piles, extra = no_piles, 0
        for row in range(rows):
            tile = tile_at(state, row * columns + column)
            piles, extra = deal(piles, extra, positions, (rows + column) * cells + tile)
        return extra

    return in_row, in_column


def _lines(domain: Tiles) -> NDArray[np.uint8]:
    """By cell, the line numbers of its row and its column."""
    row, column = np.divmod(np.arange(domain.shape.cells), domain.shape.columns)
    return np.stack([row, domain.shape.rows + column], axis=1).astype(np.uint8)


def _dealer(domain: Tiles) -> tuple[int | _Piles, Kernel]:
    """Returns the empty piles, and the kernel that adds a tile to them."""
    if domain.weighs_tiles:
        return _weighted_dealer(max(domain.shape))
    return ((0, 0), _deal_in_two_words) if max(domain.shape) > MAX_LINE else (0, _deal)


def _deal(piles: int, extra: int, positions: _Bits, entry: int) -> tuple[int, int]:
    """Adds the next tile of a line by patience sorting, and returns the new piles and extra moves.

    The number of piles is the length of a longest ordered subsequence, so a tile that starts no pile costs 2 moves.
    `piles` has a bit for the position on top of each.
    """
    position = at(positions, entry)
    above = piles & -position
    return piles ^ above & -above | position, extra + 2 * (above != 0)


def _deal_in_two_words(piles: tuple[int, int], extra: int, positions: _Bits, entry: int) -> tuple[tuple[int, int], int]:
    """Does the work of `_deal` for a line of up to twice MAX_LINE cells."""
    (low, high), position = piles, at(positions, entry) - 1
    if position < 0:
        return piles, extra
    if position >= MAX_LINE:
        above = high & -(1 << position - MAX_LINE)
        return (low, high ^ above & -above | 1 << position - MAX_LINE), extra + 2 * (above != 0)
    above = low & -(1 << position)
    return (low ^ above & -above | 1 << position, high if above else high & high - 1), extra + 2 * (above | high != 0)


def _with_weights(positions: _Bits, domain: Tiles) -> _Weighted:
    """By line and tile: the position of the tile's home as a number, and its weight if that is in the line."""
    numbers = np.log2(np.maximum(positions, 1)).round().astype(np.int64)
    return numbers, np.array(domain.weight_by_tile, np.float64) * (positions > 0)


def _weighted_dealer(length: int) -> tuple[_Piles, Kernel]:
    """Returns the empty piles, and the kernel that does the work of `_deal` for tiles with costs.

    For each position, these piles hold the weight of the heaviest ordered subsequence that ends there or before.
    """

    def deal(piles: _Piles, extra: float, positions: _Weighted, entry: int) -> tuple[_Piles, float]:
        position, weight = at(positions[0], entry), at(positions[1], entry)
        ending_here, heaviest = item(piles, position) + weight, piles[-1]
        for later in range(length):
            piles = with_item(piles, later, max(item(piles, later), ending_here * (later >= position)))
        return piles, extra + 2 * (weight + heaviest - piles[-1])

    return (0.0,) * length, deal
