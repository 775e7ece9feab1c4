"""IDA*'s batched loop, which expands many nodes at a time, on one thread or several."""

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import Slices
from hsearch.jit.intrinsics import choose
from hsearch.jit.modes import Mode, mode
from hsearch.model.types import Cost, Move
from hsearch.searches.iterative_deepening.batch_stack import BatchStack
from hsearch.searches.iterative_deepening.stack import Bound
from hsearch.searches.iterative_deepening.threads import WorkerThreads
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Node, Space

USUAL_BATCH = 64

_WORTH_SHARING = 8000  # an iteration uses threads only if the one before generated more states than this
_SHARED_LEVEL = 1024  # the top of the tree is searched breadth first until a level has so many nodes


def idastar_batches(space: Space, batches: BatchStack, bound: Bound, size: int, until: int = 0) -> int:
    """Runs an iteration of IDA* that expands `size` nodes at a time.

    While fewer than `until` states have been generated, it goes on to the next iteration by itself, since the first
    iterations take less time than a call from Python does.
    """
    root = space.root()
    while True:
        if batches.is_new() and not bound.cuts(space.f(root)):
            batches.begin(root)
        while not batches.is_new() and batches.back_up():
            if not space.goes_on() or (count := batches.expand(space, size, root)) < 0:
                return PAUSED
            if _keep_within_bound(space, batches, bound, count, root) == FOUND:
                return FOUND
        least_beyond = bound.limit_and_next()[1]
        if space.counters.generated >= until or not bound.rises():
            return EXHAUSTED
        space.prove(least_beyond / space.scale)
        batches.clear()


def _keep_within_bound(space: Space, batches: BatchStack, bound: Bound, count: int, like: Node) -> int:
    """Makes the next level from those of the `count` new children whose f is within the bound.

    Returns FOUND if one of those is a goal, and otherwise EXHAUSTED.
    """
    first = end = batches.end()
    (limit, beyond), cycles = bound.limit_and_next(), 0
    for index in range(first, first + count):
        frame = batches.frame(index, like)
        if batches.closes_a_cycle(space, frame):
            cycles += 1
            continue
        f = space.f(frame.node)
        within = f <= limit
        beyond = min(beyond, choose(within, beyond, f))
        if space.is_goal(frame.node) and within:
            return batches.found(space, frame)
        space.prefetch_moves(frame.node)
        end = batches.keep(frame, end, within)
    if end + cycles < first + count:
        bound.note(beyond)
    batches.push_level(first, end)
    return EXHAUSTED


def grown_batch(batch: int, run: Run) -> int:
    """Returns the batch size to use now. The default size grows in a long search, and any other stays as it is.

    A larger batch hides more cache misses, but does more needless work past a solution.
    """
    generated = run.counters["generated"]
    return batch * (1 if batch != USUAL_BATCH or generated < 20_000 else 2 if generated < 100_000 else 4)


class BatchedDepthFirst:
    """Runs IDA*'s iterations in batches, and shares the large ones among worker threads."""

    def __init__(
        self, run: Run, batch: int, threads: int, automaton: NDArray[np.int32] | None = None, early: int = 0
    ) -> None:
        """Until `early` more states have been generated, `search` goes on to higher limits by itself."""
        self.space, self._last_size = Space(run, automaton=automaton), 0
        self._batches, self._bound = BatchStack(self.space), Bound(self.space)
        self._batch, self._until = batch, self._generated() + early
        self._slices: dict[int, Slices] = {}  # by the size of a batch
        uses_threads = threads > 1 and mode() is not Mode.PLAIN  # Python runs one thread at a time
        self._workers = WorkerThreads(self.space, threads, idastar_batches, 0) if uses_threads else None

    def search(self, limit: Cost) -> tuple[list[Move] | None, Cost]:
        """Returns a solution within the limit, or None, and the least f that was cut off. Both f are scaled."""
        space, batches, bound, before = self.space, self._batches, self._bound, self._generated()
        size = grown_batch(self._batch, space.run)
        bound.reset(limit)
        batches.clear()
        if self._workers and self._last_size > _WORTH_SHARING:
            return self._search_on_threads(self._workers, bound, size), bound.next()
        if size not in self._slices:
            self._slices[size] = space.run.slices(idastar_batches, space, batches, bound, size, self._until)
        found = self._slices[size].finish() == FOUND
        self._last_size = self._generated() - before
        return batches.path() if found else None, bound.next()

    def _search_on_threads(self, workers: WorkerThreads, bound: Bound, size: int) -> list[Move] | None:
        """Searches the top of the tree a level at a time, and hands each level that is wide enough to the threads."""
        space, batches = self.space, self._batches
        levels = space.run.slices(idastar_batches, space, batches, bound, _SHARED_LEVEL, 0)
        levels.length = 1  # so that the kernel pauses after each batch
        for signal in levels:
            if signal == FOUND:
                return batches.path()
            is_wide = signal == PAUSED and len(batches.waiting()) >= _SHARED_LEVEL
            if is_wide and (path := workers.share(batches, bound, size)):
                return path
        return None

    def _generated(self) -> int:
        return int(self.space.counters["generated"])
