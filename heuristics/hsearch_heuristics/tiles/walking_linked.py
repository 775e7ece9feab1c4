"""The kernels of `wd` for small boards, which follow the links between patterns in `walking_tables`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator
from hsearch.jit.intrinsics import at
from hsearch.model.types import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.kernels import TileState
from hsearch_heuristics.tiles import walking_tables
from hsearch_heuristics.tiles.walking_tables import Axis, first_slot


class _AxisData(NamedTuple):
    """What the kernels know of one axis, for one target."""

    tables: Axis
    home_line: NDArray[np.uint8]  # by tile
    digits: NDArray[np.int64]  # by tile and cell: what the tile adds to the pattern's key when it is there


Data = tuple[_AxisData, _AxisData]  # vertical, then horizontal
Memo = tuple[int, int]  # the number of the state's pattern on each axis


def data(domain: Tiles, target: State) -> Data:
    rows, columns = domain.shape
    row, column = np.divmod(np.arange(len(target)), columns)
    return _axis_data(row, rows, columns, target), _axis_data(column, columns, rows, target)


def estimator(domain: Tiles) -> Estimator[Data, TileState, Memo]:
    tile_at, (rows, columns), cells = domain.tile_reader(), domain.shape, domain.shape.cells

    def start(data: Data, state: TileState) -> Memo:
        vertical, horizontal = data
        row_key = column_key = 0
        for cell in range(cells):
            entry = tile_at(state, cell) * cells + cell
            row_key += at(vertical.digits, entry)
            column_key += at(horizontal.digits, entry)
        return _pattern(vertical.tables, row_key), _pattern(horizontal.tables, column_key)

    def step(data: Data, patterns: Memo, state: TileState, move: int, child: TileState) -> Memo:
        vertical, horizontal = data
        tile, onward = tile_at(state, child[1]), move >> 1
        if 0 < move < 3:  # left or right
            link = (2 * patterns[1] + onward) * columns + at(horizontal.home_line, tile)
            return patterns[0], at(horizontal.tables.successor, link)
        link = (2 * patterns[0] + onward) * rows + at(vertical.home_line, tile)
        return at(vertical.tables.successor, link), patterns[1]

    def value(data: Data, patterns: Memo) -> int:
        return at(data[0].tables.distance, patterns[0]) + at(data[1].tables.distance, patterns[1])

    return Estimator(start, step, value)


def _axis_data(line: NDArray[np.int64], lines: int, width: int, target: State) -> _AxisData:
    """The data for an axis with so many lines of `width` cells. `line` gives each cell's line."""
    home = np.argsort(target)
    digits = walking_tables.digits(lines, width)[line, line[home][:, None]]
    digits[0] = 0  # the blank
    return _AxisData(walking_tables.axis(lines, width, int(line[home[0]])), line[home].astype(np.uint8), digits)


def _pattern(axis: Axis, key: int) -> int:
    """The number of the pattern with this key."""
    slot = first_slot(key, len(axis.slots))
    while at(axis.keys, at(axis.slots, slot)) != key:
        slot = (slot + 1) & (len(axis.slots) - 1)
    return at(axis.slots, slot)
