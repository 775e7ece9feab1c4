"""The gap heuristic (Helmert, 2010)."""

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Estimator, Heuristic
from hsearch.jit.intrinsics import at, choose
from hsearch.model.types import Key, State
from hsearch_domains.pancake import Pancake

_Gaps = NDArray[np.uint8]


@attrs.frozen
class Gap(Heuristic):
    """The number of gaps: adjacent pancakes, the plate included, that are not adjacent in the target.

    A flip closes at most one gap, so it is admissible and consistent.
    """

    name = "gap"
    domain = Pancake
    consistent = True
    voided_by = Change.SHORTCUT

    def data(self, domain: Pancake, target: State) -> _Gaps:
        """For each pair of pancakes, 1 if they make a gap. The plate is pancake 0, and lies below them all."""
        positions = np.argsort([*target, 0])
        return (abs(positions[:, None] - positions) != 1).astype(np.uint8)

    def estimator(self, domain: Pancake) -> Estimator[_Gaps, Key, int]:
        get, _ = domain.packing.accessors()
        size = domain.size

        def gap(gaps: _Gaps, stack: Key, upper: int, lower: int) -> int:
            below = choose(lower < size, get(stack, min(lower, size - 1)), 0)
            return at(gaps, get(stack, upper) * (size + 1) + below)

        def start(gaps: _Gaps, stack: Key) -> int:
            count = 0
            for position in range(size):
                count += gap(gaps, stack, position, position + 1)
            return count

        def step(gaps: _Gaps, count: int, stack: Key, move: int, child: Key) -> int:
            # Only the pair at the spatula changes: the top pancake comes to lie there.
            return count - gap(gaps, stack, move + 1, move + 2) + gap(gaps, stack, 0, move + 2)

        return Estimator(start, step)
