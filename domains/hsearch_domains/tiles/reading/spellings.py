"""Splits a line into rows and cells, whatever its separators and brackets, and unpacks words such as 867254301."""

import re

from hsearch import InputError
from hsearch.support.text import narrow
from hsearch_domains.tiles.boards import MAX_SIDE

Row = list[str]  # an empty cell of a table is ""

BLANKS = frozenset(["_", "__", "x", "X", ".", "*", "-1"])
_DECORATION = str.maketrans(
    dict.fromkeys("[](){}\"':", " ") | dict.fromkeys("│┃║", "|") | dict.fromkeys("−\u2013\u2014", "-")
)
_BETWEEN_BRACKETS = re.compile(r"[\])}][\s,;]*[\[({]")
_HYPHEN = re.compile(r"(?<=[\w.*#?])(?:-| - )(?=[\w.*#?])")
_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]*)?([eE]\+0[0-8])?")
_PACKED = re.compile(r"(?:0x(?=.{16}$))?([0-9a-f_x.*]{2,16})", re.IGNORECASE)
_PACKED_WITH_MARK = re.compile(r"(?!-1$)(?=.{2,16}$)(?=\d*\D\d*$|.{12})([1-9a-f]*[^0-9a-f][1-9a-f]*)", re.IGNORECASE)


def rows_in(text: str) -> list[Row]:
    """Returns the rows on one line. There is one, unless slashes, brackets or a second kind of separator divide it."""
    text = narrow(text)
    if "/" in text:
        return [row for row in map(cells_in, text.split("/")) if any(row)]
    for parts in (_BETWEEN_BRACKETS.split(text), *(text.split(mark) for mark in ";|,\t" if mark in text)):
        if 1 < len(parts) <= MAX_SIDE + 2:
            rows = [row for row in map(cells_in, parts) if any(row)]
            if len(rows) > 1 and len(filled(rows[0])) > 1 and len({len(row) for row in rows}) == 1:
                return rows
    return [cells_in(text)]


def cells_in(text: str) -> Row:
    """Returns the cells of one row, with "" for an empty one."""
    text = text.translate(_DECORATION).strip(" ").removeprefix("|")
    if text.count("-") > 1:  # a single one may be the blank
        text = _HYPHEN.sub(" ", text)
    cells = [cell for part in re.split(r"[,;|\t]", text, maxsplit=4 * MAX_SIDE**2) for cell in part.split() or [""]]
    if len(filled(cells)) > MAX_SIDE**2 + 2:
        raise InputError(f"a board has at most {MAX_SIDE}x{MAX_SIDE} tiles")
    return cells


def filled(row: Row) -> Row:
    """Returns the cells that are not empty."""
    return [cell for cell in row if cell]


def unpacked(row: Row) -> Row:
    """Splits a row that is one word, such as 867254301 or fe169b4c0a73d852, into a tile for each character."""
    words = filled(row)
    match = (_PACKED.fullmatch(words[0]) or _PACKED_WITH_MARK.fullmatch(words[0])) if len(words) == 1 else None
    return [str(int(char, 16)) if char in "abcdefABCDEF" else char for char in match[1]] if match else row


def number(cell: str) -> int | None:
    """Returns the tile in a cell, 0 for a usual sign of the blank, or None if the cell holds no tile."""
    if cell in BLANKS:
        return 0
    match = _NUMBER.fullmatch(cell)
    return int(float(cell)) if match and float(cell).is_integer() else None  # numpy.savetxt writes 8.0e+00


def spelled_out(rows: list[Row]) -> list[Row]:
    """Returns a board's rows with one tile in each cell, by splitting packed or hyphenated rows."""
    words = [cell for row in rows for cell in row if cell]
    if len(rows) == 1 and _are_rows(words):
        rows = [[word] for word in words]
    if len(words) != len(rows):
        return rows
    if len(rows) > 1 and all(_HYPHEN.search(word) for word in words):
        return [word.split("-") for word in words]
    if sum(map(len, words)) < 10 and len(re.findall(r"[^1-9]", "".join(words))) == 1:
        rows = [[re.sub(r"[a-fA-F]", "0", cell) for cell in row] for row in rows]  # too few tiles for a hex digit
    return [unpacked(row) for row in rows]


def _are_rows(words: Row) -> bool:
    """Returns whether each word is a packed row, as in 312 405 678. In 1234 5678, the space may be the blank."""
    text = "".join(words)
    if not 1 < len(words) <= 8 or len(set(text)) < len(text) or {*map(len, words)} != {len(words[0])}:
        return False
    return len(words[0]) > 1 and (len(words) == len(words[0]) or bool(re.search("[^1-9]", text)))
