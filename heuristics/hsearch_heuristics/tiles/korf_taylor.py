"""The `korf_taylor` heuristic: the corner-tiles and last-moves enhancements of md + lc."""

from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Estimator, Heuristic
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, item, with_item
from hsearch.model.types import Cost, State
from hsearch_domains.tiles import Tiles, costs, kernels
from hsearch_domains.tiles.boards import Size, distance
from hsearch_domains.tiles.kernels import TileState
from hsearch_domains.tiles.moves import neighbours
from hsearch_heuristics.tiles.linear_conflict import ConflictData, LinearConflict, check_lines, line_readers
from hsearch_heuristics.tiles.manhattan import Manhattan
from hsearch_heuristics.tiles.weighing import Weighing

_MD_AND_LC = Manhattan() + LinearConflict()

_Memo = tuple[tuple[Cost, Cost], Cost]  # md and lc, and then the cost of the detours
_Charged = tuple[TileState, Cost]  # the board without the tiles that were charged for a detour, and their cost


def _weights(domain: Tiles) -> tuple[float, ...]:
    return (0, *domain.weight_by_tile[1:]) if domain.weighs_tiles else costs.weights("unit", domain.shape)


class KorfTaylorData(NamedTuple):
    """What the kernels of `korf_taylor` know of the target."""

    md_and_lc: tuple[NDArray[np.number], ConflictData]
    goal: NDArray[np.int64]  # by cell: its tile in the target
    home: NDArray[np.int64]  # by tile: its cell in the target
    weight: NDArray[np.number]  # by tile: the cost of moving it
    corners: NDArray[np.int64]  # each corner that has a tile in the target, with the two cells beside it
    endings: NDArray[np.int64]  # each way for a solution to end: the tile that moves last, and the one before
    detour: NDArray[np.bool_]  # by ending, each of its two tiles, and cell: whether that last move is a detour


@attrs.frozen
class KorfTaylor(Weighing):
    """md + lc, plus the detours that corner tiles and the last two moves force (Korf and Taylor, 1996).

    A tile that is at home beside a corner with the wrong tile must make way. The last tile to move must come through
    the blank's home, and the one before through the last one's home. A tile that is charged for a detour counts in no
    other term but md, which keeps the sum admissible. It is not consistent. It weighs the tiles by their costs.
    """

    name = "korf_taylor"
    admissible = True
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        check_lines(self, domain)
        return self.as_it_holds_on(domain)

    def data(self, domain: Tiles, target: State) -> KorfTaylorData:
        size, blank = domain.shape, target.index(0)
        around = [[cell for cell in cells if cell >= 0] for cells in neighbours(size)]
        corners = [(cell, *beside) for cell, beside in enumerate(around) if len(beside) == 2 and cell != blank]
        homes = [(last, before) for last in around[blank] for before in around[last] if before != blank]
        return KorfTaylorData(
            _MD_AND_LC.data(domain, target),
            np.array(target, np.int64),
            np.argsort(target),
            np.array(_weights(domain)),
            np.array(corners, np.int64),
            np.array([(target[last], target[before]) for last, before in homes], np.int64),
            np.array([(_is_detour(size, blank, last), _is_detour(size, last, before)) for last, before in homes]),
        )

    def estimator(self, domain: Tiles) -> Estimator[KorfTaylorData, TileState, _Memo]:
        base, tile_at, cell_of = _MD_AND_LC.estimator(domain), domain.tile_reader(), _tile_finder(domain)
        charge, cells, zero = _charger(domain), domain.shape.cells, np.array(_weights(domain))[1].item() * 0

        def at_corners(data: KorfTaylorData, state: TileState) -> _Charged:
            """Charges each tile that is at home beside a wrong corner and must make way."""
            left, extra = state, zero
            for row in range(len(data.corners)):
                corner = at(data.corners, 3 * row)
                if tile_at(state, corner) != at(data.goal, corner):
                    for side in range(2):
                        cell, other = at(data.corners, 3 * row + 1 + side), at(data.corners, 3 * row + 2 - side)
                        slides_in = state[1] == corner and tile_at(state, other) == at(data.goal, corner)
                        if tile_at(state, cell) == at(data.goal, cell) and not slides_in:
                            left, extra = charge(data, left, extra, cell)
            return left, extra

        def detours(data: KorfTaylorData, state: TileState, md: float) -> float:
            """The cost of the corners' detours, plus that of the cheapest way for a solution to end."""
            if md == 0:
                return zero
            left, cornered = at_corners(data, state)
            least = zero - 1
            for ending in range(len(data.endings)):
                last = at(data.endings, 2 * ending)
                if md == at(data.weight, last) and tile_at(state, at(data.home, 0)) == last:
                    return zero  # there is no move before the last
                rest, extra = left, cornered
                for move in range(2 * ending, 2 * ending + 2):
                    cell = cell_of(state, at(data.endings, move))
                    if at(data.detour, move * cells + cell):
                        rest, extra = charge(data, rest, extra, cell)
                if extra == cornered:
                    return extra
                least = extra if least < 0 else min(least, extra)
            return least

        def start(data: KorfTaylorData, state: TileState) -> _Memo:
            memo = base.start(data.md_and_lc, state)
            return memo, detours(data, state, memo[0])

        def step(data: KorfTaylorData, both: _Memo, state: TileState, move: int, child: TileState) -> _Memo:
            memo = base.step(data.md_and_lc, both[0], state, move, child)
            return memo, detours(data, child, memo[0])

        def value(data: KorfTaylorData, both: _Memo) -> Cost:
            return base.value(data.md_and_lc, both[0]) + both[1]

        return Estimator(start, step, value, integer_valued=base.integer_valued)


def _is_detour(size: Size, via: int, home: int) -> list[bool]:
    """For each cell, whether going from it to `home` by way of home's neighbour `via` takes two more moves."""
    return [distance(size, cell, via) > distance(size, cell, home) for cell in range(size.cells)]


def _charger(domain: Tiles) -> Kernel:
    tile_at, (_, put), (in_row, in_column) = domain.tile_reader(), domain.packing.accessors(), line_readers(domain)
    columns = domain.shape.columns

    def charge(data: KorfTaylorData, state: TileState, extra: float, cell: int) -> _Charged:
        """Adds two moves of the cell's tile to `extra`, and takes the tile off the board so that it counts once.

        The linear conflicts that vanish with the tile are subtracted. If no gain is left, nothing changes.
        """
        tile, positions = tile_at(state, cell), data.md_and_lc[1][0]
        home, gain = at(data.home, tile), 2 * at(data.weight, tile)
        without = put(state[0], cell, 0), state[1]
        if (row := cell // columns) == home // columns:
            gain += in_row(positions, without, row) - in_row(positions, state, row)
        if (column := cell % columns) == home % columns:
            gain += in_column(positions, without, column) - in_column(positions, state, column)
        return (without, extra + gain) if gain > 0 else (state, extra)

    return charge


def _tile_finder(domain: Tiles) -> Kernel:
    """The kernel `cell_of(state, tile)`."""
    packing = domain.packing
    unpack: Kernel = kernels.rules(domain.shape, packing).unpack  # it ignores its data
    ones, words = packing.pack([1] * packing.length), packing.words

    def cell_of(state: TileState, tile: int) -> int:
        key = state[0]
        for word in range(words):  # turns the tile into 0, which is then found as the blank is
            key = with_item(key, word, item(key, word) ^ tile * item(ones, word))
        return unpack((), key)[1]

    return cell_of
