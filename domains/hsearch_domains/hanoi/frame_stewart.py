"""The `frame_stewart` plugin, which solves the towers without a search (Frame, 1941; Stewart, 1941)."""

from functools import cache

import attrs

from hsearch import Domain, Heuristic, InputError, Run, Search
from hsearch.model.types import State
from hsearch_domains.hanoi.defaults import is_tower
from hsearch_domains.hanoi.domain import Hanoi
from hsearch_domains.hanoi.kernels import pairs

MOST_MOVES = 1 << 22

Moves = list[tuple[int, int]]  # each from one peg to another


class OnPlainTowers(Search):
    """The base class of searches that are only right under the usual rules, and so refuse a subclass's changes."""

    domain = Hanoi
    informed = False

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        super().check(domain, heuristic)
        if domain.rule_changes:
            raise InputError(f"{self} needs the usual rules, which {type(domain).__name__} is not known to keep")


@attrs.frozen
class FrameStewart(OnPlainTowers):
    """Moves a tower by setting its top aside, and gathers scattered discs into towers first. It does not search.

    It takes any start and goal under the usual rules, unless the solution would have millions of moves. With three pegs
    and one tower as the goal, its solution is proven optimal. Otherwise it proves nothing.
    """

    name = "frame_stewart"
    compiled = False

    def run(self, run: Run) -> None:
        pegs, start, goal = run.domain.packing.values, run.problem.start, run.problem.goal
        while start and start[-1] == goal[-1]:
            start, goal = start[:-1], goal[:-1]
        if _best_split(len(start), pegs)[0] > MOST_MOVES:
            raise InputError(f"{len(start)} discs on {pegs} pegs take millions of moves, too many to list")
        if not start or is_tower(goal):
            moves = _gathered(start, goal[-1], pegs) if start else []
        else:
            # Gather the smaller discs on a spare peg, move the largest, and play the goal's gathering backward.
            spare = _spare(start, goal[-1], pegs)
            scattering = [(to, away) for away, to in reversed(_gathered(goal[:-1], spare, pegs))]
            moves = [*_gathered(start[:-1], spare, pegs), (start[-1], goal[-1]), *scattering]
        numbers = {pair: number for number, pair in enumerate(pairs(pegs))}
        run.check()
        run.offer([numbers[move] for move in moves], optimal=len(moves) < 2 or (pegs == 3 and is_tower(goal)))


def _gathered(discs: State, peg: int, pegs: int) -> Moves:
    """Returns the moves that gather the discs, from wherever they are, into a tower on `peg`."""
    if not discs or discs[-1] == peg:
        return _gathered(discs[:-1], peg, pegs) if discs else []
    if is_tower(discs):
        return _moved(len(discs), discs[0], peg, frozenset(range(pegs)))
    spare = _spare(discs, peg, pegs)
    following = _moved(len(discs) - 1, spare, peg, frozenset(range(pegs)))
    return [*_gathered(discs[:-1], spare, pegs), (discs[-1], peg), *following]


def _spare(discs: State, peg: int, pegs: int) -> int:
    """Returns the peg on which the smaller discs wait while the largest moves to `peg`.

    If it can, it picks the one that the largest of them is on already.
    """
    return next(spare for spare in (*reversed(discs), *range(pegs)) if spare not in (discs[-1], peg))


def _moved(count: int, source: int, destination: int, usable: frozenset[int]) -> Moves:
    """Returns the moves that take a tower of `count` discs from one peg to another, by the pegs in `usable`."""
    if count <= 1:
        return [(source, destination)] * count
    aside, spare = _best_split(count, len(usable))[1], min(usable - {source, destination})
    rest = _moved(count - aside, source, destination, usable - {spare})
    return _moved(aside, source, spare, usable) + rest + _moved(aside, spare, destination, usable)


@cache
def _best_split(count: int, pegs: int) -> tuple[int, int]:
    """Returns how many moves the algorithm takes for a tower, and how many of its top discs it first sets aside."""
    if count <= 1 or pegs == 3:
        return 2**count - 1, count - 1
    return min((2 * _best_split(top, pegs)[0] + _best_split(count - top, pegs - 1)[0], top) for top in range(1, count))
