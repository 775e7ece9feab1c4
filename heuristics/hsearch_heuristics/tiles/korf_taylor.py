"""The `korf_taylor` plugin. Its memo is that of md + lc, and what the detours add."""

from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, item, with_item
from hsearch.model.changes import Change
from hsearch.model.packing import State
from hsearch_domains.tiles import Tiles, costs, kernels
from hsearch_domains.tiles.boards import Size, distance
from hsearch_domains.tiles.moves import neighbours
from hsearch_heuristics.tiles.linear_conflict import LinearConflict, check_lines, line_readers
from hsearch_heuristics.tiles.manhattan import Manhattan
from hsearch_heuristics.tiles.weighing import Weighing

_MD_AND_LC = Manhattan() + LinearConflict()


def _weights(domain: Tiles) -> tuple[float, ...]:
    return (0, *domain.weight_by_tile[1:]) if domain.weighs_tiles else costs.weights("unit", domain.shape)


class Aim(NamedTuple):
    md_and_lc: Any
    goal: NDArray[np.int64]  # by cell
    home: NDArray[np.int64]  # by tile
    weight: NDArray[Any]  # by tile
    corners: NDArray[np.int64]  # each that has a tile in the goal, and its two neighbours
    endings: NDArray[np.int64]  # each way for a solution to end: the tile that moves last, and the one before
    detour: NDArray[np.bool_]  # by ending, each of its two tiles, and cell: whether that move is off its direct ways


@attrs.frozen
class KorfTaylor(Weighing):
    """md + lc, and the detours that corner tiles and the last two moves force (Korf and Taylor, 1996).

    A tile at home beside a corner that is wrong must make way. The last tile to move must come through the blank's
    home, and the one before through the last one's home. A tile that is charged for a detour counts in no other
    term but md. It weighs the tiles by their costs.
    """

    name = "korf_taylor"
    admissible = True
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        check_lines(self, domain)
        return self.as_it_holds_on(domain)

    def data(self, domain: Tiles, target: State) -> Aim:
        size, blank = domain.shape, target.index(0)
        around = [[cell for cell in cells if cell >= 0] for cells in neighbours(size)]
        corners = [(cell, *beside) for cell, beside in enumerate(around) if len(beside) == 2 and cell != blank]
        homes = [(last, before) for last in around[blank] for before in around[last] if before != blank]
        return Aim(
            _MD_AND_LC.data(domain, target),
            np.array(target, np.int64),
            np.argsort(target),
            np.array(_weights(domain)),
            np.array(corners, np.int64),
            np.array([(target[last], target[before]) for last, before in homes], np.int64),
            np.array([(_off_the_way(size, blank, last), _off_the_way(size, last, before)) for last, before in homes]),
        )

    def estimator(self, domain: Tiles) -> Estimator:
        base, tile_at, cell_of = _MD_AND_LC.estimator(domain), domain.tile_reader(), _tile_finder(domain)
        charge, cells, nothing = _charging(domain), domain.shape.cells, np.array(_weights(domain))[1].item() * 0

        def at_corners(aim: Aim, state: Any) -> tuple[Any, float]:
            left, extra = state, nothing
            for row in range(len(aim.corners)):
                corner = at(aim.corners, 3 * row)
                if tile_at(state, corner) != at(aim.goal, corner):
                    for side in range(2):
                        cell, other = at(aim.corners, 3 * row + 1 + side), at(aim.corners, 3 * row + 2 - side)
                        slides_in = state[1] == corner and tile_at(state, other) == at(aim.goal, corner)
                        if tile_at(state, cell) == at(aim.goal, cell) and not slides_in:
                            left, extra = charge(aim, left, extra, cell)
            return left, extra

        def detours(aim: Aim, state: Any, md: float) -> float:
            if md == 0:
                return nothing
            left, cornered = at_corners(aim, state)
            least = nothing - 1
            for ending in range(len(aim.endings)):
                last = at(aim.endings, 2 * ending)
                if md == at(aim.weight, last) and tile_at(state, at(aim.home, 0)) == last:
                    return nothing  # there is no move before the last
                rest, extra = left, cornered
                for move in range(2 * ending, 2 * ending + 2):
                    cell = cell_of(state, at(aim.endings, move))
                    if at(aim.detour, move * cells + cell):
                        rest, extra = charge(aim, rest, extra, cell)
                if extra == cornered:
                    return extra
                least = extra if least < 0 else min(least, extra)
            return least

        def start(aim: Aim, state: Any) -> Any:
            memo = base.start(aim.md_and_lc, state)
            return memo, detours(aim, state, memo[0])

        def step(aim: Aim, both: Any, state: Any, move: int, child: Any) -> Any:
            memo = base.step(aim.md_and_lc, both[0], state, move, child)
            return memo, detours(aim, child, memo[0])

        def value(aim: Aim, both: Any) -> Any:
            return base.value(aim.md_and_lc, both[0]) + both[1]

        return Estimator(start, step, value, integer_valued=base.integer_valued)


def _off_the_way(size: Size, via: int, home: int) -> list[bool]:
    """By cell, whether going home by way of its neighbour `via` takes two moves more."""
    return [distance(size, cell, via) > distance(size, cell, home) for cell in range(size.cells)]


def _charging(domain: Tiles) -> Kernel:
    tile_at, (_, put), (in_row, in_column) = domain.tile_reader(), domain.packing.accessors(), line_readers(domain)
    columns = domain.shape.columns

    def charge(aim: Aim, state: Any, extra: float, cell: int) -> tuple[Any, float]:
        """Adds two moves of the cell's tile and takes it off the board, unless the conflicts would lose as much."""
        tile, places = tile_at(state, cell), aim.md_and_lc[1][0]
        home, gain = at(aim.home, tile), 2 * at(aim.weight, tile)
        without = put(state[0], cell, 0), state[1]
        if (row := cell // columns) == home // columns:
            gain += in_row(places, without, row) - in_row(places, state, row)
        if (column := cell % columns) == home % columns:
            gain += in_column(places, without, column) - in_column(places, state, column)
        return (without, extra + gain) if gain > 0 else (state, extra)

    return charge


def _tile_finder(domain: Tiles) -> Kernel:
    packing = domain.packing
    unpack, ones, words = kernels.rules(domain.shape, packing).unpack, packing.pack([1] * packing.length), packing.words

    def cell_of(state: Any, tile: int) -> int:
        key = state[0]
        for word in range(words):  # turns the tile into 0, which is then found as the blank is
            key = with_item(key, word, item(key, word) ^ tile * item(ones, word))
        return unpack((), key)[1]

    return cell_of
