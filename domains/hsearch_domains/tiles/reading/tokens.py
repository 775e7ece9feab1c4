"""From the text of one board to its tiles."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hsearch import InputError
from hsearch.errors import quote
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_SIDE, Board, Size

Row = list[str]  # an empty cell of a table is ""

BLANKS = frozenset(["_", "__", "x", "X", ".", "*", "-1"])
_DECORATION = str.maketrans(dict.fromkeys("[](){}\"':", " ") | dict.fromkeys("│┃║", "|") | {"−": "-"})
_BETWEEN_BRACKETS = re.compile(r"[\])}][\s,;]*[\[({]")
_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]*)?([eE]\+0[0-8])?")
_PACKED = re.compile(r"(?:0x(?=.{16}$))?([0-9a-f_x.*]{2,16})", re.IGNORECASE)


class Entry(NamedTuple):
    """A board, with whatever else its input says of it."""

    size: Size
    board: Board
    line: int | None = None
    id: int | str | None = None
    goal: str | None = None
    optimal: int | None = None


def rows_in(text: str) -> list[Row]:
    """The rows on one line: one, unless slashes, brackets or a second kind of separator part them."""
    if "/" in text:
        return [row for row in map(cells_in, text.split("/")) if any(row)]
    for parts in (_BETWEEN_BRACKETS.split(text), *(text.split(mark) for mark in ";|,\t" if mark in text)):
        if 1 < len(parts) <= MAX_SIDE + 2:
            rows = [row for row in map(cells_in, parts) if any(row)]
            if len(rows) > 1 and len(filled(rows[0])) > 1 and len({len(row) for row in rows}) == 1:
                return rows
    return [cells_in(text)]


def cells_in(text: str) -> Row:
    text = text.translate(_DECORATION).strip(" ").removeprefix("|")
    cells = [cell for part in re.split(r"[,;|\t]", text, maxsplit=4 * MAX_SIDE**2) for cell in part.split() or [""]]
    if len(filled(cells)) > MAX_SIDE**2 + 2:
        raise InputError(f"a board has at most {MAX_SIDE}x{MAX_SIDE} tiles")
    return cells


def filled(row: Row) -> Row:
    return [cell for cell in row if cell]


def unpacked(row: Row) -> Row:
    """A lone word such as 867254301 or fe169b4c0a73d852 has a tile in each character."""
    words = filled(row)
    match = _PACKED.fullmatch(words[0]) if len(words) == 1 else None
    return [char if char in BLANKS else str(int(char, 16)) for char in match[1]] if match else row


def number(cell: str) -> int | None:
    if cell in BLANKS:
        return 0
    match = _NUMBER.fullmatch(cell)
    return int(float(cell)) if match and float(cell).is_integer() else None  # numpy.savetxt writes 8.0e+00


def one_board(text: str, size: Size | None) -> Entry:
    rows = [row for line in text.splitlines() for row in rows_in(line) if any(row)]
    return board_of(rows, size)


def board_of(rows: Sequence[Row], size: Size | None) -> Entry:
    if all(len(filled(row)) == 1 for row in rows):
        rows = [unpacked(row) for row in rows]
    for cell in (cell for row in rows for cell in row):
        if cell and number(cell) is None:
            raise InputError(f"{quote(cell)} is not a tile")
    grid = [[number(cell) or 0 for cell in row] for row in _with_blank(rows, size)]
    tiles = [tile for row in grid for tile in row]
    size = _shape(grid, size) if len(grid) > 1 else size or _square(len(tiles))
    if len(tiles) != size.cells:
        raise InputError(f"a {size} board has {size.cells} tiles, the blank included, not {len(tiles)}")
    if 0 not in tiles:
        tiles = [0 if tile == size.cells else tile for tile in tiles]
    boards.check_tiles(tiles)
    return Entry(size, tuple(tiles))


def is_board(rows: Sequence[Row], size: Size | None = None) -> bool:
    try:
        board_of(rows, size)
    except InputError:
        return False
    return True


def _with_blank(rows: Sequence[Row], size: Size | None) -> list[Row]:
    """The rows without empty cells. One becomes the blank if there is no other, and the board is one short."""
    result = [filled(row) for row in rows]
    if any(number(cell) == 0 for row in result for cell in row):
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
            result[index].insert(row.index("", first) - first if inner else 0 if first > margin else count, "0")
    return result


def _leading(row: Row) -> int:
    return next((index for index, cell in enumerate(row) if cell), 0)


def _shape(grid: list[list[int]], size: Size | None) -> Size:
    widths = [len(row) for row in grid]
    usual = size.columns if size and size.columns in widths else max(widths, key=widths.count)
    for index, width in enumerate(widths, 1):
        if width != usual:
            raise InputError(f"row {index} has {width} tile{'s' * (width != 1)}, where others have {usual}")
    shape = Size.of((len(grid), usual))
    if size and shape != size:
        raise InputError(f"it is {shape}, where {size} is expected")
    return shape


def _square(count: int) -> Size:
    side = math.isqrt(count)
    if side * side == count and side > 1:
        return Size.of(side)
    shapes = [f"--size {rows}x{count // rows}" for rows in range(2, min(count, MAX_SIDE + 1)) if count % rows == 0]
    advice = (
        f"if none is missing, give the shape, such as {' or '.join(shapes[:4])}" if shapes else "nor any other board"
    )
    raise InputError(f"{count} tile{'s do' if count != 1 else ' does'} not fill a square; {advice}")
