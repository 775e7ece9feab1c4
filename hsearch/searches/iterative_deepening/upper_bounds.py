"""Beams that look for a short path beside an optimal search, for a part of what that has spent."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.status import Status, Stop
from hsearch.model.heuristic import Heuristic, resolved_on
from hsearch.searches.beams.beam import PATIENCE, one_pass
from hsearch.support.tolerance import exceeds

_LEAST_WIDTH, _MOST_WIDTH = 128, 1 << 20  # a narrower beam takes longer to set up than it saves
_STATES_FOR_A_KEPT_ONE = 12  # a kept state takes the time of about three, so a beam costs a quarter as much


@attrs.define
class UpperBoundSearch:
    """It holds its best path back, so that a search that is cut short ends with no solution or an optimal one."""

    path: list[int] | None = None
    generated: int = 0  # by the beams

    def path_within(self, run: Run, guide: Heuristic, bound: float) -> list[int] | None:
        depth = max(bound, 1) if run.unit_costs else PATIENCE
        width = int((int(run.counters["generated"]) - self.generated) / (_STATES_FOR_A_KEPT_ONE * depth))
        if width >= _LEAST_WIDTH and exceeds(self._cost(run), bound):
            self._look(run, guide, min(width, _MOST_WIDTH))
        return None if exceeds(self._cost(run), bound) else self.path

    def _cost(self, run: Run) -> float:
        return math.inf if self.path is None else run.domain.solution_cost(run.problem, self.path)

    def _look(self, run: Run, guide: Heuristic, width: int) -> None:
        problem = run.problem
        with run.part(problem, resolved_on(guide, run.domain)) as inner:
            try:
                cheaper = one_pass(inner, problem.start, problem.goal, width, PATIENCE, self._cost(run)).path
                self.path = cheaper or self.path
            except Stop as stop:
                if stop.status != Status.MEMORY_LIMIT:
                    raise
            finally:
                self.generated += int(inner.counters["generated"])
