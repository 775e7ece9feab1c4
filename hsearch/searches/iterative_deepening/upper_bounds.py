"""Beam searches that run between IDA*'s iterations, and may find an optimal solution before it does."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.status import Status, Stop
from hsearch.model.heuristic import Heuristic, resolved_on
from hsearch.model.types import Cost, Move
from hsearch.searches.beams.beam import PATIENCE, one_pass
from hsearch.support.tolerance import exceeds

_LEAST_WIDTH, _MOST_WIDTH = 128, 1 << 20  # a narrower beam takes longer to set up than it saves
_STATES_FOR_A_KEPT_ONE = 12  # a beam's kept state costs about 3 of IDA*'s, so a beam takes a quarter of its time


@attrs.define
class UpperBoundSearch:
    """Looks for a cheap solution with beams, whose width grows with the work that IDA* has done.

    Once IDA*'s lower bound reaches the cost of that solution, it is optimal, and the last iteration is not needed.
    Until then the solution is held back, so that a run which is cut short ends with an optimal solution or with none.
    """

    path: list[Move] | None = None  # the cheapest solution that a beam has found
    generated: int = 0  # by the beams

    def path_within(self, run: Run, guide: Heuristic, bound: Cost) -> list[Move] | None:
        """Returns a solution that costs at most `bound`, or None. It first runs a beam, if one is worth its time."""
        depth = max(bound, 1) if run.unit_costs else PATIENCE
        width = int((int(run.counters["generated"]) - self.generated) / (_STATES_FOR_A_KEPT_ONE * depth))
        if width >= _LEAST_WIDTH and exceeds(self._cost(run), bound):
            self._run_beam(run, guide, min(width, _MOST_WIDTH))
        return None if exceeds(self._cost(run), bound) else self.path

    def _cost(self, run: Run) -> Cost:
        return math.inf if self.path is None else run.domain.solution_cost(run.problem, self.path)

    def _run_beam(self, run: Run, guide: Heuristic, width: int) -> None:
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
