"""How a swarm's vectors stand for moves, and how fit they are. All of this is our choice.

A position has a gene from −1 to 1 for each move of a short walk. A gene picks among the legal moves, other than the
one straight back, in equal shares and with no look at where they lead. The fitness is the least h + g / 4 along the
walk, from its `stride`th move on. Less is better.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch import Run
from hsearch.structures import GrowableArray, Node, Record, Space, Structure

UNFIT = 1e15  # finite, so that the rules can divide by it
_EFFORT = 0.25  # the weight of g in the fitness
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271  # Lehmer's generator never overflows, so Python and kernels draw alike


def wrapped(gene: float) -> float:
    """The gene brought back into the range: one that leaves it comes in at the other end."""
    return gene - 2 * np.floor((gene + 1) / 2)


def share(gene: float, count: int) -> int:
    """The index of the part that a gene is in, when the range is divided into `count` equal parts."""
    return min(int((gene + 1) / 2 * count), count - 1)


class Walker(Structure):
    """Numbers a node's moves, so that a walk generates only the child that it takes."""

    space: Space

    def __init__(self, space: Space) -> None:
        self.space = space

    def expand(self, node: Node) -> int:
        """Counts an expansion of the node, and returns how many moves it has."""
        self.space.note_expansion(node)
        count = 0
        for move in range(self.space.move_count(node)):
            count += self.space.allows(node, move)
        self.space.add_counts(1, min(count, 1))
        return count

    def pick(self, node: Node, rank: int) -> int:
        """The move that has this rank among those that the node allows."""
        picked = -1
        for move in range(self.space.move_count(node)):  # no branch, since the processor could not predict one
            picked += rank >= 0
            rank -= self.space.allows(node, move)
        return picked

    def retrace(self, node: Node, move: int) -> Node:
        """The child by a move that a walk has taken before."""
        return self.space.enter(node, self.space.child(node, move))


class PlainWalker(Walker, counterpart=True):
    """The walker for a problem in plain Python, which gives all of a state's children at once."""

    def expand(self, node: Node) -> int:
        return self.space.expand(node)

    def pick(self, node: Any, rank: int) -> int:
        return node.children[rank].move

    def retrace(self, node: Any, move: int) -> Node:
        self.space.expand(node)
        return self.space.enter(node, self.space.child(node, move))


class _RandomState(Record):
    state: int


class _Best(Record):
    fitness: float
    steps: int  # the moves up to its fittest state
    arrives: int  # whether that is the goal


class Swarm(Structure):
    """Positions and their fitness, by row. The rows from `size` on are for a rule's candidates."""

    space: Space
    walker: Walker
    origin: GrowableArray  # the node that the walks start from
    rng: _RandomState
    genes: NDArray[np.float64]
    choices: NDArray[np.int64]  # how many moves each gene picked among; 1 beyond the end of the walk
    fitness: NDArray[np.float64]
    moves: NDArray[np.int64]  # of the latest walk
    best: _Best  # of the walks since `forget`
    best_genes: NDArray[np.float64]
    best_moves: NDArray[np.int64]
    size: int
    length: int
    stride: int
    slack: float

    def __init__(self, run: Run, options: Any, candidates: int) -> None:
        self.run, self.space, self.origin = run, Space(run), GrowableArray(run)
        self.walker, self.rng, self.best = Walker(self.space), _RandomState.new(), _Best.new()
        self.size, self.length, self.slack = int(options.population), int(options.length), float(options.slack)
        self.stride, rows = min(int(options.stride), self.length), self.size + candidates
        self.genes, self.choices, self.fitness = self.vectors(rows), self.vectors(rows, np.int64), self.numbers(rows)
        self.moves, self.best_moves = self.vectors(2, np.int64)
        self.best_genes = self.numbers(self.length)
        self.rng["state"] = np.random.default_rng(int(options.seed)).integers(1, _MODULUS).item()

    def numbers(self, count: int, dtype: Any = np.float64) -> NDArray[Any]:
        return self.run.memory.zeros(count, dtype)

    def vectors(self, count: int, dtype: Any = np.float64) -> NDArray[Any]:
        return self.numbers(count * self.length, dtype).reshape(count, self.length)

    # Random numbers

    def chance(self) -> float:
        """A uniform random number strictly between 0 and 1."""
        self.rng.state = self.rng.state * _MULTIPLIER % _MODULUS
        return self.rng.state / _MODULUS

    def signed(self) -> float:
        return 2 * self.chance() - 1

    def below(self, count: int) -> int:
        return int(self.chance() * count)

    # Positions

    def scatter(self, row: int) -> None:
        """Gives a row random genes."""
        for index in range(self.length):
            self.genes[row, index] = self.signed()

    def copy(self, source: int, row: int) -> None:
        for index in range(self.length):
            self.genes[row, index], self.choices[row, index] = self.genes[source, index], self.choices[source, index]
        self.fitness[row] = self.fitness[source]

    def leader(self) -> int:
        """The row of the fittest member."""
        leader = 0
        for row in range(1, self.size):
            if self.fitness[row] < self.fitness[leader]:
                leader = row
        return leader

    def reroutes(self, row: int, index: int, gene: float) -> bool:
        """Whether a position would walk differently with this gene. If not, its fitness is known."""
        count = self.choices[row, index]
        return share(gene, count) != share(self.genes[row, index], count)

    # Fitness

    def evaluate(self, row: int) -> float:
        """Takes the walk that a row's genes encode, and records and returns its fitness."""
        space = self.space
        node = self.origin.get(0, space.root())
        first_g, too_high = node.g, space.h(node) + self.slack * space.scale
        fitness, steps, arrives = UNFIT, 0, False
        for index in range(self.length):
            self.choices[row, index] = 1
        for index in range(self.length):
            if space.counters.generated >= space.counters.limit or (count := self.walker.expand(node)) == 0:
                break
            move = self.walker.pick(node, share(self.genes[row, index], count))
            node = space.enter(node, space.child(node, move))
            self.moves[index], self.choices[row, index] = move, count
            h, arrives = space.h(node), space.is_goal(node)
            value = max(h / space.scale, 0.0) + _EFFORT * (node.g - first_g)
            if arrives or (index + 1 >= self.stride and value <= fitness):
                fitness, steps = min(value, UNFIT), index + 1
            if arrives or (steps > 0 and h > too_high):
                break
        self.fitness[row] = fitness
        if not self.best.arrives and (arrives or fitness < self.best.fitness):
            self.best.fitness, self.best.steps, self.best.arrives = fitness, steps, int(arrives)
            for index in range(self.length):
                self.best_genes[index], self.best_moves[index] = self.genes[row, index], self.moves[index]
        return fitness

    def forget(self) -> None:
        """Clears the record of the best walk."""
        self.best.fitness, self.best.steps, self.best.arrives = UNFIT, 0, 0
