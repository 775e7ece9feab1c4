"""Decides which of the `layouts` plain text is in, by looking at its first lines and trying readings of them."""

import math
import re
from collections.abc import Iterator
from itertools import islice

from hsearch import InputError
from hsearch.support.text import LocatedError
from hsearch_domains.tiles.boards import MAX_SIDE, Size
from hsearch_domains.tiles.reading import layouts, tokens
from hsearch_domains.tiles.reading.lines import Line, Lines
from hsearch_domains.tiles.reading.tokens import Entry, Row


def read(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Yields the boards in plain text of any layout.

    A lone number on the first line is taken as a count of the boards, if the text cannot be read any other way.
    """
    first = lines.peek()
    if first and (count := re.fullmatch(r"[\s,;]*([1-9][0-9]{0,8})[\s,;]*", first.text)):
        rest = lines.preview()
        next(rest)
        if not _boards_ahead(lines.preview(), size) and _boards_ahead(rest, size) >= min(int(count[1]), 2):
            next(lines)
            return _counted(lines, size, int(count[1]))
    return layouts.LAYOUTS[detect(lines, size)](lines, size)


def _boards_ahead(lines: Lines, size: Size | None, layout: str | None = None, most: int = 2) -> int:
    """Returns how many boards, up to `most`, can be read from these lines, or 0 if one of them is invalid."""
    try:
        return len(list(islice(layouts.LAYOUTS[layout or detect(lines, size)](lines, size), most)))
    except LocatedError:
        raise  # the input itself has failed, and will give no more lines
    except InputError:
        return 0


def _counted(lines: Lines, size: Size | None, stated: int) -> Iterator[Entry]:
    """Yields the boards after a count. The last gets a note if the count was wrong."""
    for count, entry in enumerate(layouts.LAYOUTS[detect(lines, size)](lines, size), 1):
        is_side = entry.size == (stated, stated)
        wrong = count != stated and not is_side and lines.peek() is None
        note = f"the first line counts {stated:,} boards, but {count:,} follow it" if wrong else entry.note
        yield entry._replace(id=count if entry.id is None else entry.id, note=note)


def detect(lines: Lines, size: Size | None) -> str:
    """Returns the name of the layout, a key of `layouts.LAYOUTS`. It consumes no lines."""
    first, second = lines.peek(), lines.peek(1)
    if first is None:
        return "lines"
    lines.blamed = first.number
    if second and "starting positions" in second.text.lower():
        return "eaburns"
    if second and _starts_with_size(lines, first, second):
        return "sized"
    if len(first.rows) > 1 or (second and all(tokens.is_board(line.rows, size) for line in (first, second))):
        return "lines"
    ours, theirs = ({*line.tiles} if line else set() for line in (first, second))
    if second and (len(ours) < 3 or 2 * len(ours & theirs) <= min(len(ours), len(theirs))) and len(second.rows) == 1:
        return "grid"  # the rows of one board share no tiles
    if not _is_korf_line(first.words, size):
        return "lines"
    count = len(first.words)
    if size is None and count % 2 == 0 and sorted(map(str, range(count))) == sorted(first.words):
        raise InputError(
            f"this is either a board of {count} tiles, or a smaller one after its number; "
            f"give --size, such as 2x{count // 2}, or --format korf"
        )
    return "korf"


def _starts_with_size(lines: Lines, first: Line, second: Line) -> bool:
    """Returns whether the first line is a size, such as 3 or 2 3, and not the first row of a board."""
    match = layouts.SIZE_LINE.fullmatch(first.text)
    if not match or ("" in first.rows[0] and layouts.is_board(layouts.next_block(lines, None))):
        return False  # an empty cell may be the blank of a first row
    if "x" in first.text and layouts.is_board(layouts.without_repeats(lines)):
        return False  # so may an x
    if len(first.words) == len(second.tiles) - 1 < 3 and _is_short_row(lines, first):
        return False
    if match[2] is None:
        return len(match[1]) == 1 or (len(match[1]) < 4 and len(second.words) > 1)  # else a row of packed digits
    if "x" in first.text or max(len(second.words), len(tokens.unpacked(second.words))) > 2:
        return True
    # Two numbers before rows of two: a size only if the rows that it promises are a board without it.
    below = [line for index in range(min(int(match[1]), MAX_SIDE)) if (line := lines.peek(index + 1))]
    evenly_spaced = len({line.after_gap for line in below[1:]}) == 1
    return (
        match[2] == "2"
        and len(below) == int(match[1])
        and evenly_spaced
        and tokens.is_board([line.rows[0] for line in below])
    )


def _is_short_row(lines: Lines, first: Line) -> bool:
    """Returns whether the first line is a row with its blank left out, and not a size.

    The numbers of a size would occur again as tiles of the board below it.
    """
    run = layouts.without_repeats(lines)
    complete = len(run) > 2 or (len(run) == 2 and lines.peek(2) is None)
    return (
        complete and len(set(first.words)) == len(first.words) and not _boards_ahead(lines.preview(), None, "sized", 1)
    )


def _is_korf_line(words: Row, size: Size | None) -> bool:
    """Returns whether the words are an instance's number, its tiles and perhaps its optimal length."""
    cells = size.cells if size else math.isqrt(len(words[1:])) ** 2
    tiles = words[1 : cells + 1]
    return cells >= 6 and len(words) - cells in (1, 2) and "0" in tiles and tokens.is_board([tiles], size)
