"""The cube's facelets, pieces and turns, all worked out from where they lie in space.

A state lists the 12 edges, if there are any, and then the 8 corners. Each place holds `piece * sides + turn`, where
`turn` counts clockwise from the place's first facelet to the piece's first sticker.
"""

from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from hsearch.model.types import State
from hsearch_domains.permutation.groups import inverse, padded
from hsearch_domains.permutation.moves import Moves

FACES = "URFDLB"
EDGES = ("UR", "UF", "UL", "UB", "DR", "DF", "DL", "DB", "FR", "FL", "BL", "BR")
CORNERS = ("URF", "UFL", "ULB", "UBR", "DFR", "DLF", "DRB", "DBL")  # each lists its faces clockwise
SUFFIXES = {1: "", 2: "2", 3: "'"}  # for each number of clockwise quarter turns

_OUTWARD = dict(zip(FACES, np.vstack([np.eye(3, dtype=int), -np.eye(3, dtype=int)])[:, [1, 0, 2]], strict=True))
_BELOW = dict(zip(FACES, "FDDBDD", strict=True))  # the face that lies below each face as it is drawn


def opposite(face: str) -> str:
    return FACES[FACES.index(face) - 3]


class Model:
    """The geometry of a cube of one size.

    Facelets are numbered face by face and row by row, and a sticker has the number of its facelet in the solved cube.
    `places` lists the facelets of each place, and `names` its name. `edges` and `corners` are ranges of places.
    """

    def __init__(self, size: int) -> None:
        self.size, self.area = size, size * size
        self.names = EDGES * (size == 3) + CORNERS
        steps = range(1 - size, size, 2)
        self._points = [
            size * _OUTWARD[face] + row * _OUTWARD[below] + column * np.cross(_OUTWARD[face], _OUTWARD[below])
            for face, below in _BELOW.items()
            for row in steps
            for column in steps
        ]
        self._facelets = {tuple(point): facelet for facelet, point in enumerate(self._points)}
        centres = [(size - 1) * sum(_OUTWARD[face] for face in name) for name in self.names]
        self.places = [
            tuple(self._facelets[tuple(centre + _OUTWARD[face])] for face in name)
            for name, centre in zip(self.names, centres, strict=True)
        ]
        self.edges, self.corners = range(len(self.names) - 8), range(len(self.names) - 8, len(self.names))
        self.value_of = {  # the value of a place, given the sticker on its first facelet
            sticker: piece * len(self.places[home]) + -side % len(self.places[home])
            for kind in (self.edges, self.corners)
            for piece, home in enumerate(kind)
            for side, sticker in enumerate(self.places[home])
        }
        self.solved = self.state(range(6 * self.area))

    def kind(self, place: int) -> range:
        """Returns all the places of this one's kind: the edges or the corners."""
        return self.edges if place in self.edges else self.corners

    def state(self, stickers: Sequence[int]) -> State:
        """Returns the state that has these stickers on its facelets."""
        return tuple(self.value_of[stickers[facelets[0]]] for facelets in self.places)

    def stickers_at(self, place: int, value: int) -> tuple[int, ...]:
        """Returns the stickers on the facelets of a place that holds this value."""
        piece, turn = divmod(value, len(self.places[place]))
        own = self.places[self.kind(place)[piece]]
        return own[-turn:] + own[:-turn]

    def stickers(self, state: State) -> list[int]:
        """Returns the sticker on each facelet. It is the inverse of `state`."""
        stickers = list(range(6 * self.area))
        for place, value in enumerate(state):
            for facelet, sticker in zip(self.places[place], self.stickers_at(place, value), strict=True):
                stickers[facelet] = sticker
        return stickers

    def relative(self, state: State, goal: State) -> bytes:
        """Returns the state's stickers, renumbered so that the goal is the solved cube.

        The moves that solve the result take `state` to `goal`.
        """
        return bytes(self.stickers(state)).translate(inverse(padded(self.stickers(goal))))

    @cache  # noqa: B019, since there are two models
    def turn(self, face: str, quarters: int, layers: Collection[int] = (0,)) -> bytes:
        """Returns the permutation of the facelets when these layers, counted from a face, turn clockwise."""
        axis, sources = _OUTWARD[face], []
        for point in self._points:
            layer = min((self.size - point @ axis) // 2, self.size - 1)
            for _ in range(quarters if layer in layers else 0):
                point = axis * (point @ axis) + np.cross(axis, point)
            sources.append(self._facelets[tuple(point)])
        return bytes(sources)

    @cache  # noqa: B019
    def moves(self, metric: str) -> Moves:
        """Returns the face turns of a metric. A 2x2x2 cube needs only U, R and F, which leave the corner DBL fixed."""
        faces, amounts = FACES[: 3 * (self.size - 1)], (1, 2, 3) if metric == "half" else (1, 3)
        return Moves.of({face + SUFFIXES[amount]: self.turn(face, amount) for face in faces for amount in amounts})


model_of = cache(Model)
