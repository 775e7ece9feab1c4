"""The `twophase` search, a simple form of Kociemba's algorithm.

Phase 0 orients every piece and brings the middle layer's edges into that layer. Phase 1 solves the rest, with only the
moves that preserve this. Each phase is a small domain of its own, which IDA* solves. Its state is three coordinates. A
coordinate colours only some of the stickers, and numbers the distinct cubes that result; the solved cube is 0.
"""

from functools import cache, partial
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Domain, Estimator, Heuristic, InputError, Packing, Problem, Rules, Run, Search
from hsearch.jit.cache import table
from hsearch.jit.intrinsics import at
from hsearch.model.types import Key, State
from hsearch.searches.iterative_deepening.idastar import IDAStar
from hsearch_domains.cube import notation
from hsearch_domains.cube.domain import Cube
from hsearch_domains.cube.model import model_of
from hsearch_domains.permutation.groups import padded

_MODEL = model_of(3)
_MOVES = _MODEL.moves("half")
_PACKING = Packing(3, 40_320)  # the largest coordinates have 8! values
_MIDDLE = range(8, 12)  # the places of the middle layer's edges

_PhaseData = tuple[tuple[NDArray[np.uint16], ...], NDArray[np.uint8]]  # each coordinate's move table, and `_allowed`
_PairTables = tuple[NDArray[np.int8], ...]


@attrs.frozen
class TwoPhase(Search):
    """Kociemba's two phases, each searched once. It solves any 3x3x3 cube in about 24 moves, and proves nothing.

    It needs the usual rules. It has tables of its own, and uses no heuristic that is named.
    """

    name = "twophase"
    domain = Cube
    informed = False

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        super().check(domain, heuristic)
        if isinstance(domain, Cube) and (domain.size != 3 or domain.rule_changes):
            raise InputError(f"{self} needs a 3x3x3 cube with the usual rules")

    def run(self, run: Run) -> None:
        stickers, turns = _MODEL.relative(run.problem.start, run.problem.goal), list[notation.Turn]()
        for phase in (_Phase(0), _Phase(1)):
            problem = Problem(phase, phase.state_of(stickers), (0, 0, 0))
            with run.part(problem, _Pairs()) as part:
                if problem.start != problem.goal:
                    IDAStar(prune=True).run(part)
            for move in part.path or ():
                stickers = _MOVES.permutations[move].translate(padded(stickers))
                ((face, quarters),) = notation.turns(_MOVES.names[move])
                if turns and turns[-1].name == face:  # merge two turns of one face where the phases meet
                    quarters = (quarters + turns.pop().quarters) % 4
                turns += [notation.Turn(face, quarters)] * (quarters > 0)
        assert isinstance(run.domain, Cube)
        run.offer([move for turn in turns for move in run.domain.path_of(*turn)])


@attrs.frozen
class _Phase(Domain):
    """The domain of phase 0 or 1, whose moves are looked up in a table for each coordinate."""

    number: int
    packing = _PACKING
    move_names = _MOVES.names

    def state_of(self, stickers: bytes) -> State:
        """Returns the three coordinates of a cube."""
        shown = (np.frombuffer(stickers.translate(colours), np.uint8) for colours in _colourings(self.number))
        listed = _tables(self.number)[:3]
        return tuple(int((rows == row).all(axis=1).argmax()) for rows, row in zip(listed, shown, strict=True))

    def data(self) -> _PhaseData:
        return tuple(_tables(self.number)[3:6]), _allowed(self.number)

    def rules(self) -> Rules[_PhaseData, Key]:
        (get, put), branching = _PACKING.accessors(), len(self.move_names)

        def legal(data: _PhaseData, state: Key, move: int) -> bool:
            return at(data[1], move) > 0

        def apply(data: _PhaseData, state: Key, move: int) -> Key:
            state = put(state, 0, at(data[0][0], get(state, 0) * branching + move))
            state = put(state, 1, at(data[0][1], get(state, 1) * branching + move))
            return put(state, 2, at(data[0][2], get(state, 2) * branching + move))

        return Rules(apply=apply, legal=legal)

    def move_automaton(self) -> NDArray[np.int32]:
        return _MOVES.automaton(2)  # a longer sequence's equivalent may use moves that this phase forbids


@attrs.frozen
class _Pairs(Heuristic):
    """The larger of two pattern databases, each of which pairs the last coordinate with one of the others."""

    consistent = True

    def data(self, domain: _Phase, target: State) -> _PairTables:
        return tuple(_tables(domain.number)[6:])

    def estimator(self, domain: _Phase) -> Estimator:
        get, _ = _PACKING.accessors()

        def start(pairs: _PairTables, state: Key) -> int:
            row, last = pairs[0].shape[1], get(state, 2)
            return max(at(pairs[0], get(state, 0) * row + last), at(pairs[1], get(state, 1) * row + last))

        return Estimator(start)


def _allowed(phase: int) -> NDArray[np.uint8]:
    """Returns 1 for each move that the phase may make. Phase 1 turns U and D freely, but other faces only by halves."""
    return np.array([phase == 0 or name[0] in "UD" or name[-1] == "2" for name in _MOVES.names], np.uint8)


def _colourings(phase: int) -> list[bytes]:
    """Returns, for each of the phase's coordinates, the colour that it gives each sticker."""
    colourings = [bytearray(256) for _ in range(3)]
    for place, stickers in enumerate(_MODEL.places):
        if phase == 1:
            colourings[2 if place in _MIDDLE else place in _MODEL.edges][stickers[0]] = place + 1
        else:
            colourings[place in _MODEL.edges][stickers[0]] = 1
            colourings[2][stickers[0]] = colourings[2][stickers[1]] = place in _MIDDLE
    return list(map(bytes, colourings))


@cache
def _tables(phase: int) -> list[NDArray[Any]]:
    return table(f"cube-phase-{phase}", partial(_build, phase))


def _build(phase: int) -> list[NDArray[Any]]:
    """Returns eight arrays: each coordinate's list of cubes, each one's move table, and the two tables of `_Pairs`."""
    allowed = np.flatnonzero(_allowed(phase))
    listings, steps = zip(
        *(_enumerate_coordinate(colours[:54], allowed.tolist()) for colours in _colourings(phase)), strict=True
    )
    return [*listings, *steps, *(_distances(one[:, allowed], steps[2][:, allowed]) for one in steps[:2])]


def _enumerate_coordinate(solved: bytes, allowed: list[int]) -> tuple[NDArray[np.uint8], NDArray[np.uint16]]:
    """Returns the coloured cubes that the allowed moves reach from `solved`, and where each move takes each one."""
    found, numbers, steps = [solved], {solved: 0}, []
    for colours in map(padded, found):
        steps.append([0] * len(_MOVES.names))
        for move in allowed:
            if (child := _MOVES.permutations[move].translate(colours)) not in numbers:
                numbers[child] = len(found)
                found.append(child)
            steps[-1][move] = numbers[child]
    return np.frombuffer(b"".join(found), np.uint8).reshape(len(found), -1), np.array(steps, np.uint16)


def _distances(one: NDArray[np.uint16], other: NDArray[np.uint16]) -> NDArray[np.int8]:
    """Returns the distance from (0, 0) of each pair of values of two coordinates, given their move tables."""
    distances, depth = np.full((len(one), len(other)), -1, np.int8), 0
    distances[0, 0] = 0
    while (layer := np.nonzero(distances == depth))[0].size:
        reached, depth = np.zeros(distances.shape, np.bool_), depth + 1
        reached[one[layer[0]], other[layer[1]]] = True
        distances[reached & (distances < 0)] = depth
    return distances
