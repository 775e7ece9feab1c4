"""An iteration of IDA* that takes many nodes at a time, on one thread or several."""

from typing import Any

from hsearch.engine.run import Run
from hsearch.jit.intrinsics import choose
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Bound, Space
from hsearch.structures.batches import Batches
from hsearch.structures.lanes import Lanes

_WORTH_SHARING = 8000  # states in the iteration before
_SHARED_LEVEL = 1024  # nodes; the top of the tree is searched breadth first until a level has so many


def idastar_batches(space: Space, batches: Batches, bound: Bound, size: int) -> int:
    root = space.root()
    if batches.is_new():
        if bound.cuts(space.f(root)):
            return EXHAUSTED
        batches.begin(root)
    while batches.back_up():
        if not space.goes_on() or (count := batches.expand(space, size, root)) < 0:
            return PAUSED
        first = end = batches.end()
        (limit, beyond), cycles = bound.limit_and_next(), 0
        for index in range(first, first + count):
            frame = batches.frame(index, root)
            if batches.closes_a_cycle(space, frame):
                cycles += 1
                continue
            f = space.f(frame.node)
            within = f <= limit
            beyond = min(beyond, choose(within, beyond, f))
            if space.is_goal(frame.node) and within:
                return batches.found(space, frame)
            space.expect_moves(frame.node)
            end = batches.keep(frame, end, within)
        if end + cycles < first + count:
            bound.note(beyond)
        batches.push_level(first, end)
    return EXHAUSTED


class InBatches:
    def __init__(self, run: Run, batch: int, threads: int, automaton: Any = None) -> None:
        self.space, self._last_size = Space(run, automaton=automaton), 0
        self._batches, self._bound = Batches(self.space), Bound(self.space)
        self._iteration = run.slices(idastar_batches, self.space, self._batches, self._bound, batch)
        shares = threads > 1 and not run.domain.is_plain  # Python runs one thread at a time
        self._lanes = Lanes(self.space, threads, idastar_batches, batch) if shares else None

    def search(self, limit: float) -> tuple[list[int] | None, float]:
        """A path within the limit, if there is one, and the least f beyond it."""
        batches, bound, before = self._batches, self._bound, self._generated()
        bound.reset(limit)
        batches.clear()
        if self._lanes and self._last_size > _WORTH_SHARING:
            return self._shared(self._lanes, bound), bound.next()
        found = self._iteration.finish() == FOUND
        self._last_size = self._generated() - before
        return batches.path() if found else None, bound.next()

    def _shared(self, lanes: Lanes, bound: Bound) -> list[int] | None:
        """A level at a time, and each that is wide enough goes to the threads."""
        space, batches = self.space, self._batches
        levels = space.run.slices(idastar_batches, space, batches, bound, _SHARED_LEVEL)
        levels.length = 1
        for signal in levels:
            if signal == FOUND:
                return batches.path()
            if signal == PAUSED and len(batches.waiting()) >= _SHARED_LEVEL and (path := lanes.share(batches, bound)):
                return path
        return None

    def _generated(self) -> int:
        return int(self.space.tally["generated"])
