"""The `hh` heuristic: a weighted sum of Manhattan distance, walking distance and linear conflict."""

import attrs

from hsearch import Estimator, Heuristic
from hsearch_domains.tiles import Tiles
from hsearch_heuristics.tiles.linear_conflict import LinearConflict
from hsearch_heuristics.tiles.manhattan import Manhattan
from hsearch_heuristics.tiles.walking_distance import WalkingDistance


@attrs.frozen
class Hybrid(Heuristic):
    """The paper's hybrid heuristic, md/3 + wd + lc.

    It guides a search well but overestimates, so it is neither admissible nor consistent.
    """

    name = "hh"
    domain = Tiles

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        return (Manhattan() / 3 + WalkingDistance() + LinearConflict()).resolve(domain)

    def estimator(self, domain: Tiles) -> Estimator:
        return self.resolve(domain).estimator(domain)
