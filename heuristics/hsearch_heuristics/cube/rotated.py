"""The `rotated` heuristic: symmetric lookups in one pattern database of the cube."""

from typing import Any

import attrs
import numpy as np

from hsearch import Change, Estimator, Heuristic, InputError
from hsearch.model.heuristic import Max
from hsearch.model.types import State
from hsearch.support.errors import quote
from hsearch_domains.cube import Cube, kernels, notation
from hsearch_domains.permutation.groups import inverse, padded
from hsearch_heuristics.generic.patterns import Pattern
from hsearch_heuristics.generic.patterns.heuristics import PatternData
from hsearch_heuristics.generic.patterns.ranks import ArrangementData

_MAX_ROTATIONS = 23  # a cube has 24 orientations


@attrs.frozen
class Rotated(Heuristic):
    """The largest of a pattern's values for the 3x3x3 cube as it is and in other orientations, all from one table.

    It is admissible and consistent, as the pattern is. The one table also serves every target, so a backward search
    builds none of its own.

    pattern: the pattern to look up, such as pattern("0 1 2 3").
    by: the other orientations, as rotations with commas between them.
    """

    name = "rotated"
    domain = Cube
    voided_by = Change.ANY  # it relies on the rules treating all faces alike
    pattern: Pattern
    by: str = "x, x2, x3"

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if type(self.pattern) is not Pattern:
            raise InputError(f'rotated takes a pattern, as in rotated(pattern("0 1 2 3")), not {quote(self.pattern)}')
        if self.by.count(",") >= _MAX_ROTATIONS or self.by.strip("xyz123', "):
            raise InputError(f'by is up to {_MAX_ROTATIONS} rotations, as in "x2, x y", not {quote(self.by)}')

    @property
    def consistent(self) -> bool:
        return self.pattern.consistent

    def resolve(self, domain: Cube) -> Heuristic:
        super().resolve(domain)
        if domain.size != 3 or type(domain).abstraction is not Cube.abstraction:
            raise InputError("the heuristic rotated needs a 3x3x3 cube with the usual pieces")
        return attrs.evolve(self, pattern=self.pattern.resolve(domain)).as_it_holds_on(domain)

    def unbuilt_bytes(self, domain: Cube, target: State) -> int:
        return self.pattern.unbuilt_bytes(domain, domain.solved)

    def data(self, domain: Cube, target: State) -> Any:
        return self._views().data(domain, target)

    def estimator(self, domain: Cube) -> Estimator:
        return self._views().estimator(domain)

    def _views(self) -> Heuristic:
        return Max(*(_View(self.pattern, way) for way in ["", *filter(str.strip, self.by.split(","))]))


@attrs.frozen
class _View(Heuristic):
    """One lookup: the pattern's value for the cube after it is rotated, and recoloured so that the target is solved."""

    pattern: Pattern
    rotation: str

    def estimator(self, domain: Cube) -> Estimator:
        return self.pattern.estimator(domain)

    def data(self, domain: Cube, target: State) -> PatternData:
        """The pattern's data, with the terms of its ranking permuted.

        A rank is computed from a term for each place and value, so this rotates the cube at no cost during the search.
        """
        model, (rules, lookup) = domain.model, self.pattern.data(domain, domain.solved)
        ranking = lookup.ranking
        assert isinstance(ranking, ArrangementData)  # the cube's usual pieces are ranked densely
        rotation, terms = notation.scrambled(model, self.rotation), np.zeros_like(ranking.terms)
        recoloured = inverse(padded(model.stickers(target))).translate(inverse(padded(rotation)))
        for place, own in enumerate(ranking.terms):
            source, stickers = kernels.arrivals(model, rotation, place)
            terms[source, : len(stickers)] = [own[model.value_of[recoloured[sticker]]] for sticker in stickers]
        return PatternData(rules, lookup._replace(ranking=ranking._replace(terms=terms)))
