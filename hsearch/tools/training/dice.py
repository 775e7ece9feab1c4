"""Random numbers for kernels."""

import random

from hsearch.jit.intrinsics import shift_right
from hsearch.jit.structure import Record, Structure


class _Seed(Record):
    word: int


class Dice(Structure):
    """Marsaglia's xorshift generator."""

    seed: _Seed

    def __init__(self, rng: random.Random) -> None:
        self.seed = _Seed.new()
        self.seed["word"] = rng.getrandbits(62) + 1

    def below(self, count: int) -> int:
        word = self.seed.word
        word ^= word << 13
        word ^= shift_right(word, 7)
        self.seed.word = word = word ^ word << 17
        return shift_right(word, 33) * count >> 31
