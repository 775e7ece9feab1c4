"""The ant nesting algorithm.

Hama Rashid, Rashid and Mirjalili, "ANA: Ant Nesting Algorithm for Optimizing Real-World Problems", Mathematics 9(23),
2021. The steps are its Equations 2 to 5, and an ant moves only to a fitter position, as in its Figure 4.

We differ in three ways. The paper tells the cases apart and draws r once for an ant, and we do both for each gene.
Its r comes from a Lévy flight, and ours is uniform. Its Equations 6 and 7 subtract the squares, which can leave no real
root; we add them, for the hypotenuse that its text describes. Where the weight would divide by zero, we take it as r.
"""

import math

import attrs
import numpy as np
from numpy.typing import NDArray
from swarm_encoding import Swarm, wrapped
from swarm_stages import SwarmSearch

from hsearch import Run
from hsearch.structures import Structure


def tendency(gene_gap: float, fitness_gap: float) -> float:
    return math.sqrt(gene_gap * gene_gap + fitness_gap * fitness_gap)


class Nesting(Structure):
    """An iteration: each ant tries one new place for its grain."""

    turns: int
    previous: NDArray[np.float64]
    previous_fitness: NDArray[np.float64]

    def __init__(self, swarm: Swarm) -> None:
        self.turns = swarm.size
        self.previous, self.previous_fitness = swarm.vectors(swarm.size), swarm.numbers(swarm.size)

    def begin(self, swarm: Swarm, ant: int) -> None:
        """Records the ant's position and fitness as its previous ones."""
        self.previous_fitness[ant] = swarm.fitness[ant]
        for index in range(swarm.length):
            self.previous[ant, index] = swarm.genes[ant, index]

    def turn(self, swarm: Swarm, ant: int) -> None:
        leader, trial = swarm.leader(), swarm.size
        for index in range(swarm.length):
            swarm.genes[trial, index] = wrapped(swarm.genes[ant, index] + self.change(swarm, ant, leader, index))
        if swarm.evaluate(trial) < swarm.fitness[ant]:
            self.begin(swarm, ant)
            swarm.copy(trial, ant)

    def change(self, swarm: Swarm, ant: int, leader: int, index: int) -> float:
        gene, best, previous = swarm.genes[ant, index], swarm.genes[leader, index], self.previous[ant, index]
        r = swarm.signed()
        if gene == best:
            return r * gene
        before = tendency(best - previous, swarm.fitness[leader] - self.previous_fitness[ant])
        if gene == previous or before == 0:
            return r * (best - gene)
        return r * tendency(best - gene, swarm.fitness[leader] - swarm.fitness[ant]) / before * (best - gene)


@attrs.frozen
class AntNesting(SwarmSearch):
    """Ant nesting algorithm: an ant's step is its distance from the best, weighted by how that has changed."""

    name = "ana"

    def assemble(self, run: Run) -> tuple[Swarm, Structure]:
        swarm = Swarm(run, self, candidates=1)
        return swarm, Nesting(swarm)
