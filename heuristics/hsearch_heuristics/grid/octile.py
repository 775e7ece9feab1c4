from typing import Any

import attrs

from hsearch import Estimator, Heuristic
from hsearch.model.changes import Change
from hsearch.model.packing import Key, State
from hsearch_domains.grid import Grid
from hsearch_domains.grid.domain import position
from hsearch_domains.grid.terrain import DIAGONAL


@attrs.frozen
class Octile(Heuristic):
    """The cost of the way to the target if nothing stood in it. With 4 neighbours, that is Manhattan distance.

    Where cells have costs, each step counts as the cheapest cell does.
    """

    name = "octile"
    domain = Grid
    consistent = True
    holds_backward = True
    voided_by = Change.REROUTED | Change.CHEAPER  # it takes no notice of walls

    def data(self, domain: Grid, target: State) -> tuple[float, ...]:
        point = int(target[0]), int(target[1])
        return (*point, domain._terrain.least_cost) if domain.has_costs else point

    def estimator(self, domain: Grid) -> Estimator:
        detour = DIAGONAL - 1 if domain.neighbours == 8 else 1

        def start(target: Any, state: Key) -> float:
            x, y = position(state)
            across, down = abs(x - target[0]), abs(y - target[1])
            return max(across, down) + detour * min(across, down)

        def priced(target: Any, state: Key) -> float:
            return start(target, state) * target[2]

        return (
            Estimator(priced, integer_valued=False)
            if domain.has_costs
            else Estimator(start, integer_valued=domain.neighbours == 4)
        )
