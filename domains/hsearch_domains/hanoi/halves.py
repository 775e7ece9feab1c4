"""The `halves` search, which proves a solution optimal by searching half of it (Korf and Felner, 2007).

From tower to tower, the smaller discs must all leave the start peg and the goal peg before the largest can move between
them. If that takes d moves at least, the same moves mirrored and reversed finish the puzzle, and the optimal cost is 2d
+ 1.
"""

from collections.abc import Callable, Sequence

import attrs

from hsearch import ByPlaces, Domain, Packing, Problem, Rules, Run
from hsearch.model.types import DomainData, Key
from hsearch.plugins.plugin import BuiltIn
from hsearch.solving.solver import Solver
from hsearch_domains.hanoi import defaults, kernels
from hsearch_domains.hanoi.defaults import is_tower
from hsearch_domains.hanoi.domain import Hanoi
from hsearch_domains.hanoi.frame_stewart import FrameStewart, OnPlainTowers


@attrs.frozen
class Clearing(Domain):
    """The first half of the puzzle: the towers, with the goal that the first peg and the last are both empty."""

    pegs: int
    discs: int

    @property
    def packing(self) -> Packing:
        return Packing(self.discs, self.pegs)

    @property
    def move_names(self) -> Sequence[str]:
        return Hanoi(self.pegs).move_names

    def rules(self) -> Rules[DomainData, Key]:
        top, none, last = kernels.finding_tops(self.packing), 64 * self.packing.words, self.pegs - 1

        def is_goal(data: DomainData, key: Key, goal: Key) -> bool:
            return top(key, 0) == none and top(key, last) == none

        return attrs.evolve(kernels.rules(self.packing), is_goal=is_goal)

    def abstraction(self) -> ByPlaces:
        return ByPlaces(smaller=lambda discs: Clearing(self.pegs, len(discs)), moved=1)


@attrs.frozen
class Halves(OnPlainTowers):
    """From one tower to another, finds the fewest moves that free the largest disc, and then mirrors them.

    It needs the usual rules, and proves its solution optimal. It picks its own pattern databases. With three pegs and a
    tower as the goal it needs no search, and other instances that are not from tower to tower are left to baestar.
    """

    name = "halves"
    optimal = True

    def run(self, run: Run) -> None:
        pegs, start, goal = run.domain.packing.values, run.problem.start, run.problem.goal
        if is_tower(goal) and (pegs == 3 or len(goal) == 1):
            return FrameStewart().run(run)
        if not (is_tower(start) and is_tower(goal)):
            return _search(run, run.problem, "baestar", defaults.tables(pegs, len(start), 4), list, 1, 0)
        # The largest disc must move, and the others must be cleared before its first move and after its last.
        names = [start[0], *(peg for peg in range(pegs) if peg not in (start[0], goal[0])), goal[0]]
        mirrored, pairs = [names[-1], *names[1:-1], names[0]], kernels.pairs(pegs)

        def full_path(path: list[int]) -> list[int]:
            there = [(names[pairs[move][0]], names[pairs[move][1]]) for move in path]
            back = [(mirrored[pairs[move][1]], mirrored[pairs[move][0]]) for move in reversed(path)]
            return [pairs.index(pair) for pair in (*there, (start[0], goal[0]), *back)]

        half = Problem(Clearing(pegs, len(start) - 1), (0,) * (len(start) - 1))
        _search(run, half, "astar", defaults.tables(pegs, len(start) - 1, 3), full_path, 2, 1)


def _search(
    run: Run,
    part: Problem,
    search: str,
    tables: str,
    full_path: Callable[[list[int]], list[int]],
    factor: int,
    extra: int,
) -> None:
    """Solves `part`, and reports its solution and lower bound to `run`.

    `full_path` turns the part's solution into the run's, which costs `factor` times as much, plus `extra`.
    """
    chosen, heuristic = Solver(BuiltIn(search), tables).choose(part)
    with run.part(part, heuristic) as inner:
        try:
            chosen.run(inner)
        finally:  # even at a limit, it has proved a bound
            if inner.path is not None:
                run.offer(full_path(inner.path))
            run.prove(factor * min(inner.lower_bound, inner.cost) + extra)
