"""Self-play. A narrow beam solves scrambled states, and each state on its path is set against others of its layer."""

import math
import random
from typing import Any, Final, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.jit.intrinsics import at, load, set_at, store
from hsearch.jit.structure import Record, Structure
from hsearch.model.arrays import unpacked
from hsearch.model.domain import Problem
from hsearch.model.estimator import Estimator
from hsearch.model.heuristic import Heuristic
from hsearch.searches.beams.layers import Layers
from hsearch.structures import EXHAUSTED, PAUSED, GrowableArray, Node, Space
from hsearch.tools.training import network
from hsearch.tools.training.dice import Dice

RIVALS = 3

_PATIENCE = 60
_GRACE = 8  # the moves by which a game may be longer than the walk that scrambled it


class Openings(NamedTuple):
    """Where games start: each is so many random moves from a key."""

    keys: NDArray[np.int64]
    walks: NDArray[np.int64]
    longest: NDArray[np.int64]  # the moves after which it is given up


class Lessons(NamedTuple):
    """For each, a state on the way to the goal and then its rivals."""

    states: NDArray[np.uint8]
    spent: NDArray[np.float32]  # the cost so far of each, less that of the first
    left: NDArray[np.float32]  # the cost from the first to the goal


class Outcome(NamedTuple):
    lengths: NDArray[np.int64]  # or -1 for a game that was lost
    costs: NDArray[np.float64]
    lessons: Lessons


class _Counts(Record):
    game: int
    is_begun: int
    noted: int  # states in `history`
    lessons: int


class Games(Structure):
    rivals: Final[int]
    openings: Openings
    lengths: NDArray[np.int64]
    costs: NDArray[np.float64]
    history: GrowableArray  # the key and g of every state in this game's layers
    sizes: GrowableArray  # of those layers
    lessons: GrowableArray  # the key and the g of each state in them; g counts from the goal, so it is negative
    dice: Dice
    counts: _Counts

    def __init__(self, run: Run, rng: random.Random) -> None:
        self.rivals, self.dice, self.counts = RIVALS, Dice(rng), _Counts.new()
        self.history, self.sizes, self.lessons = (GrowableArray(run) for _ in range(3))

    def root(self, space: Space) -> Node:
        """That of the present game, whose walk is made the first time."""
        game, like = self.counts.game, space.root()
        node = Node(space.rules.unpack(space.data, load(self.openings.keys, game, space.start)), like.memo, like.g, -1)
        for _ in range(at(self.openings.walks, game)):
            node = self._step(space, node)
        store(self.openings.keys, game, space.key(node), space.start)
        set_at(self.openings.walks, game, 0)
        return space.node(node.state, like.g, like.back)

    def has_room(self, space: Space, layers: Layers, like: Node) -> bool:
        entry, lessons = (space.start, 0.0), (self.counts.lessons + layers.depth() + 1) * (1 + self.rivals)
        history_fits = self.history.fits(self.counts.noted + layers.width, entry)
        return history_fits & self.sizes.fits(layers.depth() + 2, 0) & self.lessons.fits(lessons, entry)

    def note_layer(self, space: Space, layers: Layers, like: Node) -> None:
        for index in range(layers.size()):
            node = layers.node(index, like)
            self.history.put(self.counts.noted + index, (space.key(node), float(node.g)))
        self.sizes.put(layers.depth(), layers.size())
        self.counts.noted += layers.size()

    def finish(self, space: Space, layers: Layers) -> None:
        counts, length, cost = self.counts, layers.counts.winner_depth, layers.counts.ceiling
        set_at(self.lengths, counts.game, length if length else -1)
        set_at(self.costs, counts.game, cost)
        first, index = counts.noted, space.unlink(layers.counts.winner)[0]
        for depth in range(layers.depth() if length else 0, 0, -1):
            first -= self.sizes.get(depth, 0)
            if depth < length:
                self._add_lesson(space, first, self.sizes.get(depth, 0), index, cost)
                index = layers.parent(space, depth, index)
        counts.game, counts.is_begun, counts.noted = counts.game + 1, 0, 0

    def _add_lesson(self, space: Space, first: int, size: int, winner: int, cost: float) -> None:
        if size > self.rivals:
            for seat in range(1 + self.rivals):
                index = (winner + 1 + self.dice.below(size - 1)) % size if seat else winner
                key, g = self.history.get(first + index, (space.start, 0.0))
                self.lessons.put(self.counts.lessons * (1 + self.rivals) + seat, (key, g - cost))
            self.counts.lessons += 1

    def _step(self, space: Space, node: Node) -> Node:
        """By a random move that does not go straight back, unless no other is found."""
        for _ in range(4 * space.branching):
            move = self.dice.below(space.branching)
            if space.allows(node, move):
                child = space.child(node, move)
                return Node(child.state, node.memo, node.g, child.back)
        return Node(node.state, node.memo, node.g, -1)


def play(space: Space, layers: Layers, games: Games, width: int) -> int:
    counts = games.counts
    while counts.game < len(games.lengths):
        root = games.root(space)
        if not counts.is_begun:
            layers.recent.clear()
            layers.begin(space, root, math.inf)
            counts.is_begun = 1
        while games.has_room(space, layers, root):
            is_lost = layers.stalled() > _PATIENCE or layers.depth() > at(games.openings.longest, counts.game) + _GRACE
            if is_lost or not layers.size():
                games.finish(space, layers)
                break
            if not layers.advance(space, root, width):
                return PAUSED
            games.note_layer(space, layers, root)
        if counts.is_begun:
            return PAUSED
    return EXHAUSTED


@attrs.frozen
class _Pupil(Heuristic):
    """Its data is put in for each round."""

    scale = network.SCALE

    def estimator(self, domain: Any) -> Estimator:
        return network.estimator(domain)


class Player:
    """Plays games on one thread."""

    def __init__(self, problem: Problem, most_width: int, rng: random.Random) -> None:
        self._run = Run(problem, _Pupil(), Limits())
        self._space = Space(self._run)
        self._layers, self._games = Layers(self._space, most_width, least_table=2048), Games(self._run, rng)

    def play(self, tables: network.Tables, openings: Openings, width: int) -> Outcome:
        games, count = self._games, len(openings.walks)
        self._space.heuristic_data, games.openings, games.counts = tables, openings, _Counts.new()
        games.lengths, games.costs = np.zeros(count, np.int64), np.zeros(count)
        self._run.finish(play, self._space, self._layers, games, width)
        return Outcome(games.lengths, games.costs, self._lessons())

    def _lessons(self) -> Lessons:
        packing, seats = self._run.domain.packing, self._games.counts["lessons"] * (1 + RIVALS)
        entries = self._games.lessons.numbers()[: seats * (packing.words + 1)].reshape(seats, packing.words + 1)
        states = unpacked(entries[:, :-1], packing).astype(np.uint8).reshape(-1, 1 + RIVALS, packing.length)
        g = entries[:, -1].view(np.float64).reshape(-1, 1 + RIVALS)
        return Lessons(states, (g - g[:, :1]).astype(np.float32), -g[:, 0].astype(np.float32))
