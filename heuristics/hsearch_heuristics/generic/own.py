"""The `own` heuristic, which calls the function that a problem in plain Python was given."""

import operator
from collections.abc import Callable, Hashable
from typing import Any

import attrs

from hsearch import Estimator, Heuristic
from hsearch.model.plain import PlainDomain
from hsearch_heuristics.generic.zero import Zero


@attrs.frozen
class Own(Heuristic):
    """The heuristic function that came with a problem in plain Python.

    It counts as admissible only if the problem says admissible=True, and never as consistent.
    """

    name = "own"
    domain = PlainDomain
    trusted: bool = attrs.field(default=False, repr=False)

    @property
    def admissible(self) -> bool:
        return self.trusted

    def resolve(self, domain: PlainDomain) -> Heuristic:
        super().resolve(domain)
        return Own(bool(domain.admissible)) if domain.heuristic else Zero()

    def data(self, domain: PlainDomain, target: Hashable) -> Callable[[Any], float] | None:
        return domain.heuristic

    def estimator(self, domain: PlainDomain) -> Estimator:
        return Estimator(operator.call, integer_valued=False)
