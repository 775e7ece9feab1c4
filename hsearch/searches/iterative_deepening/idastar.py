"""IDA* (Korf, 1985), and its textbook loop. The package's docstring explains the other loop and the schedulers."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.config import expressions
from hsearch.engine.bounds import Premise
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic
from hsearch.model.types import Cost, Move, Untried
from hsearch.plugins.plugin import between
from hsearch.searches.beams.beam import Beam
from hsearch.searches.iterative_deepening.batched import USUAL_BATCH, BatchedDepthFirst
from hsearch.searches.iterative_deepening.resumable import ResumableDepthFirst
from hsearch.searches.iterative_deepening.stack import Bound, Stack, dead_end
from hsearch.searches.iterative_deepening.upper_bounds import UpperBoundSearch
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Space

_EARLY = 8000  # until so many states are generated, neither threads nor a guide would pay


def idastar(space: Space, stack: Stack, bound: Bound) -> int:
    """Runs one iteration: a depth-first search that cuts off every node whose f exceeds the bound."""
    node, untried = space.root(), Untried(0)
    if stack.is_empty():
        if bound.cuts(space.f(node)):
            return EXHAUSTED
        untried = space.expand(node)
    while True:
        while not untried:
            if stack.is_empty():
                return EXHAUSTED
            node, untried = stack.pop(node)
        child, untried = space.next_child(node, untried)
        successor = space.enter(node, child)
        if stack.holds(space, successor) or bound.cuts(space.f(successor)):
            continue
        stack.push(node, untried, child.move)
        if space.is_goal(successor):
            return FOUND
        node, untried = successor, space.expand(successor)
        if not space.goes_on():
            stack.push(node, untried, child.move)  # the next slice starts by popping it
            return PAUSED


class DepthFirst:
    """Runs IDA*'s iterations one node at a time, on one thread."""

    def __init__(self, run: Run, automaton: NDArray[np.int32] | None = None) -> None:
        space = Space(run, automaton=automaton)
        self._stack, self._bound = Stack(space), Bound(space)
        self._iteration = run.slices(idastar, space, self._stack, self._bound)

    def search(self, limit: Cost) -> tuple[list[Move] | None, Cost]:
        """Returns a solution within the limit, or None, and the least f that was cut off. Both f are scaled."""
        self._bound.reset(limit)
        self._stack.clear()
        return self._stack.path() if self._iteration.finish() == FOUND else None, self._bound.next()


def _as_heuristic(guide: object) -> Heuristic | None:
    return None if guide is None else expressions.parse("heuristic", guide)


@attrs.frozen
class IDAStar(Search):
    """Iterative-deepening A*: depth-first searches under a rising bound on g + h, in next to no memory.

    With an admissible heuristic, each iteration proves its bound, and the first solution is optimal. It does not detect
    duplicates, so it suits spaces with few paths to each state, and may never end where there is no solution. With its
    options off it is the textbook algorithm, and generates Korf's counts.
    prune: skip move sequences that do the same as others, if the domain has an automaton for them.
    threads: search one instance on so many cores.
    batch: expand so many states at a time, which hides the cache misses of large tables. By default 64 if another
    option is on, and otherwise 1. In a long search, 64 grows to 256.
    guide: a heuristic, such as learned, for beam searches between the iterations. If one finds an optimal path, the
    last iteration is not needed.
    """

    name = "idastar"
    optimal = True
    takes_goal_tests = True
    is_resumable = True
    prune: bool = False
    threads: int = attrs.field(default=1, validator=between(1, 256))
    batch: int = attrs.field(validator=between(1, 4096))
    guide: Heuristic | None = attrs.field(default=None, kw_only=True, converter=_as_heuristic)

    @batch.default
    def _usual_batch(self) -> int:
        return USUAL_BATCH if self.prune or self.threads != 1 else 1

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        super().check(domain, heuristic)
        if self.guide:
            Beam().check(domain, self.guide.resolve(domain))

    def run(self, run: Run) -> None:
        # A limit of -1 cuts off the root, so the first iteration only finds the root's f as the next limit.
        limit, beams = run.floor * run.heuristic.scale or -1.0, UpperBoundSearch()
        if run.checkpoint or run.cluster:
            resumable = ResumableDepthFirst(run, self.prune, max(self.batch, USUAL_BATCH), self.threads, beams)
            with resumable.working():
                return self._deepen(run, resumable, beams, limit if resumable.limit < 0 else resumable.limit)
        automaton = run.task.automaton if self.prune else None
        if self.threads == self.batch == 1:
            return self._deepen(run, DepthFirst(run, automaton), beams, limit)
        self._deepen(run, BatchedDepthFirst(run, self.batch, self.threads, automaton, _EARLY), beams, limit)

    def _deepen(
        self,
        run: Run,
        depth_first: DepthFirst | BatchedDepthFirst | ResumableDepthFirst,
        beams: UpperBoundSearch,
        limit: Cost,
    ) -> None:
        """Runs iterations from `limit` upward, until one finds a solution or leaves nothing to search."""
        is_first = True
        while limit < dead_end(run):
            cost = limit / run.heuristic.scale
            run.prove(cost, Premise.HEURISTIC)
            path = beams.path_within(run, self.guide, cost) if self.guide and not is_first else None
            if path is None:
                (path, limit), is_first = depth_first.search(limit), False
            if path is not None:
                return run.offer(path)
        run.prove(math.inf, Premise.SEARCH if limit == math.inf else Premise.HEURISTIC)
