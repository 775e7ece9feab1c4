"""A map in memory: which steps each cell allows, and which cells are connected."""

import math
from functools import cached_property

import numpy as np
import xxhash
from numpy.typing import NDArray

from hsearch import InputError

NAMES = ("N", "E", "S", "W", "NE", "SE", "SW", "NW")
STEPS = ((0, -1), (1, 0), (0, 1), (-1, 0), (1, -1), (1, 1), (-1, 1), (-1, -1))  # what each move adds to x and y
TRANSPOSED_NAMES = ("W", "S", "E", "N", "SW", "SE", "NE", "NW")  # the same steps, where x is the row
CORNERS = ("avoid", "touch", "cut")
# √2 is rounded to 36 binary places so that its sums are exact. Paths of equal cost then tie, and nothing is reopened.
DIAGONAL = round(math.sqrt(2) * 2**36) / 2**36
MAX_SIDE = 1 << 13

BLOCKED, LAND, WATER = range(3)
# The kind of ground for each letter of a Moving AI map.
KINDS = {".": LAND, "G": LAND, "S": LAND, "W": WATER, "@": BLOCKED, "O": BLOCKED, "T": BLOCKED}


def check_size(width: int, height: int) -> None:
    if not (0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE):
        raise InputError(f"a map may have from 1 to {MAX_SIDE:,} cells a side, and this is {width:,} by {height:,}")


class Terrain:
    """A map. `kinds` holds BLOCKED, LAND or WATER for each cell, and `costs`, if given, the cost of entering it.

    A step must stay on one kind of ground. `corners` says how many of the two cells beside a diagonal step must be of
    that kind too: both (avoid), one (touch) or neither (cut).

    The arrays are indexed by y, then x. A user's array is held transposed, so that a state is its (row, column).
    """

    costs: NDArray[np.float64] | None = None
    corners = "avoid"
    transposed = False

    def __init__(
        self,
        rows: list[str] | NDArray[np.uint8],
        *,
        costs: NDArray[np.float64] | None = None,
        corners: str = "avoid",
        transposed: bool = False,
    ) -> None:
        """`rows` is either strings in the letters of `KINDS`, or an array of its values."""
        if not isinstance(rows, np.ndarray) or rows.dtype != np.uint8:
            table = bytes(KINDS.get(chr(code), BLOCKED) for code in range(256))
            rows = np.frombuffer("".join(rows).encode().translate(table), np.uint8).reshape(len(rows), -1)
        self.kinds, self.costs, self.corners, self.transposed = rows, costs, corners, transposed
        self.height, self.width = self.kinds.shape
        self._variants: dict[str, Terrain] = {}

    def __repr__(self) -> str:
        digest = xxhash.xxh3_64_hexdigest(self.kinds.tobytes() + (b"" if self.costs is None else self.costs.tobytes()))
        notes = ", transposed" * self.transposed + f", {self.corners} corners" * (self.corners != "avoid")
        return f"Terrain({self.width}x{self.height}, {digest}{notes})"

    def with_corners(self, corners: str) -> "Terrain":
        """Returns the same map under another rule for corners. Each variant is made once."""
        if corners == self.corners:
            return self
        if corners not in self._variants:
            self._variants[corners] = Terrain(self.kinds, costs=self.costs, corners=corners, transposed=self.transposed)
        return self._variants[corners]

    @cached_property
    def least_cost(self) -> float:
        """The lowest cost of entering a cell."""
        return 1.0 if self.costs is None else float(self.costs.min())

    @cached_property
    def framed_costs(self) -> NDArray[np.float64]:
        """The costs with a border of inf around them, so that even a step off the map has a cost to look up."""
        assert self.costs is not None
        return np.pad(self.costs, 1, constant_values=np.inf)

    @cached_property
    def exits(self) -> NDArray[np.uint8]:
        """For each cell, a bit mask of the moves that are legal there."""
        framed = np.pad(self.kinds, 1)

        def same(across: int, down: int) -> NDArray[np.bool_]:
            return framed[1 + down : 1 + down + self.height, 1 + across : 1 + across + self.width] == self.kinds

        exits = np.zeros(self.kinds.shape, np.uint8)
        for move, (across, down) in enumerate(STEPS):
            allowed = same(across, down) & (self.kinds != BLOCKED)
            if self.corners != "cut":
                allowed &= (np.logical_and if self.corners == "avoid" else np.logical_or)(
                    same(across, 0), same(0, down)
                )
            exits |= allowed.view(np.uint8) << move
        return exits

    @cached_property
    def regions(self) -> NDArray[np.int32]:
        """For each cell, the number of its connected component.

        It joins horizontal runs of one kind to the runs that they touch in the next row. Diagonal steps connect nothing
        new, unless they may pass between two walls.
        """
        starts = np.ones(self.kinds.shape, bool)
        starts[:, 1:] = self.kinds[:, 1:] != self.kinds[:, :-1]
        runs = starts.cumsum(dtype=np.int32).reshape(starts.shape) - 1
        below = [(np.s_[:-1], np.s_[1:])]
        if self.corners == "cut":
            below += [(np.s_[:-1, :-1], np.s_[1:, 1:]), (np.s_[:-1, 1:], np.s_[1:, :-1])]  # type: ignore[list-item]
        leaders = np.arange(runs[-1, -1] + 1, dtype=np.int32)
        for upper, lower in below:
            touching = (self.kinds[upper] == self.kinds[lower]) & (self.kinds[upper] != BLOCKED)
            touching &= starts[upper] | starts[lower]
            leaders = _joined(leaders, runs[upper][touching], runs[lower][touching])
        return leaders[runs]


def _joined(leaders: NDArray[np.int32], ones: NDArray[np.int32], others: NDArray[np.int32]) -> NDArray[np.int32]:
    """Merges the sets of `ones[i]` and `others[i]` for all i at once, by union-find, and returns the new leaders.

    Before and after, `leaders` holds for each member the representative of its set.
    """
    while (apart := leaders[ones] != leaders[others]).any():
        ones, others = leaders[ones[apart]], leaders[others[apart]]
        np.minimum.at(leaders, np.maximum(ones, others), np.minimum(ones, others))
        while ((above := leaders[leaders]) != leaders).any():
            leaders = above
    return leaders
