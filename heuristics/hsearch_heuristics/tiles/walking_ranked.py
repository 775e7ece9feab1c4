"""The kernels of `wd` for larger boards, which read the tables of `walking_runs`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator
from hsearch.jit.intrinsics import at, set_at, stack_array
from hsearch.model.types import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.kernels import TileState
from hsearch_heuristics.tiles import walking_runs
from hsearch_heuristics.tiles.contingency import ROW, SIZE, rank
from hsearch_heuristics.tiles.walking_runs import Plan


class _AxisData(NamedTuple):
    """What the kernels know of one axis, for one target."""

    tables: walking_runs.Runs
    rows: NDArray[np.uint8]  # by run and cell: where the row of the cell's band starts
    columns: NDArray[np.uint8]  # by run and tile: the column of its home's band
    run_before: NDArray[np.int64]  # by cell: the run of the boundary between its line and the line before


Data = tuple[_AxisData, _AxisData]  # vertical, then horizontal
_Memo = tuple[int, int]  # the distance on each axis


def data(domain: Tiles, target: State, lengths: Callable[[int, int], Plan] = walking_runs.lengths) -> Data:
    """`lengths(lines, width)` splits an axis into runs."""
    rows, columns = domain.shape
    row, column = np.divmod(np.arange(len(target)), columns)
    return _axis_data(row, lengths(rows, columns), target), _axis_data(column, lengths(columns, rows), target)


def _axis_data(line: NDArray[np.int64], plan: Plan, target: State) -> _AxisData:
    """The data for an axis. `line` gives each cell's line."""
    home, lines = np.argsort(target), sum(plan) + 1
    if 2 * line[home[0]] >= lines:  # mirrored targets share their tables
        line = lines - 1 - line
    tables = walking_runs.runs(lines, len(target) // lines, int(line[home[0]]), plan)
    rows, columns = ROW * tables.rows.take(line, axis=1), 1 + tables.rows.take(line[home], axis=1)
    columns[:, 0] = 0  # the blank
    return _AxisData(tables, rows, columns, np.array([0, *np.repeat(range(len(plan)), plan)])[line])


def estimator(domain: Tiles) -> Estimator[Data, TileState, _Memo]:
    tile_at, cells = domain.tile_reader(), domain.shape.cells

    def in_run(axis: _AxisData, run: int, state: TileState) -> int:
        tables, counts = axis.tables, stack_array(SIZE, (SIZE,))
        root, first, bands = at(tables.facts, 3 * run), at(tables.facts, 3 * run + 1), at(tables.facts, 3 * run + 2)
        for place in range(SIZE):
            set_at(counts, place, 0)
        for cell in range(cells):
            place = at(axis.rows, run * cells + cell) + at(axis.columns, run * cells + tile_at(state, cell))
            set_at(counts, place, at(counts, place) + 1)
        return at(tables.distance, first + rank(tables.edges, root, counts, bands, bands + 1))

    def on_axis(axis: _AxisData, state: TileState) -> int:
        total = 0
        for run in range(len(axis.rows)):
            total += in_run(axis, run, state)
        return total

    def after_move(axis: _AxisData, total: int, state: TileState, child: TileState) -> int:
        run = max(at(axis.run_before, state[1]), at(axis.run_before, child[1]))
        others = total - in_run(axis, run, state) if len(axis.rows) > 1 else 0
        return others + in_run(axis, run, child)

    def start(data: Data, state: TileState) -> _Memo:
        return on_axis(data[0], state), on_axis(data[1], state)

    def step(data: Data, memo: _Memo, state: TileState, move: int, child: TileState) -> _Memo:
        if 0 < move < 3:  # left or right
            return memo[0], after_move(data[1], memo[1], state, child)
        return after_move(data[0], memo[0], state, child), memo[1]

    def value(data: Data, memo: _Memo) -> int:
        return memo[0] + memo[1]

    return Estimator(start, step, value)
