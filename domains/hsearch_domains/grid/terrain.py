"""A map: which steps each cell allows, and which cells are connected."""

import math
from functools import cached_property

import numpy as np
import xxhash
from numpy.typing import NDArray

NAMES = ("N", "E", "S", "W", "NE", "SE", "SW", "NW")
STEPS = ((0, -1), (1, 0), (0, 1), (-1, 0), (1, -1), (1, 1), (-1, 1), (-1, -1))  # of x and y
# Rounded to 36 binary places, sums of it are exact, so paths of equal cost tie and nothing is reopened.
DIAGONAL = round(math.sqrt(2) * 2**36) / 2**36
MAX_SIDE = 1 << 13

BLOCKED, LAND, WATER = range(3)
KINDS = {".": LAND, "G": LAND, "S": LAND, "W": WATER, "@": BLOCKED, "O": BLOCKED, "T": BLOCKED}


class Terrain:
    """A step stays on one kind of ground, and a diagonal one needs both cells beside it to be of that kind too."""

    def __init__(self, rows: list[str]) -> None:
        table = bytes(KINDS.get(chr(code), BLOCKED) for code in range(256))
        self.kinds = np.frombuffer("".join(rows).encode().translate(table), np.uint8).reshape(len(rows), -1)
        self.height, self.width = self.kinds.shape
        self.regions = self._regions()

    def __repr__(self) -> str:
        return f"Terrain({self.width}x{self.height}, {xxhash.xxh3_64_hexdigest(self.kinds.tobytes())})"

    @cached_property
    def exits(self) -> NDArray[np.uint8]:
        """For each cell, a bit for each step that it allows."""
        framed = np.pad(self.kinds, 1)

        def same(across: int, down: int) -> NDArray[np.bool_]:
            return framed[1 + down : 1 + down + self.height, 1 + across : 1 + across + self.width] == self.kinds

        exits = np.zeros(self.kinds.shape, np.uint8)
        for move, (across, down) in enumerate(STEPS):
            exits[same(across, down) & same(across, 0) & same(0, down) & (self.kinds != BLOCKED)] |= 1 << move
        return exits

    def _regions(self) -> NDArray[np.int32]:
        """Cells with one number are connected. Diagonals that cut no corner connect nothing new."""
        starts = np.ones(self.kinds.shape, bool)
        starts[:, 1:] = self.kinds[:, 1:] != self.kinds[:, :-1]
        runs = starts.cumsum(dtype=np.int32).reshape(starts.shape) - 1
        touching = (self.kinds[1:] == self.kinds[:-1]) & (starts[1:] | starts[:-1]) & (self.kinds[1:] != BLOCKED)
        leaders = list(range(runs[-1, -1] + 1))

        def leader(run: int) -> int:
            while leaders[run] != run:
                leaders[run] = leaders[leaders[run]]
                run = leaders[run]
            return run

        for upper, lower in zip(runs[:-1][touching].tolist(), runs[1:][touching].tolist(), strict=True):
            leaders[leader(lower)] = leader(upper)
        return np.array([leader(run) for run in range(len(leaders))], np.int32)[runs]
