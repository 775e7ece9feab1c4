"""Perfect hash functions, which number a pattern's abstract states from 0 without gaps.

A rank reads only what the pattern keeps, so it can be taken of a concrete state without abstracting it first.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Packing, Piece
from hsearch.jit import Bundle, Kernel
from hsearch.jit.intrinsics import at, item, split, with_item
from hsearch.model.types import Key


@attrs.frozen
class Ranking(Bundle):
    """A pair of kernels that convert between abstract states and the indices of their entries."""

    rank: Kernel  # (data, key) -> the index of its entry
    unrank: Kernel  # (data, index) -> the abstract key


def mixed_radix(packing: Packing, places: Sequence[int]) -> Ranking:
    """The ranking whose index has the values at these places as its digits. The places must ascend."""
    (get, put), zeros = packing.accessors(), (0,) * packing.words
    fields, count, radix = np.array(places), len(places), packing.values
    shift, mask = places[0] * packing.bits, radix**count - 1

    def rank(data: tuple[()], key: Key) -> int:
        index = 0
        for digit in range(count):
            index = index * radix + get(key, at(fields, count - 1 - digit))
        return index

    def unrank(data: tuple[()], index: int) -> Key:
        key = zeros
        for digit in range(count):
            index, value = split(index, radix)
            key = put(key, at(fields, digit), value)
        return key

    def cut_out(data: tuple[()], key: Key) -> int:
        return key[0] >> shift & mask

    def put_back(data: tuple[()], index: int) -> Key:
        return with_item(zeros, 0, index << shift)

    packed_already = radix == 1 << packing.bits and packing.words == 1 and places[-1] - places[0] == count - 1
    return Ranking(cut_out, put_back) if packed_already else Ranking(rank, unrank)


class ArrangementData(NamedTuple):
    """The run-time data of the ranking that `Arrangements` makes."""

    terms: NDArray[np.int64]  # by place and value: what it adds to the word of positions and orientations
    places: NDArray[np.int64]  # by piece and position among its places: the place
    values: NDArray[np.int64]  # by piece and orientation: the value
    background: Key  # the abstract state without the kept pieces, into which `unrank` puts them


class Arrangements:
    """Ranks the arrangements of distinct pieces, each in one of its places and one of its orientations.

    The rank is a Lehmer code: a piece's digit is its position among the places that the earlier pieces have left free.
    The orientations ("turns") are the lowest digits. The kernels work on one word that has a field for each piece's
    position, and the orientations above those. Each field has a spare bit, so that one subtraction compares them all.
    """

    def __init__(self, packing: Packing, pieces: Sequence[Piece]) -> None:
        self._packing, self._pieces = packing, pieces
        self._places = [tuple(piece.places or ()) for piece in pieces]
        self._choices = [len(own) - self._places[:slot].count(own) for slot, own in enumerate(self._places)]
        self._turns = [len(piece.values) for piece in pieces]
        self._bits = (max(map(len, self._places)) - 1).bit_length() + 1
        self.size = math.prod(self._choices) * math.prod(self._turns)
        self.fits_a_word = math.prod(self._turns) << self._bits * len(pieces) < 1 << 63

    def data(self, background: Key) -> ArrangementData:
        terms = np.zeros((self._packing.length, 1 << self._packing.bits), np.int64)
        places = np.zeros((len(self._pieces), max(map(len, self._places))), np.int64)
        values = np.zeros((len(self._pieces), max(self._turns)), np.int64)
        for slot, (piece, own) in enumerate(zip(self._pieces, self._places, strict=True)):
            turns = np.arange(len(piece.values)) * math.prod(self._turns[:slot]) << self._bits * len(self._pieces)
            terms[np.ix_(own, piece.values)] = (np.arange(len(own)) << self._bits * slot)[:, None] + turns
            places[slot, : len(own)], values[slot, : len(piece.values)] = own, piece.values
        return ArrangementData(terms, places, values, background)

    def ranking(self) -> Ranking:
        put, length, row = self._packing.accessors()[1], self._packing.length, 1 << self._packing.bits
        words, per_word, width = self._packing.words, self._packing.per_word, self._packing.bits
        count, bits, all_turns = len(self._pieces), self._bits, math.prod(self._turns)
        choices, turns, mask = np.array(self._choices), np.array(self._turns), (1 << self._bits) - 1
        rivals = np.array(  # the lowest bit of the field of each later piece that has the same places
            [
                sum(1 << bits * later for later in range(slot + 1, count) if self._places[later] == own)
                for slot, own in enumerate(self._places)
            ]
        )
        spare_bits = sum(1 << bits * slot + bits - 1 for slot in range(count))

        def at_least(word: int, slot: int, position: int) -> int:
            """A 1 in the field of each later piece with the same places whose position is at least `position`."""
            return ((word | spare_bits) - position * at(rivals, slot)) >> bits - 1 & at(rivals, slot)

        def rank(data: ArrangementData, key: Key) -> int:
            word = index = 0
            for part in range(words):  # short loops, which are unrolled; one long one would become slow gathers
                fields = item(key, part)
                for field in range(per_word):
                    if (place := part * per_word + field) < length:
                        word += at(data.terms, place * row + (fields >> field * width & row - 1))
            for slot in range(count):
                position = word >> bits * slot & mask
                index = index * at(choices, slot) + position
                word -= at_least(word, slot, position + 1)
            return index * all_turns + (word >> bits * count)

        def unrank(data: ArrangementData, index: int) -> Key:
            index, turned = split(index, all_turns)
            word, key = 0, data.background
            for step in range(count):
                slot = count - 1 - step
                index, position = split(index, at(choices, slot))
                word += at_least(word, slot, position) + (position << bits * slot)
            for slot in range(count):
                turned, turn = split(turned, at(turns, slot))
                place = at(data.places, slot * data.places.shape[1] + (word >> bits * slot & mask))
                key = put(key, place, at(data.values, slot * data.values.shape[1] + turn))
            return key

        return Ranking(rank, unrank)
