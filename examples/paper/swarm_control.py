"""A control for the swarms: their encoding and stages with no update rule, to show what the rules add."""

import attrs
from swarm_encoding import Swarm
from swarm_stages import SwarmSearch

from hsearch import Run
from hsearch.structures import Structure


class Guessing(Structure):
    """An iteration: each member of the swarm is replaced by a random one."""

    turns: int

    def __init__(self, swarm: Swarm) -> None:
        self.turns = swarm.size

    def begin(self, swarm: Swarm, row: int) -> None:
        pass

    def turn(self, swarm: Swarm, row: int) -> None:
        swarm.scatter(row)
        swarm.evaluate(row)


@attrs.frozen
class Guess(SwarmSearch):
    """Random guessing in the swarms' stages: it draws every position at random."""

    name = "guess"

    def assemble(self, run: Run) -> tuple[Swarm, Structure]:
        swarm = Swarm(run, self, candidates=0)
        return swarm, Guessing(swarm)
