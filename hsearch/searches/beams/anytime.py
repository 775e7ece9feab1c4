"""Anytime beam search: a quick first solution, and then ever wider beams that look for cheaper ones."""

import math

import attrs

from hsearch.config import expressions
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.engine.status import Status, Stop
from hsearch.model.domain import Problem
from hsearch.plugins.plugin import between
from hsearch.searches.beams.beam import PATIENCE, WIDE, one_pass
from hsearch.searches.beams.layers import MAX_LINK

_FIRST_WIDTH = 64
_GROWTH = 4  # of the width, from one pass to the next
_FEWEST_PASSES_LEFT = 30  # with time for fewer passes of the present width, the next pass uses all the time
_HEADROOM = 1.2  # the last pass starts this much too wide, and its schedule narrows it if it must
_MARGIN = 0.97  # the share of the time limit within which the last pass should end


@attrs.frozen
class Anytime(Search):
    """Finds a solution at once, then shorter ones with ever wider beams, until a limit or a proof.

    It takes any heuristic. With a time limit, the last beam is as wide as the time allows. It proves its solution
    optimal once a beam has cut nothing that could lead to a cheaper path, which in practice needs an admissible
    heuristic.
    width: the widest beam to try, or 0 for no limit.
    """

    name = "anytime"
    takes_goal_tests = True
    takes_batches = True
    width: int = attrs.field(default=0, validator=between(0, 10**8))

    @property
    def optimal(self) -> bool:
        return self.width == 0

    def is_long(self, problem: Problem) -> bool:
        return not 0 < self.width < WIDE and problem.domain.is_hard(problem)

    def run(self, run: Run) -> None:
        run.improving = True
        if quick := run.domain.quick_search:
            expressions.parse("search", quick).run(run)
        width = min(_FIRST_WIDTH, self.width or _FIRST_WIDTH)
        while _is_undecided(run):
            began = run.stopwatch.seconds
            _improve(run, width)
            if width == self.width:
                return
            passes_left = _seconds_left(run) / (run.stopwatch.seconds - began)
            if passes_left < _FEWEST_PASSES_LEFT and run.path is not None:
                return self._use_up_the_time(run, width * passes_left * len(run.path) / _seconds_left(run))
            width = min(width * _GROWTH, self.width or MAX_LINK)

    def _use_up_the_time(self, run: Run, states_per_second: float) -> None:
        """Runs one beam as wide as the time allows, and then beams over ever shorter final parts of the best path."""
        assert run.path is not None
        kept = 0  # how many of the best path's first moves the next pass leaves as they are
        while _is_undecided(run) and _seconds_left(run) > 0:
            if kept >= len(run.path) - 1:  # time is left over, so the beams can be wider
                if self.width:
                    return
                kept, states_per_second = 0, 2 * states_per_second
            depth = len(run.path) - kept
            width = max(1, int(_HEADROOM * states_per_second * _seconds_left(run) / depth))
            _improve(run, min(width, self.width or width), kept, _WidthSchedule(run, depth, _seconds_left(run)))
            kept += (len(run.path) - kept + 1) // 2
        if not run.proven:
            raise Stop(Status.TIME_LIMIT, "no wider beam fits in the time limit")


def _is_undecided(run: Run) -> bool:
    """Whether the run has proved neither that its solution is optimal nor that there is none."""
    return not run.proven and run.lower_bound < math.inf


def _seconds_left(run: Run) -> float:
    return (run.limits.time_limit or math.inf) * _MARGIN - run.stopwatch.seconds


def _improve(run: Run, width: int, kept: int = 0, schedule: "_WidthSchedule | None" = None) -> None:
    """Runs one beam from the state after the first `kept` moves of the best path, and offers any cheaper solution.

    Only a beam from the start itself proves a bound.
    """
    prefix = (run.path or [])[:kept]
    start, spent = run.domain.replay(run.problem, prefix)
    path, bound = one_pass(run, start, run.problem.goal, width, PATIENCE, run.cost - spent, schedule)
    if path is not None:
        run.offer(prefix + path)
    if not kept:
        run.prove(min(bound, run.cost))


class _WidthSchedule:
    """Narrows a pass so that it reaches the depth of the best path in the time that is left."""

    def __init__(self, run: Run, depth: int, seconds: float) -> None:
        self._clock, self._depth = run.stopwatch, depth
        self._began, self._seconds = run.stopwatch.seconds, seconds

    def __call__(self, depth: int, kept: int) -> int:
        """Returns the width for the layer at `depth`, given how many states the pass has kept so far."""
        spent = self._clock.seconds - self._began
        if spent < self._seconds / 10:
            return MAX_LINK  # too early to know the speed
        return max(_FIRST_WIDTH, int(kept / spent * (self._seconds - spent) / max(self._depth - depth, 1)))
