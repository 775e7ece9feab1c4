"""The artificial bee colony (Karaboga, 2005), which Tuncer (2021) applied to the fifteen puzzle.

Tuncer, "15-Puzzle Problem Solving with the Artificial Bee Colony Algorithm Based on Pattern Database", Journal of
Universal Computer Science 27(6). We could read only its first page, so this is the standard colony on our encoding.
Tuncer splits the tiles into subsets, solved one by one under md + lc; here the stages split the path instead.
"""

import attrs
import numpy as np
from numpy.typing import NDArray
from swarm_encoding import Swarm, wrapped
from swarm_stages import SwarmSearch

from hsearch import Run
from hsearch.plugins.plugin import between
from hsearch.structures import Structure


class Foraging(Structure):
    """An iteration: an employed bee for each food source, as many onlookers, and at most one scout."""

    turns: int
    limit: int
    failures: NDArray[np.int64]

    def __init__(self, swarm: Swarm, limit: int) -> None:
        self.turns, self.limit, self.failures = 2 * swarm.size + 1, limit, swarm.numbers(swarm.size, np.int64)

    def begin(self, swarm: Swarm, source: int) -> None:
        self.failures[source] = 0

    def turn(self, swarm: Swarm, bee: int) -> None:
        if bee < 2 * swarm.size:
            self.visit(swarm, bee if bee < swarm.size else self.by_nectar(swarm))
        else:
            self.scout(swarm)

    def visit(self, swarm: Swarm, source: int) -> None:
        """Tries v = x + φ (x − y) in one gene of a source x, where y is another source and φ is from −1 to 1."""
        trial, index = swarm.size, swarm.below(swarm.length)
        other = (source + 1 + swarm.below(swarm.size - 1)) % swarm.size
        gene = swarm.genes[source, index]
        gene = wrapped(gene + swarm.signed() * (gene - swarm.genes[other, index]))
        self.failures[source] += 1
        if not swarm.reroutes(source, index, gene):
            swarm.genes[source, index] = gene
            return
        swarm.copy(source, trial)
        swarm.genes[trial, index] = gene
        if swarm.evaluate(trial) < swarm.fitness[source]:
            self.failures[source] = 0
        if swarm.fitness[trial] <= swarm.fitness[source]:
            swarm.copy(trial, source)

    def by_nectar(self, swarm: Swarm) -> int:
        """Picks a source at random, with a chance in proportion to 1 / (1 + fitness)."""
        total = 0.0
        for source in range(swarm.size):
            total += 1 / (1 + swarm.fitness[source])
        left = total * swarm.chance()
        for source in range(swarm.size - 1):
            left -= 1 / (1 + swarm.fitness[source])
            if left < 0:
                return source
        return swarm.size - 1

    def scout(self, swarm: Swarm) -> None:
        """Replaces the source with the most failed visits by a random one, if it is over the limit."""
        stalest = 0
        for source in range(swarm.size):
            if self.failures[source] > self.failures[stalest]:
                stalest = source
        if self.failures[stalest] > self.limit:
            self.failures[stalest] = 0
            swarm.scatter(stalest)
            swarm.evaluate(stalest)


@attrs.frozen
class BeeColony(SwarmSearch):
    """Artificial bee colony: bees change one gene of a food source at a time, and favour the fitter sources.

    limit: a source that so many visits have not improved is abandoned for a random one.
    """

    name = "abc"
    iterations: int = attrs.field(default=1_000_000, validator=between(1, 10**15))  # its iterations are cheap
    population: int = attrs.field(default=4, validator=between(4, 1000))
    limit: int = attrs.field(default=100, validator=between(1, 10**9))

    def assemble(self, run: Run) -> tuple[Swarm, Structure]:
        swarm = Swarm(run, self, candidates=1)
        return swarm, Foraging(swarm, int(self.limit))
