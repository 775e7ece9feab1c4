"""What heuristics share when they weigh each tile by the cost of moving it."""

from typing import Any

from hsearch import Heuristic
from hsearch.model.changes import Change
from hsearch_domains.tiles import Tiles


class Weighing(Heuristic):
    """Its claims hold at each `cost` of the tiles, and so only a subclass's rules can void them."""

    domain = Tiles

    def _changes_in(self, domain: Any) -> Change:
        return domain.changes_beyond_weights
