"""The `twophase` plugin, after Kociemba.

Phase 0 orients every piece and brings the middle layer's edges into it. Phase 1 solves the rest without undoing that.
Each is a small domain. Its state is three coordinates, each of which numbers the looks of a partly coloured cube.
"""

from functools import cache, partial
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Domain, Estimator, Heuristic, InputError, Packing, Problem, Rules, Run, Search
from hsearch.jit.cache import table
from hsearch.jit.intrinsics import at
from hsearch.model.packing import State
from hsearch.searches.iterative_deepening.idastar import IDAStar
from hsearch_domains.cube import notation
from hsearch_domains.cube.domain import Cube
from hsearch_domains.cube.model import model_of
from hsearch_domains.permutation.groups import padded

_MODEL = model_of(3)
_MOVES = _MODEL.moves("half")
_PACKING = Packing(3, 40_320)
_MIDDLE = range(8, 12)


@attrs.frozen
class TwoPhase(Search):
    """Kociemba's two phases, each searched once. It solves any 3x3x3 cube in about 24 moves, and proves nothing."""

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
                if turns and turns[-1].name == face:  # where the phases meet
                    quarters = (quarters + turns.pop().quarters) % 4
                turns += [notation.Turn(face, quarters)] * (quarters > 0)
        cube: Any = run.domain
        run.offer([move for turn in turns for move in cube.path_of(*turn)])


@attrs.frozen
class _Phase(Domain):
    number: int
    packing = _PACKING
    move_names = _MOVES.names

    def state_of(self, stickers: bytes) -> State:
        shown = (np.frombuffer(stickers.translate(colours), np.uint8) for colours in _colourings(self.number))
        listed = _tables(self.number)[:3]
        return tuple(int((rows == row).all(axis=1).argmax()) for rows, row in zip(listed, shown, strict=True))

    def data(self) -> Any:
        return tuple(_tables(self.number)[3:6]), _allowed(self.number)

    def rules(self) -> Rules:
        (get, put), branching = _PACKING.accessors(), len(self.move_names)

        def legal(data: Any, state: Any, move: int) -> bool:
            return at(data[1], move) > 0

        def apply(data: Any, state: Any, move: int) -> Any:
            state = put(state, 0, at(data[0][0], get(state, 0) * branching + move))
            state = put(state, 1, at(data[0][1], get(state, 1) * branching + move))
            return put(state, 2, at(data[0][2], get(state, 2) * branching + move))

        return Rules(apply=apply, legal=legal)

    def move_automaton(self) -> Any:
        return _MOVES.automaton(2)  # what replaces a longer sequence may not be allowed


@attrs.frozen
class _Pairs(Heuristic):
    """The moves that the last coordinate needs, together with either of the others."""

    consistent = True

    def data(self, domain: _Phase, target: State) -> Any:
        return tuple(_tables(domain.number)[6:])

    def estimator(self, domain: _Phase) -> Estimator:
        get, _ = _PACKING.accessors()

        def start(pairs: Any, state: Any) -> int:
            row, last = pairs[0].shape[1], get(state, 2)
            return max(at(pairs[0], get(state, 0) * row + last), at(pairs[1], get(state, 1) * row + last))

        return Estimator(start)


def _allowed(phase: int) -> NDArray[np.uint8]:
    return np.array([phase == 0 or name[0] in "UD" or name[-1] == "2" for name in _MOVES.names], np.uint8)


def _colourings(phase: int) -> list[bytes]:
    """For each coordinate, the colour of each sticker."""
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
    """Each coordinate's colourings, then where each move takes them, then the distances of the two pairs."""
    allowed = np.flatnonzero(_allowed(phase))
    listings, steps = zip(*(_listed(colours[:54], allowed.tolist()) for colours in _colourings(phase)), strict=True)
    return [*listings, *steps, *(_distances(one[:, allowed], steps[2][:, allowed]) for one in steps[:2])]


def _listed(solved: bytes, allowed: list[int]) -> tuple[NDArray[np.uint8], NDArray[np.uint16]]:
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
    distances, depth = np.full((len(one), len(other)), -1, np.int8), 0
    distances[0, 0] = 0
    while (layer := np.nonzero(distances == depth))[0].size:
        reached, depth = np.zeros(distances.shape, np.bool_), depth + 1
        reached[one[layer[0]], other[layer[1]]] = True
        distances[reached & (distances < 0)] = depth
    return distances
