"""Shares the top level of a batched depth-first search among threads."""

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
from hsearch.searches.iterative_deepening.batches import Batches
from hsearch.searches.iterative_deepening.stack import Bound
from hsearch.structures.space import Space
from hsearch.support.errors import blaming_plugins

_LEAST_TICKETS = 48  # more would share the work more evenly, but leave the batches emptier
_SPENT_FOR_A_TICKET = 50_000  # states; a long search can afford more
_FIRST_SLICE, _SLICE_SECONDS = 20_000, 0.004  # after each slice, a thread may have to wait for Python's lock
_ROUND_SECONDS = 0.1


class _Lane:
    """One thread's stack, and the part of the tree that it is searching."""

    def __init__(self, space: Space) -> None:
        self.space, self.batches, self.bound = copy.copy(space), Batches(space), Bound(space)
        self.space.heuristic_data = space.task.for_thread().heuristic_data
        self.ticket: int | None = None
        self.slice = _FIRST_SLICE


class Lanes:
    """Threads take numbered parts of one level, called tickets. The first ticket that holds a solution wins,
    and the work on later ones is not counted, so the result does not depend on timing."""

    def __init__(self, space: Space, threads: int, search: Kernel, *more: int) -> None:
        """`search(space, batches, bound, batch, *more)` is the kernel that each runs."""
        self._run, self._search, self._more = space.run, search, more
        self._lanes = [_Lane(space) for _ in range(threads)]

    def share(self, main: Batches, bound: Bound, batch: int) -> list[int] | None:
        """Searches all that lies below the top level of `main`, which is then used up. It gives any path found."""
        run, level = self._run, main.waiting()
        count = min(int(run.counters["generated"]) // _SPENT_FOR_A_TICKET, len(level))
        count = max(count, _LEAST_TICKETS, 12 * len(self._lanes))
        self._main, self._kernel, self._batch = main, run.prepare(self._search), batch
        # The first tickets are small, in case a solution comes early; and the last, so that the threads end together.
        edges = level.start + np.round(len(level) * np.sin(np.linspace(0, np.pi / 2, count + 1)) ** 2).astype(int)
        self._parts = [range(*ends) for ends in pairwise(edges.tolist())]
        self._tickets, self._item_counters = iter(range(count)), [Counters.new() for _ in range(count)]
        self._paths: dict[int, list[int]] = {}
        earlier = {name: int(run.counters[name]) for name in ("expanded", "generated")}
        for lane in self._lanes:
            lane.batches.branch_off(main)
            lane.bound.values[:], lane.ticket = bound.values, None
        with ThreadPoolExecutor(len(self._lanes) - 1) as pool:
            busy = self._lanes
            while busy:
                busy = self._round(pool, busy)
                counted = self._item_counters[: min(self._paths, default=count) + 1]
                for name, before in earlier.items():
                    run.counters[name] = before + sum(counters[name] for counters in counted)
        for lane in self._lanes:
            bound.values[1] = min(bound.values[1], lane.bound.values[1])
        main.set_waiting(range(level.stop, level.stop))
        return self._paths[min(self._paths)] if self._paths else None

    def _round(self, pool: ThreadPoolExecutor, busy: list[_Lane]) -> list[_Lane]:
        """Works for a moment, between two checks of the limits, and gives the lanes that have more to do."""
        for lane in busy:
            lane.batches.make_room()
        # Each lane may overshoot its share by an expansion, so near the node limit one goes on alone.
        room, deadline = self._run.check(), time.perf_counter() + _ROUND_SECONDS
        share = room // len(busy) - self._run.branching
        shares = [share] * len(busy) if share > 0 else [room] + [0] * (len(busy) - 1)
        work = [partial(self._work, lane, share, deadline) for lane, share in zip(busy, shares, strict=True)]
        if self._run.trace and self._run.trace.is_open:
            return [lane for lane, one in zip(busy, work, strict=True) if one()]
        jobs = [pool.submit(copy_context().run, one) for one in work[1:]]  # with the mode that kernels run in
        go_on = [work[0](), *(job.result() for job in jobs)]  # to wake a thread takes long, so this one works too
        return list(compress(busy, go_on))

    def _work(self, lane: _Lane, room: int, deadline: float) -> bool:
        while room > 0 and (began := time.perf_counter()) < deadline:
            if lane.ticket is None:
                if (ticket := next(self._tickets, None)) is None:
                    return False
                lane.ticket, lane.space.counters = ticket, self._item_counters[ticket]
                lane.batches.take_over(self._main, self._parts[ticket])
            if lane.ticket > min(list(self._paths), default=math.inf):
                return False
            counters, before = lane.space.counters, int(lane.space.counters["generated"])
            counters["pause"], counters["limit"] = before + min(lane.slice, room), before + room
            with blaming_plugins():
                natives = lane.space.native(), lane.batches.native(), lane.bound.native()
                signal = self._kernel(*natives, self._batch, *self._more)
            room -= int(counters["generated"]) - before
            if counters["generated"] >= before + lane.slice and time.perf_counter() - began < _SLICE_SECONDS:
                lane.slice *= 2
            if signal == FOUND:
                self._paths[lane.ticket] = lane.batches.path()
            if signal != PAUSED:
                lane.ticket = None
            elif counters["generated"] < counters["pause"]:
                break  # it needs room, which only the main thread may give
        return True
