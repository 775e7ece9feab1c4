"""Budgeted tree search: IBEX over depth-first search (Helmert, Lattimore, Lelis, Orseau and Sturtevant, 2019)."""

import math

import attrs

from hsearch.engine.bounds import Premise
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.searches.iterative_deepening.idastar import idastar
from hsearch.searches.iterative_deepening.stack import Stack, WatchedBound
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Space
from hsearch.support.tolerance import exceeds, slack

_LEAST_GROWTH, _MOST_GROWTH = 2, 8  # from one budget to the next: the paper's c1 and c2
_AIMED_GROWTH = 4
_FIRST_STEP = 1 / 16  # of the limit, where the paper has 1, which would depend on the unit of cost
_OVER_BUDGET = 3


def bts(space: Space, stack: Stack, bound: WatchedBound, until: int) -> int:
    """IDA*'s iteration, `until` so many states are generated."""
    space.counters.pause = min(space.counters.pause, until)
    signal = idastar(space, stack, bound)
    return _OVER_BUDGET if signal == PAUSED and space.counters.generated >= until else signal


class Queries:
    """Depth-first searches, each of which narrows the interval in which the next good limit lies."""

    def __init__(self, run: Run) -> None:
        self.run, self.space = run, Space(run)
        self.stack, self.bound = Stack(self.space), WatchedBound(self.space)
        self.low, self.high = 0.0, math.inf  # every f below `low` is searched; `high` is over the budget

    @property
    def ceiling(self) -> float:
        """The highest f that a better solution could have."""
        best = min(self.run.cost * self.space.scale, self.bound.dead_end())
        return min(best - slack(best), math.nextafter(best, -1))

    @property
    def halfway(self) -> float:
        return math.nextafter((self.low + self.high) / 2, self.low)  # never rounded up to `high`

    @property
    def are_over(self) -> bool:
        return self.low > self.ceiling or self.run.proven

    def search(self, limit: float, budget: int = 2**61) -> int:
        """Branch and bound within the limit. It gives the number of states that it generated."""
        run, before, signal = self.run, int(self.run.counters["generated"]), FOUND
        self.stack.clear()
        self.bound.reset(min(limit, self.ceiling))
        iteration = run.slices(bts, self.space, self.stack, self.bound, before + budget)
        while not self.are_over and (signal := iteration.finish()) == FOUND:
            run.offer(self.stack.path())
            self.bound.tighten(self.ceiling)
        if signal == _OVER_BUDGET:
            self.high = self.bound.highest()
        elif signal == EXHAUSTED:
            self.low = self.bound.next()
            proven = self.low / self.space.scale if self.low < self.bound.dead_end() else math.inf
            run.prove(min(proven, run.cost), Premise.SEARCH if self.low == math.inf else Premise.HEURISTIC)
        return int(run.counters["generated"]) - before


@attrs.frozen
class BudgetedTreeSearch(Search):
    """Budgeted tree search: IDA* for real-valued costs, where IDA* takes a round for each new f.

    Where each round is twice as large as the last, it does what IDA* does. Otherwise it looks for a bound that makes
    the round 2 to 8 times as large: by doubling steps, and then by halving. It takes next to no memory.
    Unlike the paper's, it then starts the next round with the step that the last one suggests, which saves a quarter.
    """

    name = "bts"
    optimal = True
    takes_goal_tests = True

    def run(self, run: Run) -> None:
        queries, budget, leap = Queries(run), 0, 0.0
        while not queries.are_over:
            enough, too_many = _LEAST_GROWTH * budget, _MOST_GROWTH * budget
            first, limit, queries.high = queries.low, queries.low, math.inf
            size = 0 if leap else queries.search(limit)
            step, fits = leap or _FIRST_STEP * queries.low, size >= enough
            while not (fits or queries.are_over) and exceeds(queries.high, queries.low):
                limit = queries.low + step if queries.high == math.inf else queries.halfway
                size, step = queries.search(limit, too_many), 2 * step
                fits = enough <= size < too_many
            # Trees grow exponentially with the limit.
            leap = (limit - first) * math.log(_AIMED_GROWTH, size / budget) if fits and limit > first else 0
            budget = size if fits else enough
