"""An iteration of IDA* that takes many nodes at a time, on one thread or several."""

from typing import Any

from hsearch.engine.run import Run
from hsearch.engine.slices import Slices
from hsearch.jit.intrinsics import choose
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Bound, Space
from hsearch.structures.batches import Batches
from hsearch.structures.lanes import Lanes

USUAL_BATCH = 64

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


def idastar_early(space: Space, batches: Batches, bound: Bound, size: int, until: int) -> int:
    """One iteration, or several `until` so many states are generated. The first take less time than a call does."""
    while (signal := idastar_batches(space, batches, bound, size)) == EXHAUSTED:
        least_beyond = bound.limit_and_next()[1]
        if space.tally.generated >= until or not bound.rises():
            break
        space.prove(least_beyond / space.scale)
        batches.clear()
    return signal


def grown(batch: int, run: Run) -> int:
    """Larger batches hide more misses, but go further past a solution, so the usual one grows in a long search."""
    generated = run.tally["generated"]
    return batch * (1 if batch != USUAL_BATCH or generated < 20_000 else 2 if generated < 100_000 else 4)


class InBatches:
    def __init__(self, run: Run, batch: int, threads: int, automaton: Any = None, early: int = 0) -> None:
        """Within the first `early` states, `search` goes on to higher limits by itself."""
        self.space, self._last_size = Space(run, automaton=automaton), 0
        self._batches, self._bound = Batches(self.space), Bound(self.space)
        self._batch, self._until = batch, self._generated() + early
        self._slices: dict[int, Slices] = {}  # by the size of a batch
        shares = threads > 1 and not run.domain.is_plain  # Python runs one thread at a time
        self._lanes = Lanes(self.space, threads, idastar_batches) if shares else None

    def search(self, limit: float) -> tuple[list[int] | None, float]:
        """A path within the limit, if there is one, and the least f beyond it."""
        space, batches, bound, before = self.space, self._batches, self._bound, self._generated()
        size = grown(self._batch, space.run)
        bound.reset(limit)
        batches.clear()
        if self._lanes and self._last_size > _WORTH_SHARING:
            return self._shared(self._lanes, bound, size), bound.next()
        if size not in self._slices:
            self._slices[size] = space.run.slices(idastar_early, space, batches, bound, size, self._until)
        found = self._slices[size].finish() == FOUND
        self._last_size = self._generated() - before
        return batches.path() if found else None, bound.next()

    def _shared(self, lanes: Lanes, bound: Bound, size: int) -> list[int] | None:
        """A level at a time, and each that is wide enough goes to the threads."""
        space, batches = self.space, self._batches
        levels = space.run.slices(idastar_batches, space, batches, bound, _SHARED_LEVEL)
        levels.length = 1
        for signal in levels:
            if signal == FOUND:
                return batches.path()
            is_wide = signal == PAUSED and len(batches.waiting()) >= _SHARED_LEVEL
            if is_wide and (path := lanes.share(batches, bound, size)):
                return path
        return None

    def _generated(self) -> int:
        return int(self.space.tally["generated"])
