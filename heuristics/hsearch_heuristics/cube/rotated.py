"""The `rotated` plugin."""

from typing import Any

import attrs
import numpy as np

from hsearch import Estimator, Heuristic, InputError
from hsearch.model.changes import Change
from hsearch.model.heuristic import Max
from hsearch.model.packing import State
from hsearch.support.errors import quote
from hsearch_domains.cube import Cube, kernels, notation
from hsearch_domains.permutation.groups import inverse, padded
from hsearch_heuristics.generic.patterns import Pattern

_MOST = 23


@attrs.frozen
class Rotated(Heuristic):
    """The largest value of a pattern on the 3x3x3 cube, as it is and held in other ways, all from one table.

    That table serves every target too, so a backward search builds none of its own.
    pattern: such as pattern("0 1 2 3").
    by: the other ways, as rotations with commas between them.
    """

    name = "rotated"
    domain = Cube
    voided_by = Change.ANY  # it counts on all faces being alike
    pattern: Pattern
    by: str = "x, x2, x3"

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if type(self.pattern) is not Pattern:
            raise InputError(f'rotated takes a pattern, as in rotated(pattern("0 1 2 3")), not {quote(self.pattern)}')
        if self.by.count(",") >= _MOST or self.by.strip("xyz123', "):
            raise InputError(f'by is up to {_MOST} rotations, as in "x2, x y", not {quote(self.by)}')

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
    """The pattern, of the cube rotated and then recoloured so that the target is solved."""

    pattern: Pattern
    rotation: str

    def estimator(self, domain: Cube) -> Estimator:
        return self.pattern.estimator(domain)

    def data(self, domain: Cube, target: State) -> Any:
        """An index is made of a term for each place and value, so moving the terms rotates the cube for nothing."""
        model, (rules, lookup) = domain.model, self.pattern.data(domain, domain.solved)
        rotation, terms = notation.scrambled(model, self.rotation), np.zeros_like(lookup.ranking.terms)
        recoloured = inverse(padded(model.stickers(target))).translate(inverse(padded(rotation)))
        for place, own in enumerate(lookup.ranking.terms):
            source, stickers = kernels.arrivals(model, rotation, place)
            terms[source, : len(stickers)] = [own[model.value_of[recoloured[sticker]]] for sticker in stickers]
        return rules, lookup._replace(ranking=lookup.ranking._replace(terms=terms))
