"""The ways in which plain text lays out boards, and how they are told apart."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice

from hsearch import InputError
from hsearch.errors import quote
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_SIDE, Size
from hsearch_domains.tiles.reading import tokens
from hsearch_domains.tiles.reading.lines import Line, Lines
from hsearch_domains.tiles.reading.tokens import Entry, Row

_SIZE_LINE = re.compile(r"[\s,;]*(\d{1,9})(?:(?:\s*[x×]\s*|[\s,;]+)(\d{1,9}))?[\s,;]*", re.ASCII)


def detect(lines: Lines, size: Size | None) -> str:
    first, second = lines.peek(), lines.peek(1)
    if first is None:
        return "lines"
    lines.blamed = first.number
    if second and "starting positions" in second.text.lower():
        return "eaburns"
    if second and _starts_with_size(lines, first, second):
        return "sized"
    if len(first.rows) > 1:
        return "lines"
    ours, theirs = ({*tokens.filled(tokens.unpacked(line.words))} if line else set() for line in (first, second))
    if second and (len(ours) < 3 or 2 * len(ours & theirs) <= min(len(ours), len(theirs))) and len(second.rows) == 1:
        return "grid"  # the rows of one board share no tiles
    if not _korf_size(first.words, size):
        return "lines"
    count = len(first.words)
    if size is None and count % 2 == 0 and sorted(map(str, range(count))) == sorted(first.words):
        raise InputError(
            f"this is either a board of {count} tiles, or a smaller one after its number; "
            f"give --size, such as 2x{count // 2}, or --format korf"
        )
    return "korf"


def _starts_with_size(lines: Lines, first: Line, second: Line) -> bool:
    match = _SIZE_LINE.fullmatch(first.text)
    if not match or ("" in first.rows[0] and tokens.is_board(_rows(_next_block(lines, None)))):
        return False  # an empty cell may be the blank of a first row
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


def one_a_line(lines: Lines, size: Size | None) -> Iterator[Entry]:
    for line in lines:
        yield tokens.board_of(line.rows, size)._replace(line=line.number)


def grids(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Empty lines part boards, but stray ones within a board do no harm."""
    while block := _block(lines, size):
        while _continues(block, lines, size):
            block += _block(lines, size)
        yield _board(block, lines, size)


def _block(lines: Lines, size: Size | None) -> list[Line]:
    return list(islice(lines, len(_next_block(lines, size))))


def _next_block(lines: Lines, size: Size | None) -> list[Line]:
    block: list[Line] = []
    while len(block) < (size.rows if size else MAX_SIDE + 1) and (line := lines.peek(len(block))):
        if block and line.after_gap:
            break
        block.append(line)
    return block


def _continues(block: list[Line], lines: Lines, size: Size | None) -> bool:
    following = _next_block(lines, size)
    if not following or len(block) >= (size.rows if size else MAX_SIDE + 1):
        return False
    ours, theirs = ({word for line in some for word in tokens.unpacked(line.words)} for some in (block, following))
    return not ours & theirs or not (tokens.is_board(_rows(block), size) or tokens.is_board(_rows(following), size))


def _rows(block: list[Line]) -> list[Row]:
    return [row for line in block for row in line.rows]


def _board(block: list[Line], lines: Lines, size: Size | None, rows: list[Row] | None = None) -> Entry:
    lines.blamed = _suspect(block).number
    return tokens.board_of(rows or _rows(block), size)._replace(line=block[0].number)


def _suspect(block: list[Line]) -> Line:
    """The line to name if the board turns out bad: the first with a stray word, an odd width or a repeated tile."""
    rows = [tokens.filled(tokens.unpacked(line.words)) for line in block]
    widths, seen = [len(row) for row in rows], set[int | None]()
    for line, row in zip(block, rows, strict=True):
        numbers = set(map(tokens.number, row))
        if None in numbers or len(row) != max(widths, key=widths.count) or len(numbers - seen) < len(row):
            return line
        seen |= numbers
    return block[0]


def sized(lines: Lines, size: Size | None) -> Iterator[Entry]:
    for heading in lines:
        stated, block, count = _stated_size(heading, size), [], 0
        for line in lines:
            block.append(line)
            count += len(tokens.unpacked(line.words) if len(heading.words[0]) == 1 else line.words)
            if count >= stated.cells or (count == stated.cells - 1 and tokens.is_board(_rows(block), stated)):
                break
        if not block:
            raise InputError(f"no board follows the size {stated}")
        in_a_column = len(block) == stated.cells
        yield _board(block, lines, stated, [[line.words[0] for line in block]] if in_a_column else None)


def _stated_size(line: Line, size: Size | None, width_first: bool = False) -> Size:
    if not (match := _SIZE_LINE.fullmatch(line.text)):
        raise InputError(f"expected a size, such as 3 or 2 3, not {quote(line.text.strip())}")
    sides = int(match[1]), int(match[2] or match[1])
    stated = Size.of(sides[::-1] if width_first else sides)
    if size and stated != size:
        raise InputError(f"it is {stated}, where {size} is expected")
    return stated


def korf(lines: Lines, size: Size | None) -> Iterator[Entry]:
    for line in lines:
        words = line.words
        side = math.isqrt(len(words) - 1)
        shape = size or Size.of(max(side, 2))
        index, *rest = (tokens.number(word) for word in (words[0], *words[shape.cells + 1 :]))
        if len(words) - shape.cells not in (1, 2) or None in (index, *rest):
            raise InputError("a line of a Korf list has a number, the tiles and perhaps a length")
        entry = tokens.board_of([words[1 : shape.cells + 1]], shape)
        yield entry._replace(line=line.number, id=index, optimal=rest[0] if rest else None)


def _korf_size(words: Row, size: Size | None) -> bool:
    cells = size.cells if size else math.isqrt(len(words) - 1) ** 2
    tiles = words[1 : cells + 1]
    return cells >= 6 and len(words) - cells in (1, 2) and "0" in tiles and tokens.is_board([tiles], size)


def eaburns(lines: Lines, size: Size | None) -> Iterator[Entry]:
    for heading in lines:
        stated = _stated_size(heading, size, width_first=True)
        start, goal = (_positions(lines, title, stated) for title in ("starting positions", "goal positions"))
        yield Entry(stated, start, heading.number, goal=boards.write(stated, goal))


def _positions(lines: Lines, title: str, size: Size) -> boards.Board:
    if (heading := next(lines, None)) is None or title not in heading.text.lower():
        raise InputError(f"expected the line '{title}'")
    cells: list[int | None] = []
    while len(cells) < size.cells and (line := next(lines, None)):
        cells += map(tokens.number, line.words)
    if len(cells) != size.cells or set(cells) != set(range(size.cells)):
        raise InputError(f"the {title} must be the numbers from 0 to {size.cells - 1}, each once")
    return tuple(cells.index(cell) for cell in range(size.cells))


LAYOUTS: dict[str, Callable[[Lines, Size | None], Iterator[Entry]]] = {
    "lines": one_a_line,
    "grid": grids,
    "sized": sized,
    "korf": korf,
    "eaburns": eaburns,
}
