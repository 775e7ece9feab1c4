"""Permutation groups, by the Schreier-Sims algorithm in Knuth's form (1991)."""

import math
import random
from collections.abc import Iterable, Sequence

MAX_POINTS = 256  # a permutation is held as bytes, so that `translate` composes two at the speed of C

IDENTITY = bytes(range(MAX_POINTS))


def padded(permutation: Sequence[int]) -> bytes:
    """Returns the permutation extended to 256 points, as `bytes.translate` needs its table."""
    return bytes(permutation) + IDENTITY[len(permutation) :]


def inverse(permutation: bytes) -> bytes:
    """Returns the inverse of a padded permutation."""
    return bytes.maketrans(permutation, IDENTITY)


def is_odd(permutation: Sequence[int]) -> bool:
    """Returns whether the permutation is an odd number of swaps."""
    images, swaps = list(permutation), 0
    for point in range(len(images)):
        while (image := images[point]) != point:
            images[point], images[image], swaps = images[image], image, swaps + 1
    return swaps % 2 == 1


def orbits(generators: Sequence[Sequence[int]]) -> list[list[int]]:
    """Returns the orbits: the sets of points that the generators can take to one another."""
    found, left = [], set(range(len(generators[0])))
    while left:
        orbit = [min(left)]
        left.remove(orbit[0])
        for point in orbit:
            images = {generator[point] for generator in generators} & left
            orbit += images
            left -= images
        found.append(sorted(orbit))
    return found


class Group:
    """The group that some permutations generate, held as a stabiliser chain.

    Level k is the subgroup that fixes the points before k. It stores a transversal: for each point that the subgroup
    can take k to, the inverse of one member that does so.
    """

    def __init__(self, generators: Iterable[Sequence[int]], points: int) -> None:
        self._points = points
        self._generators: list[list[bytes]] = [[] for _ in range(points)]
        self._transversals = [{point: IDENTITY} for point in range(points)]
        for generator in generators:
            self._add(padded(generator), 0)

    @property
    def order(self) -> int:
        """The number of members."""
        return math.prod(map(len, self._transversals))

    def __contains__(self, permutation: Sequence[int]) -> bool:
        return self._sifts(padded(permutation), 0)

    def sample(self, rng: random.Random) -> list[int]:
        """Returns a uniformly random member."""
        member = IDENTITY
        for transversal in self._transversals:
            member = member.translate(rng.choice(list(transversal.values())))
        return list(member[: self._points])

    def _sifts(self, permutation: bytes, first: int) -> bool:
        """Returns whether the permutation is in the subgroup at level `first`, by undoing it a level at a time."""
        rest = permutation[: self._points]
        for level in range(first, self._points):
            if (image := rest[level]) != level:
                if (undo := self._transversals[level].get(image)) is None:
                    return False
                rest = rest.translate(undo)
        return True

    def _add(self, generator: bytes, level: int) -> None:
        """Adds a generator at a level, extends that level's transversal, and passes the Schreier generators down."""
        if self._sifts(generator, level):
            return
        generators, transversal = self._generators[level], self._transversals[level]
        generators.append(generator)
        waiting = [inverse(undo).translate(generator) for undo in transversal.values()]
        for member in waiting:
            if member[level] in transversal:
                self._add(member.translate(transversal[member[level]]), level + 1)
            else:
                transversal[member[level]] = inverse(member)
                waiting += [member.translate(other) for other in generators]
