"""Runs episodes, and turns their solutions into training examples.

In an episode, a narrow beam search that follows the current network tries to solve one scrambled state. Each state on
the solution then makes an example, together with a few other states of its layer that it should rank before.
"""

import math
import random
from typing import Final, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.jit.intrinsics import at, load, set_at, store
from hsearch.jit.structure import Record, Structure
from hsearch.model.arrays import unpacked
from hsearch.model.domain import Domain, Problem
from hsearch.model.estimator import Estimator
from hsearch.model.heuristic import Heuristic
from hsearch.model.types import HeuristicData
from hsearch.searches.beams.layers import Layers
from hsearch.structures import EXHAUSTED, PAUSED, GrowableArray, Node, Space
from hsearch.tools.training import network
from hsearch.tools.training.random_generator import RandomGenerator

NEGATIVES = 3  # the states in an example that are not on the solution

_PATIENCE = 60  # the layers without progress after which an episode is given up
_GRACE = 8  # the moves by which an episode may be longer than the walk that scrambled it


class Starts(NamedTuple):
    """The start of each episode, as a packed state and a number of random moves to make from it."""

    keys: NDArray[np.int64]
    walks: NDArray[np.int64]
    longest: NDArray[np.int64]  # the moves after which the episode is given up


class Examples(NamedTuple):
    """Training examples, one a row. Each holds a state on a solution, and then `NEGATIVES` others of its layer."""

    states: NDArray[np.uint8]
    spent: NDArray[np.float32]  # the cost so far of each, less that of the first
    left: NDArray[np.float32]  # the cost from the first to the goal


class EpisodeResults(NamedTuple):
    """The length and cost of each episode's solution, and the examples from all of them."""

    lengths: NDArray[np.int64]  # or -1 for an episode that failed
    costs: NDArray[np.float64]
    examples: Examples


class _Counts(Record):
    episode: int
    is_begun: int
    noted: int  # states in `history`
    examples: int


class Episodes(Structure):
    """The state of a batch of episodes, which lets the kernel `run_episodes` pause and go on."""

    negatives: Final[int]
    starts: Starts
    lengths: NDArray[np.int64]
    costs: NDArray[np.float64]
    history: GrowableArray  # the key and g of every state in this episode's layers
    sizes: GrowableArray  # the number of states in each of those layers
    examples: GrowableArray  # for each state in the examples: its key, and its g minus the solution's cost, so negative
    rng: RandomGenerator
    counts: _Counts

    def __init__(self, run: Run, rng: random.Random) -> None:
        self.negatives, self.rng, self.counts = NEGATIVES, RandomGenerator(rng), _Counts.new()
        self.history, self.sizes, self.examples = (GrowableArray(run) for _ in range(3))

    def root(self, space: Space) -> Node:
        """Returns the start of the current episode. The first call makes the random walk, and stores its end."""
        episode, template = self.counts.episode, space.root()
        node = Node(
            space.rules.unpack(space.data, load(self.starts.keys, episode, space.start)), template.memo, template.g, -1
        )
        for _ in range(at(self.starts.walks, episode)):
            node = self._step(space, node)
        store(self.starts.keys, episode, space.key(node), space.start)
        set_at(self.starts.walks, episode, 0)
        return space.node(node.state, template.g, template.back)

    def has_room(self, space: Space, layers: Layers, root: Node, /) -> bool:
        """Says whether the arrays can take another layer. If not, they grow before the next slice."""
        entry, examples = (space.start, 0.0), (self.counts.examples + layers.depth() + 1) * (1 + self.negatives)
        history_fits = self.history.fits(self.counts.noted + layers.width, entry)
        return history_fits & self.sizes.fits(layers.depth() + 2, 0) & self.examples.fits(examples, entry)

    def note_layer(self, space: Space, layers: Layers, root: Node, /) -> None:
        """Copies the beam's newest layer to `history`."""
        for index in range(layers.size()):
            node = layers.node(index, root)
            self.history.put(self.counts.noted + index, (space.key(node), float(node.g)))
        self.sizes.put(layers.depth(), layers.size())
        self.counts.noted += layers.size()

    def finish(self, space: Space, layers: Layers) -> None:
        """Records the current episode's result, makes examples along its solution, and moves to the next."""
        counts, length, cost = self.counts, layers.counts.winner_depth, layers.counts.ceiling
        set_at(self.lengths, counts.episode, length if length else -1)
        set_at(self.costs, counts.episode, cost)
        first, index = counts.noted, space.unlink(layers.counts.winner)[0]
        for depth in range(layers.depth() if length else 0, 0, -1):
            first -= self.sizes.get(depth, 0)
            if depth < length:
                self._add_example(space, first, self.sizes.get(depth, 0), index, cost)
                index = layers.parent(space, depth, index)
        counts.episode, counts.is_begun, counts.noted = counts.episode + 1, 0, 0

    def _add_example(self, space: Space, first: int, size: int, winner: int, cost: float) -> None:
        """Adds the state `winner` and random others of the layer at `history[first]`, if it has enough."""
        if size > self.negatives:
            for candidate in range(1 + self.negatives):
                index = (winner + 1 + self.rng.below(size - 1)) % size if candidate else winner
                key, g = self.history.get(first + index, (space.start, 0.0))
                self.examples.put(self.counts.examples * (1 + self.negatives) + candidate, (key, g - cost))
            self.counts.examples += 1

    def _step(self, space: Space, node: Node) -> Node:
        """Returns the node after a random move that does not go straight back.

        If it finds no such move, it stays where it is and allows the way back next time.
        """
        for _ in range(4 * space.branching):
            move = self.rng.below(space.branching)
            if space.allows(node, move):
                child = space.child(node, move)
                return Node(child.state, node.memo, node.g, child.back)
        return Node(node.state, node.memo, node.g, -1)


