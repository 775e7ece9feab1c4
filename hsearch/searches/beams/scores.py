"""The scores of a beam's children, and their order."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at, float_bits, lowest_bit, set_at
from hsearch.jit.modes import interpreting
from hsearch.jit.structure import Record, Structure
from hsearch.model.plain import MAX_SUCCESSORS
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Space

_LEAST_BUCKETS, _MOST_BUCKETS = 1 << 6, 1 << 12
_LONG_PASS = 1 << 20  # after one over more scores, the limits are heard


class _Digits(Record):
    least: int
    most: int
    sorted_bits: int


class Scores(Structure):
    """A score is one number: an f as a 32-bit float, and below it a link. Links must be noted in ascending order.

    The values of f in a layer lie close together, so one or two passes of a radix sort put them in order.
    """

    link_bits: Final[int]
    shelf: GrowableArray
    buckets: NDArray[np.int64]
    digits: _Digits

    def __new__(cls, space: Space) -> "Scores":
        return object.__new__(_PythonScores if interpreting() else cls)

    def __init__(self, space: Space) -> None:
        self.link_bits, self.shelf = (
            32 if space.branching < MAX_SUCCESSORS or not interpreting() else 64,
            GrowableArray(space.run),
        )
        self.buckets, self.digits = np.empty(_MOST_BUCKETS, np.int64), _Digits.new()

    def fits(self, count: int) -> bool:
        return self.shelf.fits(2 * count + 1, 0)  # sorting needs as many again

    def put(self, index: int, f: float, link: int) -> None:
        self.shelf.put(index, float_bits(np.float32(max(f, 0))) << self.link_bits | link)

    def link(self, index: int) -> int:
        return self.shelf.get(index, 0) & (1 << self.link_bits) - 1

    def rank(self, index: int) -> int:
        """The bits of its f."""
        return self.shelf.get(index, 0) >> self.link_bits

    def sort(self, count: int) -> bool:
        """Says whether it has finished. If not, return PAUSED, and call it again."""
        digits = self.digits
        if digits.sorted_bits == 0 and count:
            self._survey(count)
        while count and (digits.most - digits.least) >> digits.sorted_bits:
            buckets = _LEAST_BUCKETS
            while buckets < min(2 * count, _MOST_BUCKETS, ((digits.most - digits.least) >> digits.sorted_bits) + 1):
                buckets *= 2
            self._distribute(count, digits.least, digits.sorted_bits, buckets)
            digits.sorted_bits += lowest_bit(buckets)
            if count > _LONG_PASS:
                return False
        digits.sorted_bits = 0
        return True

    def _survey(self, count: int) -> None:
        least = most = first = self.rank(0)
        differing = 0
        for index in range(count):
            rank = self.rank(index)
            least, most, differing = min(least, rank), max(most, rank), differing | rank ^ first
        self.digits.least, self.digits.most = least, most
        self.digits.sorted_bits = lowest_bit(differing) if differing else 0

    def _distribute(self, count: int, least: int, shift: int, buckets: int) -> None:
        for bucket in range(buckets):
            set_at(self.buckets, bucket, 0)
        for index in range(count):
            bucket = (self.rank(index) - least) >> shift & buckets - 1
            set_at(self.buckets, bucket, at(self.buckets, bucket) + 1)
            self.shelf.put(count + index, self.shelf.get(index, 0))
        first = 0
        for bucket in range(buckets):
            size = at(self.buckets, bucket)
            set_at(self.buckets, bucket, first)
            first += size
        for index in range(count, 2 * count):
            bucket = (self.rank(index) - least) >> shift & buckets - 1
            place = at(self.buckets, bucket)
            set_at(self.buckets, bucket, place + 1)
            self.shelf.put(place, self.shelf.get(index, 0))


class _PythonScores(Scores):
    def sort(self, count: int) -> bool:
        for index, score in enumerate(sorted([self.shelf.get(index, 0) for index in range(count)])):
            self.shelf.put(index, score)
        return True
