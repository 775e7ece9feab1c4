"""Beams that look for a path within a bound that an optimal search has proved, for a part of what it has spent."""

import math

from hsearch.engine.run import Run
from hsearch.engine.status import Status, Stop
from hsearch.interfaces.heuristic import Heuristic, resolved_on
from hsearch.searches.beam import PATIENCE, one_pass

_FIRST_WIDTH, _LAST_WIDTH = 16, 1 << 20
_GROWTH = 4
_LEAST_SPENT = 20_000  # states; after fewer, to set up a beam costs more than it saves
_STATES_FOR_A_KEPT_ONE = 12  # a kept state takes the time of about four, so the widest beam costs a third as much


def scout(run: Run, guide: Heuristic, bound: float) -> list[int] | None:
    """It keeps no dearer path, so that a search that is cut short still ends with no solution or an optimal one."""
    if run.tally["generated"] < _LEAST_SPENT:
        return None
    depth = max(bound, 1) if run.domain.unit_costs else PATIENCE
    width, widest = _FIRST_WIDTH, min(run.tally["generated"] / (_STATES_FOR_A_KEPT_ONE * depth), _LAST_WIDTH)
    with run.part(run.problem, resolved_on(guide, run.domain)) as inner:
        try:
            while width <= widest:
                ceiling = math.nextafter(bound, math.inf)
                if path := one_pass(inner, run.problem.start, run.problem.goal, width, PATIENCE, ceiling).path:
                    return path
                width *= _GROWTH
        except Stop as stop:
            if stop.status != Status.MEMORY_LIMIT:
                raise
    return None
