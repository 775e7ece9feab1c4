"""How a swarm's short walks join up into a solution. All of this is our choice.

A stage is a few iterations of a swarm. After it, the first moves of the fittest walk join the path, and a new swarm
starts from there, with the rest of that walk as one member. An attempt ends when a walk meets the goal, or when g + h
reaches the cost of the best solution. The next attempt begins at the start, and remembers only that cost.
"""

from abc import abstractmethod
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from swarm_encoding import Swarm

from hsearch import Run, Search
from hsearch.plugins.plugin import between
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Record, Structure

_MOST_TURNS = 20_000  # in a slice, which otherwise ends only by generating states


class _Progress(Record):
    iterations: int  # finished, in all stages
    cycle: int  # the iteration of this stage; 0 makes its swarm
    turn: int  # of this cycle
    taken: int  # the moves in the path
    ceiling: float  # the cost of the best solution


class Stages(Structure):
    """The path of the current attempt, and how far its stage has got."""

    progress: _Progress
    path: NDArray[np.int64]
    cycles: int
    iterations: int

    def __init__(self, swarm: Swarm, options: "SwarmSearch") -> None:
        self.progress, self.path = _Progress.new(), swarm.numbers(int(options.longest) + swarm.length, np.int64)
        self.cycles, self.iterations = int(options.cycles), int(options.iterations)
        self.progress["ceiling"] = np.inf

    def populate(self, swarm: Swarm, row: int) -> None:
        """Makes and evaluates one member of a stage's new swarm. The first carries on the last stage's best walk."""
        swarm.scatter(row)
        if row == 0:
            swarm.forget()
            if self.progress.taken == 0:
                swarm.origin.put(0, swarm.space.root())
            else:
                for index in range(swarm.stride, swarm.length):
                    swarm.genes[0, index - swarm.stride] = swarm.best_genes[index]
        swarm.evaluate(row)

    def advance(self, swarm: Swarm) -> bool:
        """Ends a stage, and says whether the path is now a better solution."""
        space, best, progress = swarm.space, swarm.best, self.progress
        node = swarm.origin.get(0, space.root())
        for index in range(best.steps if best.arrives else min(best.steps, swarm.stride)):
            node = swarm.walker.retrace(node, swarm.best_moves[index])
            self.path[progress.taken] = swarm.best_moves[index]
            progress.taken += 1
        swarm.origin.put(0, node)
        progress.cycle, progress.turn = 0, 0
        if best.arrives and node.g < progress.ceiling:
            return True
        hopeless = space.f(node) >= progress.ceiling * space.scale or progress.taken + swarm.length >= len(self.path)
        if best.arrives or hopeless or best.steps == 0:
            progress.taken = 0
        return False


def run_stages(swarm: Swarm, rule: Any, stages: Stages) -> int:
    """Gives the rule its turns, and returns FOUND with each better solution."""
    progress = stages.progress
    if not swarm.origin.fits(1, swarm.space.root()):
        return PAUSED
    for _ in range(_MOST_TURNS):
        if progress.iterations >= stages.iterations:
            return EXHAUSTED
        if not swarm.space.goes_on():
            break
        if progress.cycle == 0:
            stages.populate(swarm, progress.turn)
            rule.begin(swarm, progress.turn)
        else:
            rule.turn(swarm, progress.turn)
        progress.turn += 1
        if swarm.best.arrives or progress.turn == (rule.turns if progress.cycle else swarm.size):
            progress.iterations += progress.cycle > 0 or swarm.best.arrives > 0
            progress.cycle, progress.turn = progress.cycle + 1, 0
            if (swarm.best.arrives or progress.cycle > stages.cycles) and stages.advance(swarm):
                return FOUND
    return PAUSED


@attrs.frozen
class SwarmSearch(Search):
    """The base class of searches that run a swarm in stages.

    It proves nothing, and gives up if no attempt reaches the goal.
    """

    takes_goal_tests = True
    seed: int = attrs.field(default=0, validator=between(0, 2**63))
    iterations: int = attrs.field(default=100_000, validator=between(1, 10**15))  # in all stages together
    population: int = attrs.field(default=10, validator=between(4, 1000))
    cycles: int = attrs.field(default=25, validator=between(1, 10**9))  # the iterations of a stage
    length: int = attrs.field(default=14, validator=between(1, 1000))  # the genes of a position
    stride: int = attrs.field(default=2, validator=between(1, 1000))  # the moves that a stage adds to the path
    slack: float = attrs.field(default=4, validator=between(0, 10**15))  # a walk ends when h has risen by more
    longest: int = attrs.field(default=200, validator=between(1, 10**7))  # an attempt ends after so many moves

    @abstractmethod
    def assemble(self, run: Run) -> tuple[Swarm, Structure]:
        """Returns the swarm and its update rule.

        A rule has `begin(swarm, row)`, for each member of a new swarm, and `turn(swarm, number)`, of which
        `turns` make an iteration.
        """

    def run(self, run: Run) -> None:
        swarm, rule = self.assemble(run)
        stages = Stages(swarm, self)
        slices, progress = run.slices(run_stages, swarm, rule, stages), stages.progress
        while not run.proven and slices.finish() == FOUND:
            run.offer(stages.path[: progress["taken"]])
            progress["taken"], progress["ceiling"] = 0, run.cost
