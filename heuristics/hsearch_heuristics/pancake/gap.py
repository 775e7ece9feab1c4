"""The gap heuristic (Helmert, 2010)."""

from typing import Any

import attrs
import numpy as np

from hsearch import Estimator, Heuristic
from hsearch.jit.intrinsics import at, choose
from hsearch.model.changes import Change
from hsearch.model.packing import State
from hsearch_domains.pancake import Pancake


@attrs.frozen
class Gap(Heuristic):
    """The neighbours, the plate included, that are not neighbours in the target. A flip mends one at most."""

    name = "gap"
    domain = Pancake
    consistent = True
    voided_by = Change.SHORTCUT

    def data(self, domain: Pancake, target: State) -> Any:
        """For each two pancakes, whether they make a gap. The plate is pancake 0, and lies below them all."""
        places = np.argsort([*target, 0])
        return (abs(places[:, None] - places) != 1).astype(np.uint8)

    def estimator(self, domain: Pancake) -> Estimator:
        get, _ = domain.packing.accessors()
        size = domain.size

        def gap(gaps: Any, stack: Any, upper: int, lower: int) -> int:
            below = choose(lower < size, get(stack, min(lower, size - 1)), 0)
            return at(gaps, get(stack, upper) * (size + 1) + below)

        def start(gaps: Any, stack: Any) -> int:
            count = 0
            for place in range(size):
                count += gap(gaps, stack, place, place + 1)
            return count

        def step(gaps: Any, count: int, stack: Any, move: int, child: Any) -> int:
            # Only the pair at the spatula changes: the top pancake comes to lie there.
            return count - gap(gaps, stack, move + 1, move + 2) + gap(gaps, stack, 0, move + 2)

        return Estimator(start, step)
