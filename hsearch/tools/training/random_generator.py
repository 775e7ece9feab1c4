"""A random number generator that kernels can use."""

import random

from hsearch.jit.intrinsics import shift_right
from hsearch.jit.structure import Record, Structure


class _Seed(Record):
    word: int


class RandomGenerator(Structure):
    """Marsaglia's xorshift generator, seeded from one of Python's."""

    seed: _Seed

    def __init__(self, rng: random.Random) -> None:
        self.seed = _Seed.new()
        self.seed["word"] = rng.getrandbits(62) + 1

    def below(self, count: int) -> int:
        """Returns a random integer from 0 to `count - 1`."""
        word = self.seed.word
        word ^= word << 13
        word ^= shift_right(word, 7)
        self.seed.word = word = word ^ word << 17
        return shift_right(word, 33) * count >> 31
