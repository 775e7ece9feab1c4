"""Beam search."""

import attrs

from hsearch.interfaces.plugin import between
from hsearch.interfaces.search import Search
from hsearch.run import Run
from hsearch.searches import layers

PATIENCE = 200


@attrs.frozen
class Beam(Search):
    """Breadth-first search that keeps only the best states of each depth, by g + h.

    width: how many it keeps. Time, and memory for each move of the solution, grow in proportion.
    patience: it gives up when h has reached no new low for so many depths.
    """

    name = "beam"
    width: int = attrs.field(default=1000, validator=between(1, 10**8))
    patience: int = attrs.field(default=PATIENCE, validator=between(1, 10**9))

    def run(self, run: Run) -> None:
        path, bound = layers.search(run, run.problem.start, run.problem.goal, self.width, self.patience)
        if path is not None:
            run.offer(path)
        run.prove(bound)
