"""The fitness dependent optimizer.

Abdullah and Rashid, "Fitness Dependent Optimizer: Inspired by the Bee Swarming Reproductive Process", IEEE Access,
2019. We could read only its abstract, so the rule is that of Abdullah's Java program. We chose that r is uniform
from −1 to 1, and that a gene out of range wraps round.
"""

import attrs
import numpy as np
from numpy.typing import NDArray
from swarm_encoding import Swarm, wrapped
from swarm_stages import SwarmSearch

from hsearch import Run
from hsearch.plugins.plugin import between
from hsearch.structures import Structure


class Scouting(Structure):
    """An iteration: each scout tries a new pace, and if that is no better, the last one that worked."""

    turns: int
    weight_factor: float
    pace: NDArray[np.float64]
    last_pace: NDArray[np.float64]
    has_moved: NDArray[np.int64]

    def __init__(self, swarm: Swarm, weight_factor: float) -> None:
        self.turns, self.weight_factor, self.pace = swarm.size, weight_factor, swarm.numbers(swarm.length)
        self.last_pace, self.has_moved = swarm.vectors(swarm.size), swarm.numbers(swarm.size, np.int64)

    def begin(self, swarm: Swarm, scout: int) -> None:
        self.has_moved[scout] = 0

    def turn(self, swarm: Swarm, scout: int) -> None:
        leader, fitness = swarm.leader(), swarm.fitness[scout]
        weight = swarm.fitness[leader] / fitness - self.weight_factor if fitness > 0 else 0.0
        for index in range(swarm.length):
            gene, r = swarm.genes[scout, index], swarm.signed()
            gap = swarm.genes[leader, index] - gene
            if weight == 1:
                self.pace[index] = gene * r
            elif weight == 0:
                self.pace[index] = gap * r
            else:
                self.pace[index] = -gap * weight if r < 0 else gap * weight
        if self.moves(swarm, scout):
            self.has_moved[scout] = 1
            for index in range(swarm.length):
                self.last_pace[scout, index] = self.pace[index]
            return
        for index in range(swarm.length):
            gene = swarm.genes[scout, index]
            if self.has_moved[scout]:
                self.pace[index] = (swarm.genes[leader, index] - gene) * weight + self.last_pace[scout, index]
            else:
                self.pace[index] = gene * swarm.signed()
        self.moves(swarm, scout)

    def moves(self, swarm: Swarm, scout: int) -> bool:
        """Moves the scout by `pace` if that makes it fitter, and says whether it did."""
        trial = swarm.size
        for index in range(swarm.length):
            swarm.genes[trial, index] = wrapped(swarm.genes[scout, index] + self.pace[index])
        if is_fitter := swarm.evaluate(trial) < swarm.fitness[scout]:
            swarm.copy(trial, scout)
        return is_fitter


@attrs.frozen
class FitnessDependent(SwarmSearch):
    """Fitness dependent optimizer: a scout's pace is its distance from the best, times the ratio of their fitness.

    weight_factor: a number that is subtracted from that ratio.
    """

    name = "fdo"
    weight_factor: float = attrs.field(default=0, validator=between(0, 1))

    def assemble(self, run: Run) -> tuple[Swarm, Structure]:
        swarm = Swarm(run, self, candidates=1)
        return swarm, Scouting(swarm, float(self.weight_factor))
