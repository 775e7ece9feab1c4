"""Reads the boards of variants, in which labels may repeat, blanks may be several, and a goal may have `?`.

The plain puzzle's readers tell layouts apart by the fact that no tile repeats, so these boards have simpler rules, and
are tried only where those readers have failed. The entry keeps that failure as its `fault`. It is raised after all if
the goal turns out to be a standard one, so a slip in an ordinary board stays an error.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain, dropwhile, islice

from hsearch import InputError, Source
from hsearch.support.errors import quote
from hsearch_domains.tiles.boards import ANY, MAX_SIDE, Size
from hsearch_domains.tiles.reading import layouts, spellings, tokens
from hsearch_domains.tiles.reading.lines import Line, Lines, Numbered
from hsearch_domains.tiles.reading.tokens import Entry, Row

MAX_LABEL = MAX_SIDE**2 - 1

_LONE_DASH = re.compile(r"(?<![^\s,;|/\[(])[-\u2013\u2014](?![^\s,;|/\])])")
_HYPHENATED = re.compile(r" *[\w?.*]+(?: +- +[\w?.*]+){2,} *")  # as in 1 - 2 - 3, where the dashes are no blanks
_PACKED = re.compile(r"[0-9?_xX.*-]{2,16}")


def one_board(text: str, size: Size | None) -> Entry:
    """Reads a text that holds exactly one board, of the plain puzzle or of a variant."""
    try:
        return tokens.one_board(text, size)
    except InputError as fault:
        try:
            return _board(list(Lines(enumerate(text.splitlines(), 1))), size)._replace(line=None, fault=fault)
        except InputError as error:
            raise (error if _is_evident(text) else fault) from None


def after(
    read: Callable[[Numbered], Iterator[Entry]], source: Source, numbered: Numbered, size: Size | None
) -> Iterator[Entry]:
    """Yields the boards that `read` finds, and from where that fails, those of a variant."""
    recent, broken, passed = deque[tuple[int, str]](), [], 0

    def recorded() -> Numbered:
        try:
            for pair in numbered:
                recent.append(pair)
                yield pair
        except InputError as error:
            broken.append(error)
            raise

    try:
        for entry in read(recorded()):
            while recent[0][0] < (entry.line or 0):
                recent.popleft()
                passed = 0
            passed += 1
            yield entry
    except InputError as fault:
        if broken:
            raise
        lines = Lines(
            dropwhile(lambda pair: re.search("[A-Za-z]{3}", pair[1].partition("#")[0]), chain(recent, numbered))
        )
        entries, found = islice(_boards(lines, size), passed, None), None
        try:
            for entry in entries:
                if not (found or tokens.fault_of(entry.board)):
                    break  # it is an ordinary board, so the failure had another cause
                cause = tokens.fault_of(entry.board) if found else fault
                yield (found := entry._replace(fault=cause and source.error(cause, entry.line)))
        except InputError as error:
            if found or any(_is_evident(text) for _, text in islice(recent, MAX_SIDE)):
                raise source.error(error, lines.blamed) from None
        if not found:
            raise fault from None


def _is_evident(text: str) -> bool:
    """Whether a text is plainly meant as the board of a variant, so that the error should be this module's."""
    return bool(re.search(r"\?\W{0,3}\?|\b([1-9]\d*)\W{1,3}\1\W{1,3}\1\b", text[:1000].partition("#")[0]))


def _boards(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Yields a board for each line that holds one, or for each block of rows. A line with its size may come first."""
    while first := lines.peek():
        rows, block = _rows(first), layouts.next_block(lines, None)
        stated = layouts.SIZE_LINE.fullmatch(first.text)
        sides = (int(stated[1]), int(stated[2] or stated[1])) if stated else None
        if sides and block[1:] and max(sides) <= MAX_SIDE and len(first.words) != len(_rows(block[1])[0]):
            next(lines)
            shape = Size.of(sides)
            height = 1 if len(block[1].words) > shape.columns else shape.rows
            yield _board(list(islice(lines, height)), size or shape)
        elif len(rows) > 1 or (size and len(rows[0]) > size.columns):
            yield _board([next(lines)], size)
        else:
            yield _board(list(islice(lines, size.rows if size else len(block))), size)


def _rows(line: Line) -> list[Row]:
    is_hyphenated = all(map(_HYPHENATED.fullmatch, line.text.split("/")))
    text = _LONE_DASH.sub(" " if is_hyphenated else "_", line.text)
    rows = map(spellings.filled, spellings.rows_in(text) or [[]])
    return [list(row[0]) if len(row) == 1 and _PACKED.fullmatch(row[0]) else row for row in rows]


def _board(block: list[Line], size: Size | None) -> Entry:
    grid = [list(map(_label, row)) for line in block for row in _rows(line)]
    tiles = [tile for row in grid for tile in row]
    if 0 not in tiles and tiles.count(ANY) == 1:
        tiles[tiles.index(ANY)] = 0
    size = tokens.size_of(grid, size)
    if 0 not in tiles and ANY not in tiles:
        raise InputError("the board has no blank; where labels repeat, the highest number does not stand for it")
    return Entry(size, tuple(tiles), block[0].number)


def _label(cell: str) -> int:
    label = ANY if cell == "?" else 0 if cell == "-" else spellings.number(cell)
    if label is None or label > MAX_LABEL:
        raise InputError(f"{quote(cell)} is not a tile; a label is a number up to {MAX_LABEL:,}")
    return label
