"""The four moves, in plain Python: where they lead, and how they are written."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from hsearch.support.errors import InputError, InvalidSolution, quote
from hsearch_domains.tiles.boards import Board, Size

UP, LEFT, RIGHT, DOWN = range(4)  # the blank's directions, in Korf's order; the opposite of a move is 3 - move
NAMES = "ULRD"
NOTATIONS = ("blank", "tile", "number")
MAX_MOVES = 50_000_000
WORDS = ("up", "left", "right", "down")

_DECORATION = str.maketrans("[]\"'^<>v↑←→↓￪￩￫￬", "    " + 3 * NAMES)
_LETTER = re.compile(r"[\s,;]*(?:(up|left|right|down|[ulrd])\s*(\d{0,9})|(.))", re.IGNORECASE | re.ASCII | re.DOTALL)


@lru_cache(maxsize=64)
def neighbours(size: Size) -> tuple[tuple[int, int, int, int], ...]:
    """Returns, for each cell and move, the cell that the blank goes to, or -1 at the edge of the board."""
    rows, columns = size
    return tuple(
        (
            cell - columns if cell >= columns else -1,
            cell - 1 if cell % columns else -1,
            cell + 1 if (cell + 1) % columns else -1,
            cell + columns if cell // columns < rows - 1 else -1,
        )
        for cell in range(size.cells)
    )


def play(size: Size, start: Board, moves: Sequence[int], notation: str = "blank") -> tuple[Board, list[int]]:
    """Returns the board after the moves, and the tile that each one slid. An illegal move raises InvalidSolution."""
    board, blank, around = list(start), start.index(0), neighbours(size)
    slid: list[int] = []
    for move in moves:
        cell = around[blank][move] if 0 <= move < 4 else -1
        if cell < 0:
            raise InvalidSolution(f"move {len(slid) + 1} {_why_illegal(move, notation)}")
        slid.append(board[cell])
        board[blank], blank = board[cell], cell
    board[blank] = 0
    return tuple(board), slid


def _why_illegal(move: int, notation: str) -> str:
    if not 0 <= move < 4:
        return f"({move}) is not a move"
    if notation == "tile":
        return f"({NAMES[3 - move]}) is illegal: no tile can slide {WORDS[3 - move]}"
    return f"({NAMES[move]}) is illegal: the blank cannot go {WORDS[move]}"


def write(size: Size, start: Board, moves: Sequence[int], notation: str) -> list[str]:
    """Returns each move as text, in one of the `NOTATIONS`."""
    if notation == "number":
        names = [str(tile) for tile in range(size.cells)]
        return [names[tile] for tile in play(size, start, moves)[1]]
    letters = NAMES if notation == "blank" else NAMES[::-1]
    return [letters[move] for move in moves]


def read(size: Size, start: Board, text: str, notation: str) -> list[int]:
    """Returns the moves that a text names.

    Numbers are the tiles that slide. Letters or words are directions, in either case, and may have counts, as in R2D3.
    """
    if numbers := tile_numbers(text := bare(text), notation):
        return list(_moves_of_tiles(size, start, numbers))
    return [move for move, count in directions(text, notation) for _ in range(count)]


def bare(text: str) -> str:
    """Returns moves without brackets and quotes, so that a JSON list can be pasted, and with letters for arrows."""
    if not re.match(r"[\s\[]*['\"]", text) and (primed := re.search(r"(?i)[ulrd]\d*['\u2019]", text)):
        raise InputError(f"{quote(primed[0])} is not a move; for the opposite direction, use its own letter")
    return text.translate(_DECORATION).strip(" ,;\t\r\n")


def tile_numbers(text: str, notation: str) -> list[str]:
    """Returns the numbers in a text that names tiles, or none if it gives directions."""
    if re.fullmatch(r"[0-9\s,;]+", text):
        return re.findall(r"[0-9]+", text)
    if notation == "number" and text:
        raise InputError(f"with --notation number, moves are the numbers of tiles, not {quote(text)}")
    return []


def directions(text: str, notation: str) -> Iterator[tuple[int, int]]:
    """Yields the blank's direction and the count for each letter or word."""
    total = 0
    for match in _LETTER.finditer(text):
        direction, count, stray = match.groups()
        if stray:
            raise InputError(f"{quote(stray)}, at character {match.end()}, is not a move; use U, D, L and R")
        if (total := total + int(count or 1)) > MAX_MOVES:
            raise InputError(f"a solution may have at most {MAX_MOVES:,} moves")
        move = NAMES.index(direction[0].upper())
        yield 3 - move if notation == "tile" else move, int(count or 1)


def _moves_of_tiles(size: Size, start: Board, tiles: list[str]) -> Iterator[int]:
    """Yields the blank's moves that slide these tiles in turn."""
    board, blank, around = [str(tile) for tile in start], start.index(0), neighbours(size)
    for number, tile in enumerate(tiles, 1):
        beside = [board[cell] if cell >= 0 else None for cell in around[blank]]
        if tile.lstrip("0") not in beside:
            raise InvalidSolution(f"move {number} ({tile[:9]}) is illegal: that tile is not beside the blank")
        move = beside.index(tile.lstrip("0"))
        board[blank], blank = board[around[blank][move]], around[blank][move]
        yield move
