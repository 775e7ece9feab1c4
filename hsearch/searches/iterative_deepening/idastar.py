"""IDA* (Korf, 1985)."""

import math
from typing import Any

import attrs

from hsearch.config import expressions
from hsearch.engine.bounds import Premise
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic
from hsearch.plugins.plugin import between
from hsearch.searches.beams.beam import Beam
from hsearch.searches.iterative_deepening.batched import USUAL_BATCH, InBatches
from hsearch.searches.iterative_deepening.resumable import InParts
from hsearch.searches.iterative_deepening.stack import Bound, Stack, dead_end
from hsearch.searches.iterative_deepening.upper_bounds import UpperBoundSearch
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Space

_EARLY = 8000  # states, before which neither threads nor a guide would pay


def idastar(space: Space, stack: Stack, bound: Bound) -> int:
    """One iteration: a depth-first search that goes no further than the bound."""
    node, untried = space.root(), 0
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
            stack.push(node, untried, child.move)  # the next slice starts by taking it back
            return PAUSED


class DepthFirst:
    def __init__(self, run: Run, automaton: Any = None) -> None:
        space = Space(run, automaton=automaton)
        self._stack, self._bound = Stack(space), Bound(space)
        self._iteration = run.slices(idastar, space, self._stack, self._bound)

    def search(self, limit: float) -> tuple[list[int] | None, float]:
        """A path within the limit, if there is one, and the least f beyond it."""
        self._bound.reset(limit)
        self._stack.clear()
        return self._stack.path() if self._iteration.finish() == FOUND else None, self._bound.next()


def _as_heuristic(guide: object) -> Heuristic | None:
    return None if guide is None else expressions.parse("heuristic", guide)


@attrs.frozen
class IDAStar(Search):
    """Iterative-deepening A*: depth-first searches under a rising bound on g + h, in next to no memory.

    With its options off it is the textbook algorithm, and generates Korf's counts.
    prune: skip move sequences that do the same as others, if the domain has an automaton for them.
    threads: search one instance on so many cores.
    batch: expand so many states at a time, which hides the cache misses of large tables. By default 64
    if another option is on, and otherwise 1. In a long search, 64 grows to 256.
    guide: a heuristic, such as learned, for beams between the iterations. An optimal path from one saves the last.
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
        limit, scout = run.floor * run.heuristic.scale or -1.0, UpperBoundSearch()
        if run.checkpoint or run.cluster:
            with InParts(run, self.prune, max(self.batch, USUAL_BATCH), self.threads, scout).working() as parts:
                return self._deepen(run, parts, scout, limit if parts.limit < 0 else parts.limit)
        automaton = run.task.automaton if self.prune else None
        plain = self.threads == self.batch == 1
        iteration = DepthFirst(run, automaton) if plain else InBatches(run, self.batch, self.threads, automaton, _EARLY)
        self._deepen(run, iteration, scout, limit)

    def _deepen(
        self, run: Run, iteration: DepthFirst | InBatches | InParts, scout: UpperBoundSearch, limit: float
    ) -> None:
        is_first = True
        while limit < dead_end(run):
            cost = limit / run.heuristic.scale
            run.prove(cost, Premise.HEURISTIC)
            path = scout.path_within(run, self.guide, cost) if self.guide and not is_first else None
            if path is None:
                (path, limit), is_first = iteration.search(limit), False
            if path is not None:
                return run.offer(path)
        run.prove(math.inf, Premise.SEARCH if limit == math.inf else Premise.HEURISTIC)
