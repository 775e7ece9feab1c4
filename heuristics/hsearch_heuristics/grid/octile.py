"""The `octile` heuristic for grid maps."""

import attrs

from hsearch import Change, Estimator, Heuristic
from hsearch.model.types import Key, State
from hsearch_domains.grid import Grid
from hsearch_domains.grid.domain import position
from hsearch_domains.grid.terrain import DIAGONAL

_Target = tuple[float, ...]  # its x and y, and then the least cost of a cell if cells have costs


@attrs.frozen
class Octile(Heuristic):
    """Octile distance: the cost of the path to the target if there were no walls.

    It is admissible and consistent. With 4 neighbours it is Manhattan distance. Where cells have costs, each step
    counts as much as the cheapest cell.
    """

    name = "octile"
    domain = Grid
    consistent = True
    holds_backward = True
    voided_by = Change.REROUTED | Change.CHEAPER  # it ignores walls, so opening one does no harm

    def data(self, domain: Grid, target: State) -> _Target:
        point = int(target[0]), int(target[1])
        return (*point, domain._terrain.least_cost) if domain.has_costs else point

    def estimator(self, domain: Grid) -> Estimator[_Target, Key, float]:
        detour = DIAGONAL - 1 if domain.neighbours == 8 else 1

        def start(target: _Target, state: Key) -> float:
            x, y = position(state)
            across, down = abs(x - target[0]), abs(y - target[1])
            return max(across, down) + detour * min(across, down)

        def priced(target: _Target, state: Key) -> float:
            return start(target, state) * target[2]

        return (
            Estimator(priced, integer_valued=False)
            if domain.has_costs
            else Estimator(start, integer_valued=domain.neighbours == 4)
        )
