"""Numbers abstract states densely. A rank reads only what the pattern keeps, so it takes a whole state too."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Packing, Piece
from hsearch.jit import Bundle, Kernel
from hsearch.jit.intrinsics import at, item, split, with_item
from hsearch.model.packing import Key


@attrs.frozen
class Ranking(Bundle):
    rank: Kernel  # (data, key) -> the index of its entry
    unrank: Kernel  # (data, index) -> the abstract key


def mixed_radix(packing: Packing, places: Sequence[int]) -> Ranking:
    """The values at these places, which ascend, are the digits of the index."""
    (get, put), zeros = packing.accessors(), (0,) * packing.words
    fields, count, radix = np.array(places), len(places), packing.values
    shift, mask = places[0] * packing.bits, radix**count - 1

    def rank(data: Any, key: Key) -> int:
        index = 0
        for digit in range(count):
            index = index * radix + get(key, at(fields, count - 1 - digit))
        return index

    def unrank(data: Any, index: int) -> Key:
        key = zeros
        for digit in range(count):
            index, value = split(index, radix)
            key = put(key, at(fields, digit), value)
        return key

    def cut_out(data: Any, key: Key) -> int:
        return key[0] >> shift & mask

    def put_back(data: Any, index: int) -> Key:
        return with_item(zeros, 0, index << shift)

    packed_already = radix == 1 << packing.bits and packing.words == 1 and places[-1] - places[0] == count - 1
    return Ranking(cut_out, put_back) if packed_already else Ranking(rank, unrank)


class Spots(NamedTuple):
    terms: NDArray[np.int64]  # by place and value: what it adds to the word of positions and turns
    places: NDArray[np.int64]  # by piece and position
    values: NDArray[np.int64]  # by piece and turn
    background: Key  # the stand-ins


class Arrangements:
    """Distinct pieces, each in one of its places and turned in one of its ways.

    One word has a field for each piece's position, with a spare bit so that all can be compared at once, and above them
    the turns. The digit of a piece is its position among those that the earlier pieces have left.
    """

    def __init__(self, packing: Packing, pieces: Sequence[Piece]) -> None:
        self._packing, self._pieces = packing, pieces
        self._places = [tuple(piece.places or ()) for piece in pieces]
        self._choices = [len(own) - self._places[:slot].count(own) for slot, own in enumerate(self._places)]
        self._turns = [len(piece.values) for piece in pieces]
        self._bits = (max(map(len, self._places)) - 1).bit_length() + 1
        self.size = math.prod(self._choices) * math.prod(self._turns)
        self.fits_a_word = math.prod(self._turns) << self._bits * len(pieces) < 1 << 63

    def data(self, background: Key) -> Spots:
        terms = np.zeros((self._packing.length, 1 << self._packing.bits), np.int64)
        places = np.zeros((len(self._pieces), max(map(len, self._places))), np.int64)
        values = np.zeros((len(self._pieces), max(self._turns)), np.int64)
        for slot, (piece, own) in enumerate(zip(self._pieces, self._places, strict=True)):
            turns = np.arange(len(piece.values)) * math.prod(self._turns[:slot]) << self._bits * len(self._pieces)
            terms[np.ix_(own, piece.values)] = (np.arange(len(own)) << self._bits * slot)[:, None] + turns
            places[slot, : len(own)], values[slot, : len(piece.values)] = own, piece.values
        return Spots(terms, places, values, background)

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
            return ((word | spare_bits) - position * at(rivals, slot)) >> bits - 1 & at(rivals, slot)

        def rank(data: Spots, key: Key) -> int:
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

        def unrank(data: Spots, index: int) -> Key:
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
