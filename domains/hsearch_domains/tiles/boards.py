"""Sizes, goals, distances and parity. A board is a tuple of tiles, row by row, with 0 for the blank."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from hsearch.support.errors import InputError, quote

Board = tuple[int, ...]

MAX_SIDE = 100
MAX_COMPILED_CELLS = 256
GOALS = ("blank-last", "blank-first", "snail")
ANY = -1  # in a goal, for `?`


class Size(NamedTuple):
    """The rows and columns of a board."""

    rows: int
    columns: int

    def __str__(self) -> str:
        return f"{self.rows}x{self.columns}"

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    @classmethod
    def of(cls, size: object) -> "Size":
        """Reads a size from `3x4`, `(3, 4)`, or `4` for a square."""
        text = "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size)
        match = re.fullmatch(r"\s*(\d{1,9})\s*(?:[xX×]\s*(\d{1,9})\s*)?", text)
        if not match:
            raise InputError(f"a size is rows x columns, such as 4x4, not {quote(size)}")
        result = cls(int(match[1]), int(match[2] or match[1]))
        if not 2 <= min(result) <= max(result) <= MAX_SIDE:
            raise InputError(f"a board is from 2x2 to {MAX_SIDE}x{MAX_SIDE}, not {result}")
        return result


@lru_cache(maxsize=64)
def standard_goal(name: str, size: Size) -> Board:
    """Returns the board for one of the names in `GOALS`. The snail spirals clockwise from the top left corner."""
    if name == "blank-first":
        return tuple(range(size.cells))
    if name == "blank-last":
        return (*range(1, size.cells), 0)
    board = [0] * size.cells
    rings = [list(range(row * size.columns, (row + 1) * size.columns)) for row in range(size.rows)]
    spiral: list[int] = []
    while rings:
        spiral += rings[0]
        rings = [list(row) for row in zip(*rings[1:], strict=True)][::-1]
    for tile, cell in enumerate(spiral[:-1], 1):
        board[cell] = tile
    return tuple(board)


def check_tiles(tiles: Sequence[int]) -> None:
    """Raises InputError unless each of 0 to n - 1 is there once."""
    expected = set(range(len(tiles)))
    if set(tiles) == expected:
        return
    faults = [
        (sorted(tile for tile, count in Counter(tiles).items() if count > 1), "repeated"),
        (sorted(set(tiles) - expected), f"out of range (0 to {len(tiles) - 1})"),
        (sorted(expected - set(tiles)), "missing"),
    ]
    raise InputError("; ".join(f"{_name(some)} {fault}" for some, fault in faults if some))


def check_compilable(size: Size) -> None:
    """Raises InputError if the board has too many cells for kernels."""
    if size.cells > MAX_COMPILED_CELLS:
        raise InputError(f"compiled searches and heuristics take at most {MAX_COMPILED_CELLS} cells, not {size}")


def check_labels(start: Board, goal: Board) -> None:
    """Raises InputError unless the start has a tile for each label in the goal, and as many in all."""
    if ANY in start:
        raise InputError("only a goal may have ?")
    have, want = Counter(start), Counter(goal)
    if short := sorted(label for label in want if label != ANY and have[label] < want[label]):
        shown = [*short[:3], *([] if ANY in want else sorted(have - want)[:3])]
        counts = (f"{label or 'the blank'}: {have[label]} in the start, {want[label]} in the goal" for label in shown)
        raise InputError(f"the start and the goal have different labels ({'; '.join(counts)})")


def completed(goal: Board, labels: Sequence[int] = ()) -> Board:
    """Returns the goal with the `labels` that it lacks in place of its `?`, ascending and with blanks last.

    Without `labels`, they are the lowest numbers that it lacks, and a blank if it has none.
    """
    labels = labels or [*goal, *sorted(set(range(len(goal))) - set(goal))[: goal.count(ANY)]]
    spare = sorted((Counter(labels) - Counter(goal)).elements(), key=lambda label: -label if label else -math.inf)
    return tuple(spare.pop() if label == ANY else label for label in goal)


def _name(tiles: list[int]) -> str:
    """Returns the start of a sentence about these tiles, such as "tiles 3, 5 are"."""
    if len(tiles) == 1:
        return f"tile {tiles[0]} is" if tiles[0] else "the blank (0) is"
    return f"tiles {', '.join(map(str, tiles[:5]))}{', …' * (len(tiles) > 5)} are"


def homes(board: Sequence[int]) -> list[int]:
    """Returns the cell of each tile, which is the inverse permutation of the board."""
    cells = [0] * len(board)
    for cell, tile in enumerate(board):
        cells[tile] = cell
    return cells


def distance(size: Size, one: int, other: int) -> int:
    """Returns the Manhattan distance between two cells."""
    return abs(one // size.columns - other // size.columns) + abs(one % size.columns - other % size.columns)


def manhattan(size: Size, board: Board, goal: Board) -> int:
    """Returns the sum of the tiles' distances from their goal cells. The blank does not count."""
    home = homes(goal)
    return sum(distance(size, cell, home[tile]) for cell, tile in enumerate(board) if tile)


def weighted_manhattan(size: Size, board: Board, goal: Board, weights: Sequence[float]) -> float:
    """Returns the Manhattan distance, with each tile's share multiplied by its weight."""
    home = homes(goal)
    return sum(weights[tile] * distance(size, cell, home[tile]) for cell, tile in enumerate(board) if tile)


def parities(size: Size, board: Board, goal: Board) -> tuple[int, int]:
    """Returns the parity of the permutation from the board to the goal, and that of the blank's distance to its goal.

    A move flips both, and the board is solvable exactly if they are equal.
    """
    home = homes(goal)
    destinations, swaps = [home[tile] for tile in board], 0
    for cell in range(len(board)):
        while (there := destinations[cell]) != cell:
            destinations[cell], destinations[there] = destinations[there], there
            swaps += 1
    return swaps % 2, distance(size, board.index(0), home[0]) % 2


def solvable(size: Size, board: Board, goal: Board) -> bool:
    swaps, steps = parities(size, board, goal)
    return swaps == steps


def write(size: Size, board: Board) -> str:
    """Returns the board on one line, with a slash between rows."""
    rows = (board[first : first + size.columns] for first in range(0, size.cells, size.columns))
    return "/".join(" ".join(map(str, row)) for row in rows).replace(str(ANY), "?")


def draw(size: Size, board: Board) -> str:
    """Returns the board as lines of text, with a dot for the blank."""
    width = len(str(max(board)))
    cells = [f"{tile or '.':>{width}}" for tile in board]
    return "\n".join(" ".join(cells[first : first + size.columns]) for first in range(0, size.cells, size.columns))
