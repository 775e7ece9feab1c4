"""Strips comments. A `#` starts one, unless it stands for the blank in a board that has no other."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile, tee

from hsearch import InputError
from hsearch_domains.tiles.boards import MAX_SIDE, Size
from hsearch_domains.tiles.reading import spellings, tokens

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")  # but not a spreadsheet's #DIV/0! or #N/A
_HASHES = re.compile(r"([^#]*)##?([^#]*)(#.*)?")


def without_comments(numbered: Iterable[tuple[int, str]], size: Size | None) -> Iterator[tuple[int, str, str]]:
    """Yields each line's number, its text and its comment. In the text, a `#` that is the blank has become 0."""
    source, above, below = iter(numbered), deque[str](maxlen=2 * MAX_SIDE), deque[tuple[int, str]]()

    def following() -> Iterator[str]:
        for index in range(2 * MAX_SIDE):
            below.extend(islice(source, index == len(below)))
            if index < len(below):
                yield _split(below[index][1])[0]

    while line := below.popleft() if below else next(source, None):
        text, comment = _split(line[1])
        if comment and (match := _HASHES.fullmatch(line[1])):
            marked = f"{match[1]}0{match[2]}"
            if _is_blank(text, marked, reversed(above), following(), size):
                text, comment = marked, match[3] or ""
        above.append(text)
        yield line[0], text, comment


def _split(line: str) -> tuple[str, str]:
    match = _COMMENT.search(line)
    return (line[: match.start()], line[match.start() :]) if match else (line, "")


def _is_blank(cut: str, marked: str, above: Iterable[str], below: Iterable[str], size: Size | None) -> bool:
    """Returns whether reading a line's `#` as the blank completes a board, alone or with the lines around it.

    `cut` is the line up to the `#`, and `marked` is the line with 0 in its place.
    """
    row = _tiles(marked)
    if len(row) < 2 or -1 in row or 0 in _tiles(cut)[1:]:
        return False
    rows = tokens.rows_in(marked)
    if tokens.is_board(rows, size) or (cut.strip() and tokens.is_board([rows[0][1:]], size)):  # or a numbered one
        return True
    if tokens.is_board(tokens.rows_in(cut), size):
        # If more than a number follows a board that has no blank, it is a larger board with a slip in it.
        return row.count(0) == 1 and len(row) > len(_tiles(cut)) + 2
    if len(rows) > 1:
        return False  # it is not a single row, as in #1/3
    below, paragraph = tee(below)
    if len(row) == 2 and any(0 in _tiles(line) for line in takewhile(str.strip, paragraph)):
        return False  # it numbers a board, as # 1 does above the size 2 3
    over, under = _neighbours(row, above), _neighbours(row, below)
    for top in range(len(over) + 1):
        tiles = set(row).union(*over[:top])
        for height, added in enumerate(chain([[]], under), top + 1):
            tiles.update(added)
            if height > 1 and len(tiles) == height * len(row) == max(tiles) + 1:
                return True
    return False


def _neighbours(row: list[int], lines: Iterable[str]) -> list[list[int]]:
    """Returns the nearest of these lines, for as long as they could be rows of one board with `row`."""
    seen, found = set(row), []
    for other in filter(None, map(_tiles, filter(re.compile(r"\w").search, lines))):
        if len(other) != len(row) or -1 in other or seen & set(other):
            break
        seen.update(other)
        found.append(other)
    return found


def _tiles(text: str) -> list[int]:
    """Returns the numbers on a line, with -1 for each word that is not a tile."""
    try:
        rows = spellings.spelled_out(tokens.rows_in(text))
    except InputError:
        return []
    numbers = [tokens.number(cell) for row in rows for cell in row if cell]
    return [-1 if number is None else number for number in numbers]
