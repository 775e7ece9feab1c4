"""Solves a board as a person does: a row or a column at a time."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Domain, Heuristic, InputError, Problem, Run, Search
from hsearch.model.changes import Change
from hsearch.plugins.plugin import between
from hsearch.solving.solver import Solver
from hsearch_domains.tiles.boards import Board, manhattan, solvable
from hsearch_domains.tiles.domain import Tiles
from hsearch_domains.tiles.shallow import search_shallowly
from hsearch_domains.tiles.steering import Workbench

_SHALLOW_DISTANCE = 40
_SHALLOW_STATES = 50_000


@attrs.frozen
class Constructive(Search):
    """Finishes the outer row or column, tile by tile, until only a corner is left, and searches that.

    It takes any solvable board up to 100x100, in time proportional to the solution's length, and uses no heuristic.
    corner: the side of the last part, which gets the default search for its size. With 2, nothing is compiled.
    """

    name = "constructive"
    domain = Tiles
    compiled = False
    corner: int = attrs.field(default=4, validator=between(2, 16))

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        super().check(domain, heuristic)
        if domain.rule_changes & Change.BARRED:
            raise InputError(f"{self} needs all the plain moves, which {type(domain).__name__} is not known to keep")

    def run(self, run: Run) -> None:
        assert isinstance(run.domain, Tiles)
        size, goal = run.domain.shape, run.problem.goal
        if run.domain.rule_changes and not solvable(size, run.problem.start, goal):
            return  # only a subclass's added moves could do it
        if manhattan(size, run.problem.start, goal) <= _SHALLOW_DISTANCE and search_shallowly(run, _SHALLOW_STATES):
            return
        bench, left = Workbench(size, run.problem.start), np.arange(size.cells).reshape(size)
        while max(left.shape) > self.corner:
            left = _facing_a_line(left, bench, goal)
            _finish_line(run, bench, left[:3].tolist(), goal)
            left = left[1:]
        cells = sorted(left.ravel().tolist())
        if len(cells) == 4:
            bench.arrange(cells, {goal[cell]: cell for cell in cells})
            return run.offer(bench.moves)
        number = {tile: index for index, tile in enumerate(sorted(goal[cell] for cell in cells))}
        rows = cells[-1] // size.columns - cells[0] // size.columns + 1
        start, end = ([number[board[cell]] for cell in cells] for board in (bench.tiles, goal))
        corner = Problem(Tiles((rows, len(cells) // rows)), start, end)
        search, heuristic = Solver().choose(corner)
        with run.part(corner, heuristic) as inner:
            try:
                inner.offer([]) if corner.start == corner.goal else search.run(inner)
            finally:  # even at a limit, a search of the corner may hold a solution
                if inner.path is not None:
                    run.offer(bench.moves + inner.path)


def _facing_a_line(left: NDArray[np.int64], bench: Workbench, goal: Board) -> NDArray[np.int64]:
    """The unfinished cells, turned so that the line to finish is the first row.

    It is a short side that the blank does not end in, and of two such one that is done already.
    """
    tall = left if len(left) >= left.shape[1] else left.T
    sides = [side for side in (tall, tall[::-1]) if all(goal[cell] for cell in side[0])]
    return min(sides, key=lambda side: any(bench.tiles[cell] != goal[cell] for cell in side[0]))


def _finish_line(run: Run, bench: Workbench, lines: list[list[int]], goal: Board) -> None:
    *plain, last = lines[0]
    for cell in plain:
        run.check()
        bench.bring(goal[cell], cell)
        bench.locked[cell] = True
    if bench.tiles[last] != goal[last]:
        # The last tile can only enter together with its neighbour.
        window, pair = [cell for line in lines for cell in line[-2:]], {goal[cell]: cell for cell in lines[0][-2:]}
        bench.bring(goal[last], lines[1][-1], near_enough=window)
        bench.fetch_blank(window, avoiding=pair)
        bench.arrange(window, pair)
    bench.locked[plain[-1]] = bench.locked[last] = True
