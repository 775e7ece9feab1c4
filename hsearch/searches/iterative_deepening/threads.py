"""The scheduler that shares one level of a batched depth-first search among threads, in memory."""

import copy
import math
import time
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from itertools import compress, pairwise

import numpy as np

from hsearch.engine.slices import FOUND, PAUSED, Counters
from hsearch.jit import Kernel
from hsearch.model.types import Move
from hsearch.searches.iterative_deepening.batch_stack import BatchStack
from hsearch.searches.iterative_deepening.stack import Bound
from hsearch.structures.space import Space
from hsearch.support.errors import blaming_plugins

_LEAST_WORK_ITEMS = 48  # more would share the work more evenly, but leave the batches emptier
_STATES_FOR_A_WORK_ITEM = 50_000  # a long search can afford more items: one for so many states generated
_FIRST_SLICE = 20_000  # how many states a thread generates in its first call of the kernel
_SLICE_SECONDS = 0.004  # slices double up to this time, since after each a thread may wait for Python's lock
_ROUND_SECONDS = 0.1  # between two checks of the limits


class _Worker:
    """What one thread has to itself: a space, a stack, a bound, and its current work item."""

    def __init__(self, space: Space) -> None:
        self.space, self.batches, self.bound = copy.copy(space), BatchStack(space), Bound(space)
        self.space.heuristic_data = space.task.for_thread().heuristic_data
        self.item: int | None = None  # the number of the work item that it is searching
        self.slice = _FIRST_SLICE


class WorkerThreads:
    """Searches the subtrees below one level on several threads.

    The level is cut into numbered work items, which the threads claim in order. The first item that holds a solution
    wins. Each item has its own counters, and those after the winner are left out, so neither the solution nor the
    counts depend on timing.
    """

    def __init__(self, space: Space, threads: int, search: Kernel, *more: int) -> None:
        """Makes the workers, each of which will run the kernel `search(space, batches, bound, batch, *more)`."""
        self._run, self._search, self._extra_args = space.run, search, more
        self._workers = [_Worker(space) for _ in range(threads)]

    def share(self, main: BatchStack, bound: Bound, batch: int) -> list[Move] | None:
        """Searches everything below the top level of `main`, and returns a solution, or None.

        That level is then used up, and `bound` holds the least f that any thread has cut off.
        """
        run, level = self._run, main.waiting()
        count = min(int(run.counters["generated"]) // _STATES_FOR_A_WORK_ITEM, len(level))
        count = max(count, _LEAST_WORK_ITEMS, 12 * len(self._workers))
        self._main, self._kernel, self._batch = main, run.prepare(self._search), batch
        # The first items are small, in case a solution comes early; and the last, so that the threads end together.
        edges = level.start + np.round(len(level) * np.sin(np.linspace(0, np.pi / 2, count + 1)) ** 2).astype(int)
        self._item_frames = [range(*ends) for ends in pairwise(edges.tolist())]
        self._unclaimed, self._item_counters = iter(range(count)), [Counters.new() for _ in range(count)]
        self._paths: dict[int, list[Move]] = {}  # the solutions, by work item
        earlier = {name: int(run.counters[name]) for name in ("expanded", "generated")}
        for worker in self._workers:
            worker.batches.branch_off(main)
            worker.bound.values[:], worker.item = bound.values, None
        with ThreadPoolExecutor(len(self._workers) - 1) as pool:
            busy = self._workers
            while busy:
                busy = self._round(pool, busy)
                counted = self._item_counters[: min(self._paths, default=count) + 1]
                for name, before in earlier.items():
                    run.counters[name] = before + sum(counters[name] for counters in counted)
        for worker in self._workers:
            bound.values[1] = min(bound.values[1], worker.bound.values[1])
        main.set_waiting(range(level.stop, level.stop))
        return self._paths[min(self._paths)] if self._paths else None

    def _round(self, pool: ThreadPoolExecutor, busy: list[_Worker]) -> list[_Worker]:
        """Lets the workers run until the next check of the limits, and returns those that have more to do."""
        for worker in busy:
            worker.batches.make_room()
        # Each worker may overshoot its share by an expansion, so near the node limit one goes on alone.
        room, deadline = self._run.check(), time.perf_counter() + _ROUND_SECONDS
        share = room // len(busy) - self._run.branching
        shares = [share] * len(busy) if share > 0 else [room] + [0] * (len(busy) - 1)
        work = [partial(self._work, worker, share, deadline) for worker, share in zip(busy, shares, strict=True)]
        if self._run.trace and self._run.trace.is_open:
            return [worker for worker, one in zip(busy, work, strict=True) if one()]
        jobs = [pool.submit(copy_context().run, one) for one in work[1:]]  # with the mode that kernels run in
        go_on = [work[0](), *(job.result() for job in jobs)]  # waking a thread is slow, so this one works too
        return list(compress(busy, go_on))

    def _work(self, worker: _Worker, room: int, deadline: float) -> bool:
        """Searches work items on one thread, for at most `room` states. Returns whether this worker has more to do."""
        while room > 0 and (began := time.perf_counter()) < deadline:
            if worker.item is None:
                if (item := next(self._unclaimed, None)) is None:
                    return False
                worker.item, worker.space.counters = item, self._item_counters[item]
                worker.batches.take_over(self._main, self._item_frames[item])
            if worker.item > min(list(self._paths), default=math.inf):
                return False
            counters, before = worker.space.counters, int(worker.space.counters["generated"])
            counters["pause"], counters["limit"] = before + min(worker.slice, room), before + room
            with blaming_plugins():
                natives = worker.space.native(), worker.batches.native(), worker.bound.native()
                signal = self._kernel(*natives, self._batch, *self._extra_args)
            room -= int(counters["generated"]) - before
            if counters["generated"] >= before + worker.slice and time.perf_counter() - began < _SLICE_SECONDS:
                worker.slice *= 2
            if signal == FOUND:
                self._paths[worker.item] = worker.batches.path()
            if signal != PAUSED:
                worker.item = None
            elif counters["generated"] < counters["pause"]:
                break  # it needs room, which only the main thread may give
        return True
