from typing import Any

import attrs
import numpy as np

from hsearch import Estimator, Heuristic, InputError
from hsearch.jit.intrinsics import at
from hsearch.model.changes import Change
from hsearch.model.packing import State
from hsearch_domains.tiles import Tiles
from hsearch_heuristics.tiles import walking_tables
from hsearch_heuristics.tiles.walking_tables import first_slot


@attrs.frozen
class WalkingDistance(Heuristic):
    """Takahashi's walking distance: the moves that bring every tile to its home row, plus the same for columns.

    The tables may hold 8 million patterns for each axis: boards up to 4x5, 3x5 and 2x6, either way round.
    """

    name = "wd"
    other_names = ("walking_distance",)
    domain = Tiles
    consistent = True
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        least, most = sorted(domain.shape)
        if not (walking_tables.fits(most, least) and walking_tables.fits(least, most)):
            raise InputError(
                f"wd on {domain.shape} needs more than its limit of {walking_tables.MAX_PATTERNS:,} patterns; "
                "it covers boards up to 4x5, 3x5 and 2x6, so use md + lc here"
            )
        return self.as_it_holds_on(domain)

    def data(self, domain: Tiles, target: State) -> Any:
        rows, columns = domain.shape
        row, column = np.divmod(np.arange(len(target)), columns)
        return _aim(row, rows, columns, target), _aim(column, columns, rows, target)

    def estimator(self, domain: Tiles) -> Estimator:
        tile_at, (rows, columns), cells = domain.tile_reader(), domain.shape, domain.shape.cells

        def start(data: Any, state: Any) -> tuple[int, int]:
            vertical, horizontal = data
            row_key = column_key = 0
            for cell in range(cells):
                place = tile_at(state, cell) * cells + cell
                row_key += at(vertical[2], place)
                column_key += at(horizontal[2], place)
            return _pattern(vertical[0], row_key), _pattern(horizontal[0], column_key)

        def step(data: Any, patterns: tuple[int, int], state: Any, move: int, child: Any) -> tuple[int, int]:
            vertical, horizontal = data
            tile, onward = tile_at(state, child[1]), move >> 1
            if 0 < move < 3:
                link = (2 * patterns[1] + onward) * columns + at(horizontal[1], tile)
                return patterns[0], at(horizontal[0].successor, link)
            link = (2 * patterns[0] + onward) * rows + at(vertical[1], tile)
            return at(vertical[0].successor, link), patterns[1]

        def value(data: Any, patterns: tuple[int, int]) -> int:
            return at(data[0][0].distance, patterns[0]) + at(data[1][0].distance, patterns[1])

        return Estimator(start, step, value)


def _aim(line: Any, lines: int, width: int, target: State) -> Any:
    """One axis's tables, each tile's home line, and what each tile in each cell adds to the key."""
    home = np.argsort(target)
    digits = walking_tables.digits(lines, width)[line, line[home][:, None]]
    digits[0] = 0  # the blank
    return walking_tables.axis(lines, width, int(line[home[0]])), line[home].astype(np.uint8), digits


def _pattern(axis: Any, key: int) -> int:
    slot = first_slot(key, len(axis.slots))
    while at(axis.keys, at(axis.slots, slot)) != key:
        slot = (slot + 1) & (len(axis.slots) - 1)
    return at(axis.slots, slot)
