"""The `cube` plugin."""

import re
from collections.abc import Sequence
from typing import Any

import attrs

from hsearch import ByValues, InputError, Packing, Piece, Problem, Rules, Search
from hsearch.model.types import State
from hsearch.plugins.plugin import BuiltIn, between
from hsearch.support.errors import quote, unknown
from hsearch_domains.cube import defaults, facelets, kernels, notation
from hsearch_domains.cube.model import SUFFIXES, Model, model_of
from hsearch_domains.permutation.groups import is_odd
from hsearch_domains.permutation.moves import Moves
from hsearch_domains.permutation.puzzles import Puzzle

METRICS = ("half", "quarter")


def _size(size: Any) -> Any:
    """Converts text such as 2 or 2x2x2, which is how `--size` comes, to an int."""
    match = re.fullmatch(r"([0-9])(?:[x×]\1){0,2}", size.strip().lower()) if isinstance(size, str) else None
    return int(match[1]) if match else size


def _known_metric(_: object, option: "attrs.Attribute[str]", metric: str) -> None:
    if metric not in METRICS:
        raise unknown(option.name, metric, METRICS)


@attrs.frozen
class Cube(Puzzle):
    """Rubik's cube. An instance is a scramble, such as R U' F2, or the facelets in the order URFDLB.

    size: 2, which turns U, R and F, or 3.
    metric: a half turn is one move (half), or two (quarter).
    """

    name = "cube"
    size: int = attrs.field(default=3, converter=_size, validator=between(2, 3))
    metric: str = attrs.field(default="half", validator=_known_metric)

    @property
    def model(self) -> Model:
        return model_of(self.size)

    @property
    def moves(self) -> Moves:
        return self.model.moves(self.metric)

    @property
    def solved(self) -> State:
        return self.model.solved

    @property
    def packing(self) -> Packing:
        return Packing(len(self.solved), kernels.VALUES)

    def rules(self) -> Rules:
        return kernels.rules(self.model, self.moves, self.packing)

    def abstraction(self) -> ByValues:
        """A pattern names each piece by the number of its place in the solved cube."""
        model, pieces = self.model, {}
        for place, value in enumerate(self.solved if model.edges else self.solved[:-1]):
            pieces[place] = Piece(
                range(value, value + len(model.places[place])), model.kind(place) if model.edges else range(7)
            )
        return ByValues(pieces=pieces, dense=True)

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        if self.rule_changes:
            return super().defaults(problem, optimal, search)
        usual_search, usual_heuristic = defaults.choose(problem, optimal, search)
        return BuiltIn(usual_search), BuiltIn(usual_heuristic)

    def table_steps(self, problem: Problem) -> Sequence[tuple[str, int]]:
        steps = [] if self.rule_changes or self.size == 2 else defaults.STEPS
        return [(BuiltIn(heuristic), price) for heuristic, price in steps]

    def moved(self, state: State, permutation: Sequence[int]) -> State:
        return self.model.state(list(map(self.model.stickers(state).__getitem__, permutation)))

    def check_state(self, state: State) -> None:
        model = self.model
        fits = len(state) == len(self.solved) and all(0 <= value < kernels.VALUES for value in state)
        if not fits or len(set(model.stickers(state))) < 6 * model.area:
            raise InputError(f"{quote(state)} does not have each piece of {self} once")

    def why_unreachable(self, start: State, goal: State) -> str | None:
        """Tests the cube's three invariants: the corners' total twist, the edges' total flip, and the parity."""
        model = self.model
        state, faults = model.state(model.relative(start, goal)), []
        edges, corners = state[:-8], state[-8:]
        if not edges and corners[-1] != self.solved[-1]:
            return "the corner at DBL is not as in the goal, and no move changes it"
        if twist := sum(corners) % 3:
            faults.append(f"{self._culprit(state, model.corners)} is twisted {'anti' * (twist - 1)}clockwise")
        if sum(edges) % 2:
            faults.append(f"{self._culprit(state, model.edges)} is flipped")
        if edges and is_odd([value // 2 for value in edges]) != is_odd([value // 3 for value in corners]):
            faults.append("a pair of edges or of corners is swapped")
        return f"{' and '.join(faults)}, which no turns can mend" if faults else None

    def parse(self, text: str) -> Problem:
        return Problem(self, facelets.read(self.model, text), self.solved)

    def write(self, problem: Problem) -> str:
        return facelets.write(self.model, problem.start)

    def draw(self, problem: Problem) -> str:
        return facelets.draw(self.model, problem.start)

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        if tuple(self.move_names) != self.moves.names:
            return super().read_moves(problem, text)
        path = []
        for face, quarters in notation.turns(text):
            if face not in self.moves.names:
                faces = " ".join(name for name in self.moves.names if name.isalpha())
                raise InputError(f"{quote(face + SUFFIXES[quarters])} is not a move: {self} turns the faces {faces}")
            path += self.path_of(face, quarters)
        return path

    def path_of(self, face: str, quarters: int) -> list[int]:
        """Returns the moves that turn a face clockwise by so many quarters. A half turn may take two."""
        names = self.moves.names
        return [names.index(name)] if (name := face + SUFFIXES[quarters]) in names else [names.index(face)] * 2

    def small_problems(self) -> list[Problem]:
        return [Problem(self, self.solved, self.solved)]

    def _culprit(self, state: State, kind: range) -> str:
        """Names the twisted or flipped piece for a message. It can be singled out only if no other one is turned."""
        sides = len(self.model.places[kind[0]])
        turned = [self.model.names[place] for place in kind if state[place] % sides]
        noun = "edge" if sides == 2 else "corner"
        return f"the {noun} at {turned[0]}" if len(turned) == 1 else f"one {noun}"
