"""Budgeted tree search: IBEX over depth-first search (Helmert, Lattimore, Lelis, Orseau and Sturtevant, 2019)."""

import math

import attrs

from hsearch.engine.bounds import Premise
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.types import Cost
from hsearch.searches.iterative_deepening.idastar import idastar
from hsearch.searches.iterative_deepening.stack import Stack, WatchedBound
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Space
from hsearch.support.tolerance import exceeds, slack

_LEAST_GROWTH, _MOST_GROWTH = 2, 8  # from one budget to the next: the paper's c1 and c2
_TARGET_GROWTH = 4  # what the first step of a round is chosen to achieve
_FIRST_STEP = 1 / 16  # as a share of the limit; the paper's step of 1 would depend on the unit of cost
_OVER_BUDGET = 3


def bts(space: Space, stack: Stack, bound: WatchedBound, until: int) -> int:
    """Runs an iteration of IDA*, but gives up with _OVER_BUDGET once the run has generated `until` states in all."""
    space.counters.pause = min(space.counters.pause, until)
    signal = idastar(space, stack, bound)
    return _OVER_BUDGET if signal == PAUSED and space.counters.generated >= until else signal


class BudgetedDepthFirst:
    """Runs depth-first searches with a limit on f and a budget of states: the paper's queries.

    Each narrows the interval from `low` to `high`, in which the next good limit lies. Every f here is scaled.
    """

    def __init__(self, run: Run) -> None:
        self.run, self.space = run, Space(run)
        self.stack, self.bound = Stack(self.space), WatchedBound(self.space)
        self.low, self.high = 0.0, math.inf  # every f below `low` is searched; `high` is over the budget

    @property
    def ceiling(self) -> Cost:
        """The highest f that a better solution could have."""
        best = min(self.run.cost * self.space.scale, self.bound.dead_end())
        return min(best - slack(best), math.nextafter(best, -1))

    @property
    def halfway(self) -> Cost:
        """The limit in the middle of the interval."""
        return math.nextafter((self.low + self.high) / 2, self.low)  # never rounded up to `high`

    @property
    def is_done(self) -> bool:
        """Whether every f that a better solution could have has been searched."""
        return self.low > self.ceiling or self.run.proven

    def search(self, limit: Cost, budget: int = 2**61) -> int:
        """Runs branch and bound within the limit, and returns how many states it generated.

        If it finishes, `low` rises to the next f. If it exceeds the budget, `high` falls to the highest f that it
        reached.
        """
        run, before, signal = self.run, int(self.run.counters["generated"]), FOUND
        self.stack.clear()
        self.bound.reset(min(limit, self.ceiling))
        iteration = run.slices(bts, self.space, self.stack, self.bound, before + budget)
        while not self.is_done and (signal := iteration.finish()) == FOUND:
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

    With an admissible heuristic it proves its solution optimal, in next to no memory. Where each round is twice as
    large as the last, it does what IDA* does. Otherwise it looks for a bound that makes the round 2 to 8 times as
    large, by doubling steps and then by halving. Unlike the version of Helmert et al., it starts the next round with
    the step that the last one suggests, which saves a quarter of the work.
    """

    name = "bts"
    optimal = True
    takes_goal_tests = True

    def run(self, run: Run) -> None:
        depth_first, budget, next_step = BudgetedDepthFirst(run), 0, 0.0
        while not depth_first.is_done:
            enough, too_many = _LEAST_GROWTH * budget, _MOST_GROWTH * budget
            first, limit, depth_first.high = depth_first.low, depth_first.low, math.inf
            size = 0 if next_step else depth_first.search(limit)
            step, fits = next_step or _FIRST_STEP * depth_first.low, size >= enough
            while not (fits or depth_first.is_done) and exceeds(depth_first.high, depth_first.low):
                limit = depth_first.low + step if depth_first.high == math.inf else depth_first.halfway
                size, step = depth_first.search(limit, too_many), 2 * step
                fits = enough <= size < too_many
            # Extrapolate from this round, since trees grow exponentially with the limit.
            next_step = (limit - first) * math.log(_TARGET_GROWTH, size / budget) if fits and limit > first else 0
            budget = size if fits else enough
