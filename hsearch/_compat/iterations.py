"""The released iterations of IDA*, for which a dead end is as good as nothing cut off."""

import math
from typing import Any

from hsearch.engine.run import Run
from hsearch.searches.iterative_deepening import idastar
from hsearch.searches.iterative_deepening.batched import BatchedDepthFirst
from hsearch.searches.iterative_deepening.stack import dead_end


class _Iteration:
    _iteration: idastar.DepthFirst | BatchedDepthFirst
    _dead_end: float

    def search(self, bound: float) -> tuple[list[int] | None, float]:
        """A path within the bound, if there is one, and the least f beyond it."""
        path, beyond = self._iteration.search(bound)
        return path, float(beyond) if beyond < self._dead_end else math.inf


class DepthFirst(_Iteration):
    def __init__(self, run: Run, automaton: Any) -> None:
        self._iteration = idastar.DepthFirst(run, automaton)
        self._dead_end = dead_end(run)


class Lanes(_Iteration):
    def __init__(self, run: Run, batch: int, threads: int, automaton: Any) -> None:
        self._iteration = BatchedDepthFirst(run, batch, threads, automaton)
        self._dead_end = dead_end(run)
