"""The learner performance based behavior algorithm.

Rahman and Rashid, "A new evolutionary algorithm: Learner performance based behavior algorithm", Egyptian Informatics
Journal 22(2), 2021. We could read only its abstract, and a MATLAB version that credits Rahman. That gives the three
groups, the blend crossover, the Gaussian mutation, their rates and the survival of the fittest. We chose the
boundaries of the groups, and that half of the learners are admitted, best group first.
"""

import math

import attrs
import numpy as np
from numpy.typing import NDArray
from swarm_encoding import UNFIT, Swarm, wrapped
from swarm_stages import SwarmSearch

from hsearch import Run
from hsearch.plugins.plugin import between
from hsearch.structures import Structure

_CROSSED, _MUTATED = 0.6, 0.3  # the offspring of each kind, as a share of the population
_MUTATED_GENES = 0.03
_SPREAD = 0.2  # of a mutation: a tenth of a gene's range
_OVERSHOOT = 0.05  # how far a blend may lie beyond its parents


class Studying(Structure):
    """An iteration: admission, a turn for each crossover and each mutation, and graduation."""

    turns: int
    pairs: int
    mutants: int
    sampled: int
    order: NDArray[np.int64]
    admitted: NDArray[np.int64]

    def __init__(self, swarm: Swarm, division: float) -> None:
        self.pairs, self.mutants = round(_CROSSED * swarm.size / 2), round(_MUTATED * swarm.size)
        self.turns, self.sampled = self.pairs + self.mutants + 2, max(2, int(division * swarm.size))
        self.order, self.admitted = swarm.numbers(swarm.size, np.int64), swarm.numbers(swarm.size // 2, np.int64)

    def begin(self, swarm: Swarm, learner: int) -> None:
        self.order[learner] = learner

    def turn(self, swarm: Swarm, number: int) -> None:
        if number == 0:
            self.admit(swarm)
        elif number <= self.pairs:
            self.cross(swarm, swarm.size + 2 * (number - 1))
        elif number <= self.pairs + self.mutants:
            self.mutate(swarm, swarm.size + self.pairs + number - 1)
        else:
            self.graduate(swarm)

    def admit(self, swarm: Swarm) -> None:
        """Fills `admitted` with the perfect learners, then the good, then the bad, at random within a group."""
        for index in range(swarm.size - 1):
            other = index + swarm.below(swarm.size - index)
            self.order[index], self.order[other] = self.order[other], self.order[index]
        # The sample's fitter half is good and the rest is bad. The best of each sets a boundary.
        best_good, best_bad = self.in_sample(swarm, 0), self.in_sample(swarm, self.sampled // 2)
        count = 0
        for group in range(3):
            for learner in self.order:
                fitness = swarm.fitness[learner]
                if int(fitness >= best_good) + int(fitness >= best_bad) == group and count < len(self.admitted):
                    self.admitted[count] = learner
                    count += 1

    def in_sample(self, swarm: Swarm, rank: int) -> float:
        """The fitness that has this rank in the sample, which is the first learners of `order`."""
        found = UNFIT
        for one in range(self.sampled):
            fitness, as_fit = swarm.fitness[self.order[one]], 0
            for other in range(self.sampled):
                as_fit += swarm.fitness[self.order[other]] <= fitness
            if as_fit > rank:
                found = min(found, fitness)
        return found

    def cross(self, swarm: Swarm, row: int) -> None:
        """Blends two admitted learners into two offspring, in this row and the next."""
        count = len(self.admitted)
        first = swarm.below(count)
        one, other = self.admitted[first], self.admitted[(first + 1 + swarm.below(count - 1)) % count]
        for index in range(swarm.length):
            x, y = swarm.genes[one, index], swarm.genes[other, index]
            shift = ((1 + 2 * _OVERSHOOT) * swarm.chance() - _OVERSHOOT) * (y - x)
            swarm.genes[row, index], swarm.genes[row + 1, index] = wrapped(x + shift), wrapped(y - shift)
        for child in range(row, row + 2):
            swarm.evaluate(child)

    def mutate(self, swarm: Swarm, row: int) -> None:
        swarm.copy(self.admitted[swarm.below(len(self.admitted))], row)
        for _ in range(math.ceil(_MUTATED_GENES * swarm.length)):
            index = swarm.below(swarm.length)
            normal = math.sqrt(-2 * math.log(swarm.chance())) * math.cos(math.pi * swarm.signed())
            swarm.genes[row, index] = wrapped(swarm.genes[row, index] + _SPREAD * normal)
        swarm.evaluate(row)

    def graduate(self, swarm: Swarm) -> None:
        """Keeps the fittest of the learners and their offspring."""
        for child in range(swarm.size, swarm.size + 2 * self.pairs + self.mutants):
            worst = 0
            for learner in range(swarm.size):
                if swarm.fitness[learner] > swarm.fitness[worst]:
                    worst = learner
            if swarm.fitness[child] <= swarm.fitness[worst]:
                swarm.copy(child, worst)


@attrs.frozen
class LearnerPerformance(SwarmSearch):
    """Learner performance based behavior: a sample grades the learners, and the best groups cross and mutate.

    division: the share of the learners that is in the sample.
    """

    name = "lpb"
    division: float = attrs.field(default=0.5, validator=between(0, 1))

    def assemble(self, run: Run) -> tuple[Swarm, Structure]:
        swarm = Swarm(run, self, candidates=int(self.population) + 1)
        return swarm, Studying(swarm, float(self.division))
