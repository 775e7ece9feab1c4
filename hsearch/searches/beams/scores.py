"""The scores of a beam's children, and the radix sort that orders them."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at, float_bits, lowest_bit, set_at
from hsearch.jit.modes import Mode, interpreting
from hsearch.jit.structure import Record, Structure
from hsearch.model.plain import MAX_SUCCESSORS
from hsearch.model.types import Cost
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Space

_LEAST_BUCKETS, _MOST_BUCKETS = 1 << 6, 1 << 12
_LARGEST_F = 3e38  # about the largest 32-bit float
_LONG_PASS = 1 << 20  # after a pass over more scores than this, the kernel pauses so that limits are checked


class _Digits(Record):
    """The progress of the radix sort, which must be remembered from one slice to the next."""

    least: int  # of the ranks
    most: int
    sorted_bits: int  # how many of the ranks' low bits are in order


class Scores(Structure):
    """An array of scores. A score is one integer: the bits of a child's f as a 32-bit float, and below them its link.

    The values of f in a layer lie close together, so one or two passes of a radix sort put them in order. The sort is
    stable and looks only at f, so ties come out in the order in which they were added.
    """

    link_bits: Final[int]
    values: GrowableArray
    buckets: NDArray[np.int64]
    digits: _Digits

    def __init__(self, space: Space) -> None:
        self.link_bits = 32 if space.branching < MAX_SUCCESSORS or not interpreting() else 64
        self.values = GrowableArray(space.run)
        self.buckets, self.digits = np.empty(_MOST_BUCKETS, np.int64), _Digits.new()

    def fits(self, count: int) -> bool:
        """Whether `count` scores can be stored and sorted. If not, the kernel must return PAUSED."""
        return self.values.fits(2 * count + 1, 0)  # sorting needs as many again

    def put(self, index: int, f: Cost, link: int) -> None:
        self.values.put(index, float_bits(np.float32(min(max(f, 0), _LARGEST_F))) << self.link_bits | link)

    def link(self, index: int) -> int:
        return self.values.get(index, 0) & (1 << self.link_bits) - 1

    def rank(self, index: int) -> int:
        """Returns the bits of a score's f, which sort as f does."""
        return self.values.get(index, 0) >> self.link_bits

    def sort(self, count: int) -> bool:
        """Sorts the first `count` scores, and returns whether it is done. If not, return PAUSED, and call it again."""
        digits = self.digits
        if digits.sorted_bits == 0 and count:
            self._find_range(count)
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

    def _find_range(self, count: int) -> None:
        """Finds the least and the greatest rank, and skips the low bits in which all ranks agree."""
        least = most = first = self.rank(0)
        differing = 0
        for index in range(count):
            rank = self.rank(index)
            least, most, differing = min(least, rank), max(most, rank), differing | rank ^ first
        self.digits.least, self.digits.most = least, most
        self.digits.sorted_bits = lowest_bit(differing) if differing else 0

    def _distribute(self, count: int, least: int, shift: int, buckets: int) -> None:
        """Runs one pass of the sort: a counting sort on the digit that starts at bit `shift`."""
        for bucket in range(buckets):
            set_at(self.buckets, bucket, 0)
        for index in range(count):
            bucket = (self.rank(index) - least) >> shift & buckets - 1
            set_at(self.buckets, bucket, at(self.buckets, bucket) + 1)
            self.values.put(count + index, self.values.get(index, 0))
        first = 0
        for bucket in range(buckets):
            size = at(self.buckets, bucket)
            set_at(self.buckets, bucket, first)
            first += size
        for index in range(count, 2 * count):
            bucket = (self.rank(index) - least) >> shift & buckets - 1
            position = at(self.buckets, bucket)
            set_at(self.buckets, bucket, position + 1)
            self.values.put(position, self.values.get(index, 0))


class _PythonScores(Scores, counterpart=Mode.INTERPRETED):
    """The scores for kernels that run as Python, where the built-in sort is faster."""

    def sort(self, count: int) -> bool:
        scores = [self.values.get(index, 0) for index in range(count)]
        for index, score in enumerate(sorted(scores, key=self.link_bits.__rrshift__)):
            self.values.put(index, score)
        return True
