"""Turns the text of one board into its size and tiles, and checks them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hsearch import InputError
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_SIDE, Board, Size
from hsearch_domains.tiles.reading import blanks
from hsearch_domains.tiles.reading.spellings import BLANKS as BLANKS
from hsearch_domains.tiles.reading.spellings import Row as Row
from hsearch_domains.tiles.reading.spellings import cells_in as cells_in
from hsearch_domains.tiles.reading.spellings import filled as filled
from hsearch_domains.tiles.reading.spellings import number as number
from hsearch_domains.tiles.reading.spellings import rows_in as rows_in
from hsearch_domains.tiles.reading.spellings import spelled_out
from hsearch_domains.tiles.reading.spellings import unpacked as unpacked


class Entry(NamedTuple):
    """A board, with whatever else its input says of it."""

    size: Size
    board: Board
    line: int | None = None
    id: int | str | None = None
    goal: str | None = None
    optimal: int | None = None
    note: str | None = None  # a warning that the input could have been meant otherwise
    marks_blank: bool = True  # False if the input had no blank, so that its highest number was taken for it
    fault: InputError | None = None  # why it is no board of the plain puzzle, if it is one of a variant


def one_board(text: str, size: Size | None) -> Entry:
    """Reads a text, of one line or several, that holds exactly one board."""
    lines = [line for line in narrow(text).splitlines() if line.strip()]
    if not (rows := blanks.from_space(lines)):
        return board_of([row for line in lines for row in rows_in(line) if any(row)], size)
    entry = board_of(rows, size)
    row, column = divmod(entry.board.index(0), entry.size.columns)
    if column < entry.size.columns - 1 or lines[row].endswith("  "):
        return entry
    return entry._replace(note=f"row {row + 1} is one short, so the blank is put at its end")


def board_of(rows: Sequence[Row], size: Size | None) -> Entry:
    """Returns the board in these rows of cells. Raises InputError, with the reason, if they are not one."""
    rows = blanks.from_mark(spelled_out(list(rows)))
    for cell in (cell for row in rows for cell in row):
        if cell and number(cell) is None:
            raise InputError(f"{quote(cell)} is not a tile")
    grid = [[number(cell) or 0 for cell in row] for row in blanks.from_empty_cell(rows, size)]
    tiles = [tile for row in grid for tile in row]
    size = size_of(grid, size)
    if not (marks_blank := 0 in tiles):
        tiles = [0 if tile == size.cells else tile for tile in tiles]
    boards.check_tiles(tiles)
    return Entry(size, tuple(tiles), marks_blank=marks_blank)


def size_of(grid: list[list[int]], size: Size | None) -> Size:
    """Returns the size of a board with these rows, or with all its tiles in one. It must agree with `size`."""
    count = sum(map(len, grid))
    size = _shape(grid, size) if len(grid) > 1 else size or _square(count)
    if count != size.cells:
        raise InputError(f"a {size} board has {size.cells} tiles, the blank included, not {count}")
    return size


def fault_of(board: Board) -> InputError | None:
    """Returns the error that says why this is no board of the plain puzzle, or None if it is one."""
    try:
        boards.check_tiles(board)
    except InputError as error:
        return InputError("only a goal may have ?") if boards.ANY in board else error
    return None


def is_board(rows: Sequence[Row], size: Size | None = None) -> bool:
    try:
        board_of(rows, size)
    except InputError:
        return False
    return True


def _shape(grid: list[list[int]], size: Size | None) -> Size:
    """Returns the size of a board of several rows. They must be equally long, and agree with `size` if it is given."""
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
    """Returns the size of a square board with so many cells. If there is none, the error suggests other shapes."""
    side = math.isqrt(count)
    if side * side == count and side > 1:
        return Size.of(side)
    shapes = [f"--size {rows}x{count // rows}" for rows in range(2, min(count, MAX_SIDE + 1)) if count % rows == 0]
    advice = (
        f"if none is missing, give the shape, such as {' or '.join(shapes[:4])}" if shapes else "nor any other board"
    )
    raise InputError(f"{count} tile{'s do' if count != 1 else ' does'} not fill a square; {advice}")
