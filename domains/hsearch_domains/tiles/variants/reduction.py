"""Reduces a variant to the plain puzzle, by giving every tile a number and a cell in the goal.

Of several blanks, all but one are numbered like tiles. Where two tiles are interchangeable, one of the two ways to
number them has the right parity. So a board with one blank is solvable exactly if one of those few boards is. A board
with several blanks always is.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, product

from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import ANY, Board, Size
from hsearch_domains.tiles.moves import neighbours
from hsearch_domains.tiles.variants.slides import Position, Slide


def plain_boards(size: Size, start: Board, pattern: Board) -> tuple[Board, Board] | None:
    """A solvable start and goal of the plain puzzle, whose solution leads to the pattern; or None if none is found."""
    blanks = [cell for cell, tile in enumerate(start) if not tile]
    for destinations, blank in product(islice(_assignments(start, pattern), 4), blanks[:2]):
        numbered = tuple(0 if cell == blank else cell or blank for cell in range(size.cells))
        goal = tuple(numbered[cell] for cell in boards.homes(destinations))
        if boards.solvable(size, numbered, goal):
            return numbered, goal
    return None


def _assignments(start: Board, pattern: Board) -> Iterator[list[int]]:
    """Yields a cell in the pattern for each cell of the start, and then the same with interchangeable tiles swapped."""
    wanted, alike = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for cell, label in reversed(list(enumerate(pattern))):
        wanted[label].append(cell)
    staying = [label == pattern[cell] for cell, label in enumerate(start)]
    wanted.update({label: [cell for cell in cells if not staying[cell]] for label, cells in wanted.items()})
    destinations = [cell if staying[cell] else (wanted[label] or wanted[ANY]).pop() for cell, label in enumerate(start)]
    yield destinations
    for cell, label in enumerate(start):
        alike[label].append(cell)
        if pattern[destinations[cell]] == ANY:
            alike[ANY].append(cell)
    for cells in alike.values():
        if len(cells) > 1:
            one, other = sorted(cells, key=start.index(0).__eq__)[:2]  # a swap with the blank may keep the parity
            swapped = destinations.copy()
            swapped[one], swapped[other] = swapped[other], swapped[one]
            yield swapped


def translated(position: Position, pattern: Board, blank: int, plain_moves: Sequence[int]) -> list[int]:
    """Makes the moves that a solution of `plain_boards` stands for, until the pattern is met, and returns them.

    `blank` is the cell of the plain puzzle's blank.
    """
    tiles, around, path = position.tiles, neighbours(position.size), []
    wrong = {cell for cell, label in enumerate(pattern) if label not in (ANY, tiles[cell])}
    for direction, run in groupby(plain_moves):
        left = len(list(run))
        while left and wrong:
            slide = Slide(blank, direction, min(left, position.reach))
            if cells := position.passed(slide):
                slide = slide._replace(length=len(cells))
                path.append(position.move_of(slide))
                for cell in (blank, *position.make(slide)):
                    (wrong.discard if pattern[cell] in (ANY, tiles[cell]) else wrong.add)(cell)
            # Two blanks swap places without any move.
            blank, left = cells[-1] if cells else around[blank][direction], left - max(len(cells), 1)
    return path
