"""The `constructive` search, which solves a board as a person does: a row or a column at a time."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Domain, Heuristic, InputError, Problem, Run, Search
from hsearch.config import expressions
from hsearch.plugins.plugin import BuiltIn, between
from hsearch.solving.solver import Solver
from hsearch_domains.tiles.boards import Board, manhattan, solvable
from hsearch_domains.tiles.domain import Tiles
from hsearch_domains.tiles.shallow import search_shallowly
from hsearch_domains.tiles.steering import WorkingBoard
from hsearch_domains.tiles.variants import Variant, reduction

# A board within this Manhattan distance of its goal first gets an IDA* search of so many states.
_SHALLOW_DISTANCE = 40
_SHALLOW_STATES = 50_000


@attrs.frozen
class Constructive(Search):
    """Finishes the outer row or column, tile by tile, until only a corner is left, and searches that.

    It takes any solvable board up to 100x100, of any variant, in time proportional to the solution's length, and uses
    no heuristic. A subclass must keep all the usual moves. It proves nothing, unless a plain board is so near its goal
    that a brief IDA* search, which it tries first, finds an optimal solution.
    corner: the side of the last part, which gets the default search for its size. With 2, nothing is compiled.
    """

    name = "constructive"
    domain = Tiles
    compiled = False
    corner: int = attrs.field(default=4, validator=between(2, 16))

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        if isinstance(domain, Variant):
            return
        super().check(domain, heuristic)
        if domain.rule_changes & Change.BARRED:
            raise InputError(f"{self} needs all the plain moves, which {type(domain).__name__} is not known to keep")

    def run(self, run: Run) -> None:
        if isinstance(run.domain, Variant):
            return self._as_plain_puzzle(run, run.domain)
        assert isinstance(run.domain, Tiles)
        size, goal = run.domain.shape, run.problem.goal
        if run.domain.rule_changes and not solvable(size, run.problem.start, goal):
            return  # only the moves that a subclass has added could solve it
        if manhattan(size, run.problem.start, goal) <= _SHALLOW_DISTANCE and search_shallowly(run, _SHALLOW_STATES):
            return
        board, left = WorkingBoard(size, run.problem.start), np.arange(size.cells).reshape(size)
        while max(left.shape) > self.corner:
            left = _next_line_on_top(left, board, goal)
            _finish_line(run, board, left[:3].tolist(), goal)
            left = left[1:]
        cells = sorted(left.ravel().tolist())
        if len(cells) == 4:
            board.arrange(cells, {goal[cell]: cell for cell in cells})
            return run.offer(board.moves)
        # The corner is a small puzzle of its own, once its tiles are renumbered from 0.
        number = {tile: index for index, tile in enumerate(sorted(goal[cell] for cell in cells))}
        rows = cells[-1] // size.columns - cells[0] // size.columns + 1
        start, end = ([number[tiles[cell]] for cell in cells] for tiles in (board.tiles, goal))
        corner = Problem(Tiles((rows, len(cells) // rows)), start, end)
        search, heuristic = Solver().choose(corner)
        with run.part(corner, heuristic) as inner:
            try:
                inner.offer([]) if corner.start == corner.goal else search.run(inner)
            finally:  # even at a limit, a search of the corner may hold a solution
                if inner.path is not None:
                    run.offer(board.moves + inner.path)

    def _as_plain_puzzle(self, run: Run, variant: Variant) -> None:
        """Solves a variant by numbering its tiles; see `reduction`."""
        position, pattern, first = variant.position(run.problem.start), variant.pattern_of(run.problem.goal), []
        if not (numbered := reduction.plain_boards(variant.size, run.problem.start, pattern)):
            # There are two blanks, an odd distance apart. After any step, either parity can be had.
            first.append(position.move_of(slide := position.legal_slides()[0]))
            position.make(slide)
            numbered = reduction.plain_boards(variant.size, tuple(position.tiles), pattern)
        assert numbered
        with run.part(Problem(variant.plain, *numbered), expressions.parse("heuristic", BuiltIn("zero"))) as inner:
            try:
                self.run(inner)
            finally:
                if inner.path is not None:
                    run.offer(first + reduction.translated(position, pattern, numbered[0].index(0), inner.path))


def _next_line_on_top(left: NDArray[np.int64], board: WorkingBoard, goal: Board) -> NDArray[np.int64]:
    """Returns the unfinished cells, transposed or flipped so that the line to finish next is the first row.

    That line is a short side of the rectangle, and does not hold the blank's goal. If both short sides qualify, one
    that is already finished is preferred.
    """
    tall = left if len(left) >= left.shape[1] else left.T
    sides = [side for side in (tall, tall[::-1]) if all(goal[cell] for cell in side[0])]
    return min(sides, key=lambda side: any(board.tiles[cell] != goal[cell] for cell in side[0]))


def _finish_line(run: Run, board: WorkingBoard, lines: list[list[int]], goal: Board) -> None:
    """Puts the goal's tiles into `lines[0]` and locks them. The two lines behind it give room for the last pair."""
    *plain, last = lines[0]
    for cell in plain:
        run.check()
        board.bring(goal[cell], cell)
        board.locked[cell] = True
    if board.tiles[last] != goal[last]:
        # The last tile can only enter together with its neighbour.
        window, pair = [cell for line in lines for cell in line[-2:]], {goal[cell]: cell for cell in lines[0][-2:]}
        board.bring(goal[last], lines[1][-1], near_enough=window)
        board.fetch_blank(window, avoiding=pair)
        board.arrange(window, pair)
    board.locked[plain[-1]] = board.locked[last] = True