def run_episodes(space: Space, layers: Layers, episodes: Episodes, /, width: int) -> int:
    """Runs the remaining episodes with a beam of this width. Returns EXHAUSTED, or PAUSED to be called again."""
    counts = episodes.counts
    while counts.episode < len(episodes.lengths):
        root = episodes.root(space)
        if not counts.is_begun:
            layers.recent.clear()
            layers.begin(space, root, math.inf)
            counts.is_begun = 1
        while episodes.has_room(space, layers, root):
            has_failed = (
                layers.stalled() > _PATIENCE or layers.depth() > at(episodes.starts.longest, counts.episode) + _GRACE
            )
            if has_failed or not layers.size():
                episodes.finish(space, layers)
                break
            if not layers.advance(space, root, width):
                return PAUSED
            episodes.note_layer(space, layers, root)
        if counts.is_begun:
            return PAUSED
    return EXHAUSTED


@attrs.frozen
class _NetworkHeuristic(Heuristic):
    """The network that is being trained, as a heuristic. `Actor.run` supplies its data for each batch."""

    scale = network.SCALE

    def estimator(self, domain: Domain) -> Estimator:
        return network.estimator(domain)


class Actor:
    """Runs episodes on one thread, and reuses its memory from batch to batch."""

    def __init__(self, problem: Problem, most_width: int, rng: random.Random) -> None:
        self._run = Run(problem, _NetworkHeuristic(), Limits())
        self._space = Space(self._run)
        self._layers, self._episodes = Layers(self._space, most_width, least_table=2048), Episodes(self._run, rng)

    def run(self, tables: network.Tables, starts: Starts, /, width: int) -> EpisodeResults:
        """Runs an episode from each start, with a beam of this width that follows the network in `tables`."""
        episodes, count = self._episodes, len(starts.walks)
        self._space.heuristic_data, episodes.starts, episodes.counts = HeuristicData(tables), starts, _Counts.new()
        episodes.lengths, episodes.costs = np.zeros(count, np.int64), np.zeros(count)
        self._run.finish(run_episodes, self._space, self._layers, episodes, width)
        return EpisodeResults(episodes.lengths, episodes.costs, self._examples())

    def _examples(self) -> Examples:
        packing, count = self._run.domain.packing, self._episodes.counts["examples"] * (1 + NEGATIVES)
        entries = self._episodes.examples.numbers()[: count * (packing.words + 1)].reshape(count, packing.words + 1)
        states = unpacked(entries[:, :-1], packing).astype(np.uint8).reshape(-1, 1 + NEGATIVES, packing.length)
        g = entries[:, -1].view(np.float64).reshape(-1, 1 + NEGATIVES)
        return Examples(states, (g - g[:, :1]).astype(np.float32), -g[:, 0].astype(np.float32))
