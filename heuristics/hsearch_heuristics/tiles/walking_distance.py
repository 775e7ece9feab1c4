"""The `wd` heuristic. `walking_tables` explains its patterns."""

from types import ModuleType
from typing import Any

import attrs

from hsearch import Change, Domain, Estimator, Heuristic
from hsearch.model.types import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.variants import Variant
from hsearch_heuristics.tiles import walking_linked, walking_ranked, walking_tables
from hsearch_heuristics.tiles.walking_multi import MultiTileWalkingDistance


@attrs.frozen
class WalkingDistance(Heuristic):
    """Takahashi's walking distance: the moves that bring every tile to its home row, plus the same for columns.

    It is admissible and consistent, and never below Manhattan distance. An axis is exact up to 70 million patterns,
    which takes in 5x5, and is relaxed beyond. In the multi-tile metric it counts those moves, and is only admissible.
    """

    name = "wd"
    other_names = ("walking_distance",)
    domain = Tiles
    consistent = True
    voided_by = Change.SHORTCUT

    def resolve(self, domain: Domain) -> Heuristic:
        if isinstance(domain, Variant) and type(self) is WalkingDistance:
            return MultiTileWalkingDistance().resolve(domain)
        return super().resolve(domain)

    def data(self, domain: Tiles, target: State) -> Any:
        return _kernels_for(domain).data(domain, target)

    def estimator(self, domain: Tiles) -> Estimator:
        return _kernels_for(domain).estimator(domain)


def _kernels_for(domain: Tiles) -> ModuleType:
    domain.check_compilable()
    return walking_linked if walking_tables.cover(domain.shape) else walking_ranked
