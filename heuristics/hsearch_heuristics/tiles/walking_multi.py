"""Walking distance in the multi-tile metric.

A move that slides several tiles is as many steps in one direction between the patterns of `walking_tables`. So the same
patterns and successors serve, with distances that count such a series as one.
"""

from functools import cache, partial
from itertools import count
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator, Heuristic, InputError
from hsearch.jit.cache import table
from hsearch.jit.intrinsics import at
from hsearch.model.types import State
from hsearch_domains.tiles.variants import Variant
from hsearch_domains.tiles.variants.kernels import VariantState
from hsearch_heuristics.tiles import walking_linked, walking_tables
from hsearch_heuristics.tiles.nearest_home import ForVariant
from hsearch_heuristics.tiles.single_tile_metric import over_single_moves
from hsearch_heuristics.tiles.walking_linked import Data, Memo

_UNSEEN = 255


@attrs.frozen
class MultiTileWalkingDistance(ForVariant):
    """The moves that each axis needs, or twice the greater number less one, since a shortest solution alternates.

    One move can lower the latter by two, so it is admissible but not consistent.
    """

    admissible = True

    def __str__(self) -> str:
        return "wd"

    def resolve(self, domain: Variant) -> Heuristic:
        if not domain.has_plain_boards:
            raise InputError(f"wd needs one blank, and one home for each tile, so it is not for {domain}; use md")
        if not walking_tables.cover(domain.size):
            raise InputError(
                f"in the multi-tile metric wd takes boards up to 4x5, 3x5 and 2x6, not {domain.size}; use md"
            )
        return super().resolve(domain)

    def data(self, domain: Variant, target: State) -> Data:
        (rows, columns), blank = domain.size, divmod(target.index(0), domain.size.columns)
        distances = _distances(rows, columns, blank[0]), _distances(columns, rows, blank[1])
        axes = zip(walking_linked.data(domain.plain, target), distances, strict=True)
        vertical, horizontal = (axis._replace(tables=axis.tables._replace(distance=found)) for axis, found in axes)
        return vertical, horizontal

    def estimator(self, domain: Variant) -> Estimator[Data, VariantState, Memo]:
        def value(data: Data, patterns: Memo) -> int:
            vertical, horizontal = at(data[0].tables.distance, patterns[0]), at(data[1].tables.distance, patterns[1])
            return max(vertical + horizontal, 2 * max(vertical, horizontal) - 1)

        return attrs.evolve(over_single_moves(walking_linked.estimator(domain.plain), domain), value=value)


@cache
def _distances(lines: int, width: int, blank_line: int) -> Any:
    return table(f"wd-multi-{lines}-lines-of-{width}-blank-{blank_line}-v1", partial(_build, lines, width, blank_line))


def _build(lines: int, width: int, blank_line: int) -> NDArray[np.uint8]:
    """Searches breadth first from the goal's pattern, which is the first."""
    successor = walking_tables.axis(lines, width, blank_line).successor
    distance = np.full(len(successor), _UNSEEN, np.uint8)
    distance[0] = 0
    for depth in count():
        if not (layer := distance == depth).any():
            break
        for direction in range(2):
            reached = layer.copy()  # an impossible step keeps the pattern, so this only grows
            for _ in range(lines - 1):
                reached[successor[reached, direction]] = True
            distance[reached & (distance == _UNSEEN)] = depth + 1
    return distance
