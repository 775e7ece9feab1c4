"""Finds a blank that is not written as 0 or one of its usual signs, but as another mark, an empty cell or a space."""

import math
import re
from collections.abc import Sequence

from hsearch import InputError
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.reading.spellings import Row, filled, number

_MARK = re.compile(r"\D|([-_.*#?x])\1+|blank|empty|space|gap", re.IGNORECASE)


def is_mark(cell: str) -> bool:
    """Returns whether a cell could stand for the blank: one non-digit, a repeated sign, or a word such as "empty"."""
    return bool(_MARK.fullmatch(cell))


def has_blank(rows: Sequence[Row]) -> bool:
    return any(number(cell) == 0 for row in rows for cell in row)


def from_mark(rows: list[Row]) -> list[Row]:
    """Returns the rows with 0 for a mark, if that mark is the only cell that is not a tile's number."""
    strays = [cell for row in rows for cell in row if cell and not number(cell)]
    if len(strays) != 1 or not is_mark(strays[0]):
        return rows
    return [["0" if cell == strays[0] else cell for cell in row] for row in rows]


def from_empty_cell(rows: Sequence[Row], size: Size | None) -> list[Row]:
    """Returns the rows without their empty cells, except that one becomes the blank where a row is a tile short."""
    result, taken = [filled(row) for row in rows], has_blank(rows)
    if taken and len(rows) == 1:
        return result
    margin = min(_leading(row) for row in rows) if len(rows) > 1 else 0
    for index, row in enumerate(rows):
        count, first = len(result[index]), _leading(row)
        inner = "" in row[first : first + count]
        if len(rows) > 1:
            short = count == max(map(len, result)) - 1
        else:
            short = inner or (count + 1 == size.cells if size else math.isqrt(count + 1) ** 2 == count + 1)
        if short and "" in row[margin:]:
            column = row.index("", first) - first if inner else 0 if first > margin else count
            if taken:
                raise InputError(f"row {index + 1} has an empty cell in column {column + 1}, which is a second blank")
            result[index].insert(column, "0")
    return result


def _leading(row: Row) -> int:
    """Returns how many empty cells a row starts with."""
    return next((index for index, cell in enumerate(row) if cell), 0)


def from_space(lines: Sequence[str]) -> list[Row] | None:
    """Returns the rows of a board that is aligned in columns with spaces for its blank, or None if it is not one."""
    if len(lines) < 2 or not all(re.fullmatch(r"[ 0-9]{1,1000}", line) for line in lines):
        return None
    packed = sum(len(line.split()) > 1 for line in lines) < 2 and max(len(line.split()) for line in lines) < 3
    for tile in (r"\d+", r"\d")[: 1 + packed]:
        rows = [list(re.finditer(tile, line)) for line in lines]
        short, *full = sorted(rows, key=len)
        if {len(row) for row in full} != {len(short) + 1} or any(int(cell[0]) == 0 for row in rows for cell in row):
            continue
        spans = [
            (min(cell.start() for cell in cells), max(cell.end() for cell in cells))
            for cells in zip(*full, strict=True)
        ]
        under = [[left < cell.end() and cell.start() < right for cell in short] for left, right in spans]
        empty = [column for column, cells in enumerate(under) if not any(cells)]
        if len(empty) == 1 and sum(map(sum, under)) == len(short):
            result = [[cell[0] for cell in row] for row in rows]
            result[rows.index(short)].insert(empty[0], "0")
            return result
    return None
