"""The `zero` heuristic, also known as the blind heuristic."""

import attrs

from hsearch import Domain, Estimator, Heuristic
from hsearch.model.types import KernelState


@attrs.frozen
class Zero(Heuristic):
    """The estimate 0 for every state, which is admissible and consistent. With it, A* is Dijkstra's algorithm."""

    name = "zero"
    consistent = True
    holds_backward = True
    vanishes = True

    def estimator(self, domain: Domain) -> Estimator[tuple[()], KernelState, int]:
        def start(data: tuple[()], state: KernelState) -> int:
            return 0

        return Estimator(start)
