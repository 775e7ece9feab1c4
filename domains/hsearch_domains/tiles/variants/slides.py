"""The moves of a variant in plain Python: how they are numbered, made and written.

A move's number says which blank moves, counted from the top left; its direction; and how many cells it goes.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hsearch.support.errors import InputError, InvalidSolution, quote
from hsearch_domains.tiles import moves
from hsearch_domains.tiles.boards import Board, Size
from hsearch_domains.tiles.moves import MAX_MOVES, NAMES, WORDS, neighbours

_WITH_CELL = re.compile(r"(\d{1,9})\s*(up|left|right|down|[ulrd])(\d{0,9})(?![^\s,;])|([^\s,;]+)", re.I | re.ASCII)


class Slide(NamedTuple):
    """The blank in `cell` goes so many cells in a direction, and the tiles that it passes shift the other way."""

    cell: int
    direction: int
    length: int


class Position:
    """A board on which moves are made one by one. `reach` is the most tiles that one move may slide."""

    def __init__(self, size: Size, reach: int, board: Board) -> None:
        self.size, self.reach, self.tiles, self.made = size, reach, list(board), 0
        self.blanks = [cell for cell, tile in enumerate(board) if not tile]

    def slide_of(self, move: int) -> Slide:
        if not 0 <= move < 4 * self.reach * len(self.blanks):
            raise InvalidSolution(f"move {self.made + 1} ({move}) is not a move")
        way, further = divmod(move, self.reach)
        return Slide(self.blanks[way // 4], way % 4, further + 1)

    def move_of(self, slide: Slide) -> int:
        return (4 * self.blanks.index(slide.cell) + slide.direction) * self.reach + slide.length - 1

    def passed(self, slide: Slide) -> list[int]:
        """The cells whose tiles it moves, the nearest first. If it is illegal, there are fewer than its length."""
        cells, cell = list[int](), slide.cell
        while len(cells) < slide.length and (cell := neighbours(self.size)[cell][slide.direction]) >= 0:
            if not self.tiles[cell]:
                break
            cells.append(cell)
        return cells

    def make(self, slide: Slide) -> list[int]:
        """Makes a move, and returns the cells whose tiles it has moved. An illegal one raises InvalidSolution."""
        if len(cells := self.passed(slide)) < slide.length:
            blank = "the blank" if len(self.blanks) == 1 else f"the blank in cell {slide.cell}"
            far = f" {slide.length} cells" * (slide.length > 1)
            raise InvalidSolution(f"move {self.made + 1} is illegal: {blank} cannot go{far} {WORDS[slide.direction]}")
        for vacant, cell in zip([slide.cell, *cells], cells, strict=False):
            self.tiles[vacant], self.tiles[cell] = self.tiles[cell], 0
        self.blanks[self.blanks.index(slide.cell)] = cells[-1]
        self.blanks.sort()
        self.made += 1
        return cells

    def legal_slides(self) -> list[Slide]:
        longest = (Slide(cell, direction, self.reach) for cell in self.blanks for direction in range(4))
        return [one._replace(length=far + 1) for one in longest for far in range(len(self.passed(one)))]


def write(position: Position, path: Sequence[int], notation: str) -> Iterator[str]:
    """Makes the moves, and yields each as text. Of several tiles that slide together, the farthest stands for all."""
    for move in path:
        slide = position.slide_of(move)
        cells = position.make(slide)
        cell, direction = (slide.cell, slide.direction) if notation == "blank" else (cells[-1], 3 - slide.direction)
        if notation == "number":
            yield str(position.tiles[[slide.cell, *cells][-2]])
        else:
            count = str(slide.length) * (slide.length > 1)
            yield str(cell) * (len(position.blanks) > 1) + NAMES[direction] + count


def read(position: Position, text: str, notation: str) -> list[int]:
    """Makes the moves that a text names, and returns their numbers."""
    text, path = moves.bare(text), list[int]()
    if len(position.blanks) > 1:
        slides = _with_cells(position, text, notation)
    elif numbers := moves.tile_numbers(text, notation):
        slides = (_of_tile(position, number) for number in numbers)
    else:
        slides = (Slide(position.blanks[0], *counted) for counted in moves.directions(text, notation))
    for cell, direction, length in slides:
        # Where a move slides only one tile, a count repeats it.
        for part in [length][:length] if position.reach > 1 else (1 for _ in range(length)):
            slide = Slide(cell, direction, part)
            move, cell = position.move_of(slide), position.make(slide)[-1]
            path.append(move)
    return path


def _with_cells(position: Position, text: str, notation: str) -> Iterator[Slide]:
    """Yields the slides in words such as `4U`. In the notation `tile`, the cell and the direction are a tile's."""
    for match in _WITH_CELL.finditer(text):
        if match[4] or position.made >= MAX_MOVES:
            raise InputError(
                f"{quote(match[0])} is not a move; with several blanks, give cells and directions, as in 4U 7L"
            )
        cell, direction, length = int(match[1]), NAMES.index(match[2][0].upper()), int(match[3] or 1)
        if notation == "tile" and cell < position.size.cells:
            for _ in range(min(length, max(position.size))):
                cell = neighbours(position.size)[cell][direction] if cell >= 0 else cell
            direction = 3 - direction
        if cell not in position.blanks:
            cause = "it leads to no blank" if notation == "tile" else "no blank is in that cell"
            raise InvalidSolution(f"move {position.made + 1} ({match[0]}) is illegal: {cause}")
        yield Slide(cell, direction, length)


def _of_tile(position: Position, number: str) -> Slide:
    """The slide that moves the tile with this number, and those between it and the blank."""
    found = [
        one for one in position.legal_slides() if str(position.tiles[position.passed(one)[-1]]) == number.lstrip("0")
    ]
    if len(found) > 1:
        raise InputError(f"move {position.made + 1} ({number}) could be any of {len(found)} tiles; give directions")
    if not found:
        raise InvalidSolution(f"move {position.made + 1} ({number[:9]}) is illegal: that tile cannot slide")
    return found[0]
