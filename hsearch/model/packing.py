"""Packs a state, a fixed number of small whole numbers, into 64-bit words."""

from collections.abc import Sequence
from numbers import Real

import attrs

from hsearch.jit import Kernel
from hsearch.jit.intrinsics import item, with_item, within
from hsearch.model.types import Key as Key
from hsearch.model.types import State as State
from hsearch.support.errors import InputError, quote


@attrs.frozen
class Packing:
    """The layout of a state: `length` fields, each from 0 to `values - 1`. No field straddles two 64-bit words."""

    length: int
    values: int

    @property
    def bits(self) -> int:
        """The width of a field."""
        return max(1, (self.values - 1).bit_length())

    @property
    def per_word(self) -> int:
        """How many fields one word holds."""
        return 64 // self.bits

    @property
    def words(self) -> int:
        """How many words a key has."""
        return -(-self.length // self.per_word)

    def check(self, state: Sequence[object]) -> None:
        """Raises InputError unless a state is `length` whole numbers. `pack` would silently fill or round it."""
        if len(state) != self.length or not all(
            type(one) is int or (isinstance(one, Real) and one % 1 == 0) for one in state
        ):
            raise InputError(f"the state {quote(state)} is not {self.length} whole numbers")

    def pack(self, state: Sequence[int]) -> Key:
        """The key of a state."""
        bits, per_word = self.bits, self.per_word
        if len(state) > self.length or (len(state) and not 0 <= min(state) <= max(state) < 1 << bits):
            raise InputError(f"the state {quote(state)} is not {self.length} numbers from 0 to {self.values - 1}")
        key = []
        for first in range(0, self.length, per_word):
            word = 0
            for value in reversed(state[first : first + per_word]):
                word = word << bits | int(value)
            key.append(word - (word >> 63 << 64))
        return tuple(key)

    def unpack(self, key: Sequence[int]) -> State:
        """The state that a key holds."""
        bits, per_word = self.bits, self.per_word
        mask = (1 << bits) - 1
        return tuple(int(key[i // per_word]) >> i % per_word * bits & mask for i in range(self.length))

    def accessors(self) -> tuple[Kernel, Kernel]:
        """Two kernels: `get(key, index)` reads a field, and `put(key, index, value)` returns a changed key."""
        bits, mask, per_word, single = self.bits, (1 << self.bits) - 1, self.per_word, self.words == 1
        length, values = self.length, self.values

        def place(index: int) -> tuple[int, int]:
            within(index, length, "the field")
            if single:
                return 0, index * bits
            word = (index & 0xFFFFFF) // per_word  # the mask shows the compiler that it is not negative
            return word, (index - word * per_word) * bits

        def get(key: Key, index: int) -> int:
            word, shift = place(index)
            return item(key, word) >> shift & mask

        def get_from_one_word(key: Key, index: int) -> int:  # the same, without a call that Python would pay for
            within(index, length, "the field")
            return item(key, 0) >> index * bits & mask

        def put(key: Key, index: int, value: int) -> Key:
            within(value, values, "the value")
            word, shift = place(index)
            return with_item(key, word, item(key, word) & ~(mask << shift) | value << shift)

        return get_from_one_word if single else get, put
