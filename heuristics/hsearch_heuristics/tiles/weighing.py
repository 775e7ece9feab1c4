"""The base class of the heuristics that take account of the tiles' costs."""

from typing import Any

from hsearch import Change, Heuristic
from hsearch_domains.tiles import Tiles


class Weighing(Heuristic):
    """A heuristic that weighs each tile by the cost of moving it.

    Its claims hold for every value of the domain's `cost` option, so only the rules of a subclass can void them.
    """

    domain = Tiles

    def _changes_in(self, domain: Any) -> Change:
        return domain.changes_beyond_weights
