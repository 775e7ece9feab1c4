from typing import Any

import attrs

from hsearch import Domain, Estimator, Heuristic


@attrs.frozen
class Zero(Heuristic):
    """Always 0, in any domain. With it, A* is Dijkstra's algorithm."""

    name = "zero"
    consistent = True
    holds_backward = True
    vanishes = True

    def estimator(self, domain: Domain) -> Estimator:
        def start(data: Any, state: Any) -> int:
            return 0

        return Estimator(start)
