"""A reader for each layout of boards in plain text. `LAYOUTS` lists them, and `detection` chooses among them."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice

from hsearch import InputError
from hsearch.support.errors import quote
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_SIDE, Size
from hsearch_domains.tiles.reading import tokens
from hsearch_domains.tiles.reading.lines import Line, Lines
from hsearch_domains.tiles.reading.tokens import Entry, Row

SIZE_LINE = re.compile(r"[\s,;]*(\d{1,9})(?:(?:\s*[x×]\s*|[\s,;]+)(\d{1,9}))?[\s,;]*", re.ASCII)


def one_a_line(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Reads a board from each line."""
    for line in lines:
        yield tokens.board_of(line.rows, size)._replace(line=line.number)


def grids(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Reads boards with a row on each line. Empty lines separate boards, but a stray one within a board is ignored."""
    while block := _block(lines, size):
        while _continues(block, lines, size):
            block += _block(lines, size)
        yield _board(block, lines, size)


def _block(lines: Lines, size: Size | None) -> list[Line]:
    """Consumes the lines up to the next empty one, or only the first board if another follows it directly."""
    block = next_block(lines, size)
    height = len(without_repeats(lines))
    if height < len(block):
        first, second = (list(islice(lines.preview(), top, top + height)) for top in (0, height))
        if 1 < height == len(second) and is_board(first, size) and is_board(second, size):
            block = first
    return list(islice(lines, len(block)))


def without_repeats(lines: Lines) -> list[Line]:
    """Returns the next lines, up to the first that repeats a tile, without consuming them."""
    run: list[Line] = []
    seen: set[str] = set()
    while len(run) < MAX_SIDE and (line := lines.peek(len(run))) and seen.isdisjoint(tiles := line.tiles):
        seen.update(tiles)
        run.append(line)
    return run


def next_block(lines: Lines, size: Size | None) -> list[Line]:
    """Returns the lines up to the next empty one, at most a board's height of them, without consuming them."""
    block: list[Line] = []
    while len(block) < (size.rows if size else MAX_SIDE + 1) and (line := lines.peek(len(block))):
        if block and line.after_gap:
            break
        block.append(line)
    return block


def _continues(block: list[Line], lines: Lines, size: Size | None) -> bool:
    """Returns whether the lines after an empty one are more rows of the board in `block`."""
    following = next_block(lines, size)
    if not following or len(block) >= (size.rows if size else MAX_SIDE + 1) or not following[0].after_gap:
        return False
    ours, theirs = ({word for line in some for word in line.tiles} for some in (block, following))
    return not ours & theirs or not (is_board(block, size) or is_board(following, size))


def is_board(block: list[Line], size: Size | None = None) -> bool:
    try:
        tokens.one_board(_text(block), size)
    except InputError:
        return False
    return True


def _text(block: list[Line]) -> str:
    return "\n".join(line.text for line in block)


def _board(block: list[Line], lines: Lines, size: Size | None, rows: list[Row] | None = None) -> Entry:
    lines.blamed = _suspect(block).number
    entry = tokens.board_of(rows, size) if rows else tokens.one_board(_text(block), size)
    return entry._replace(line=block[0].number)


def _suspect(block: list[Line]) -> Line:
    """Returns the line to name if the board is invalid: the first with a stray word, odd width or repeated tile."""
    rows = [line.tiles for line in block]
    widths, seen = [len(row) for row in rows], set[int | None]()
    for line, row in zip(block, rows, strict=True):
        numbers = set(map(tokens.number, row))
        if None in numbers or len(row) != max(widths, key=widths.count) or len(numbers - seen) < len(row):
            return line
        seen |= numbers
    return block[0]


def sized(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Reads boards that each follow a line with their size, such as 3 or 2 3."""
    for heading in lines:
        stated, block, count = _stated_size(heading, size), [], 0
        for line in lines:
            block.append(line)
            count += len(line.tiles if len(heading.words[0]) == 1 else line.words)
            if count >= stated.cells or (count == stated.cells - 1 and is_board(block, stated)):
                break
        if not block:
            raise InputError(f"no board follows the size {stated}")
        in_a_column = len(block) == stated.cells
        entry = _board(block, lines, stated, [[line.words[0] for line in block]] if in_a_column else None)
        after = lines.peek()
        if (
            after
            and len(after.tiles) == len(block[-1].tiles) > 2
            and set(after.tiles).isdisjoint(block[-1].tiles)
            and len(block) == 1
        ):
            raise InputError(f"the size is {stated}, but this looks like the first row of a larger board")
        yield entry


def _stated_size(line: Line, size: Size | None, width_first: bool = False) -> Size:
    if not (match := SIZE_LINE.fullmatch(line.text)):
        raise InputError(f"expected a size, such as 3 or 2 3, not {quote(line.text.strip())}")
    sides = int(match[1]), int(match[2] or match[1])
    stated = Size.of(sides[::-1] if width_first else sides)
    if size and stated != size:
        raise InputError(f"it is {stated}, where {size} is expected")
    return stated


def korf(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Reads Korf's list: on each line an instance's number, its tiles and perhaps its optimal length."""
    # If a line starts and ends with the same number, it could also be a board followed by its length.
    ambiguous = all(line.words[:1] == line.words[-1:] for line in islice(lines.preview(), 2))
    for line in lines:
        words = line.words
        side = math.isqrt(len(words) - 1)
        shape = size or Size.of(max(side, 2))
        index, *rest = (tokens.number(word) for word in (words[0], *words[shape.cells + 1 :]))
        if len(words) - shape.cells not in (1, 2) or None in (index, *rest):
            raise InputError("a line of a Korf list has a number, the tiles and perhaps a length")
        entry = tokens.board_of([words[1 : shape.cells + 1]], shape)
        note = f"the first {index} is read as the board's number, and not as a tile" if ambiguous and not rest else None
        ambiguous = False
        yield entry._replace(line=line.number, id=index, optimal=rest[0] if rest else None, note=note)


def eaburns(lines: Lines, size: Size | None) -> Iterator[Entry]:
    """Reads the format of eaburns/search: a width and height, each tile's starting cell, and each tile's goal cell."""
    for heading in lines:
        stated = _stated_size(heading, size, width_first=True)
        start, goal = (_positions(lines, title, stated) for title in ("starting positions", "goal positions"))
        yield Entry(stated, start, heading.number, goal=boards.write(stated, goal))


def _positions(lines: Lines, title: str, size: Size) -> boards.Board:
    """Reads a heading and then the cell of each tile, and returns the board."""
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
