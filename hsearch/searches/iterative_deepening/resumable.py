"""The scheduler that splits IDA*'s iterations into work items which a checkpoint can list and a cluster can share.

A work item is a list of roots, each the path to a node that is yet to be expanded. An iteration starts as one item, the
empty path. A worker searches an item for a short time, and returns the roots that are left. These take the item's
position in the list of pending items, split into a few new ones. That list is thus always all that remains of the
iteration, which is what a checkpoint saves.

Items stay in the order of the moves, and the first that holds a solution wins, so the solution does not depend on
timing.
"""

import logging
import math
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import accumulate, groupby
from operator import itemgetter
from typing import Any

import attrs

from hsearch.engine.run import Run
from hsearch.jit.modes import mode
from hsearch.model.types import Cost, Move
from hsearch.searches.iterative_deepening.batched import grown_batch
from hsearch.searches.iterative_deepening.roots import Path
from hsearch.searches.iterative_deepening.subtrees import SubtreeSearch, WorkItem, WorkResult
from hsearch.searches.iterative_deepening.upper_bounds import UpperBoundSearch

log = logging.getLogger("hsearch")

_COUNTS = "expanded", "generated", "stored"
_TASK_SECONDS = 0.4  # how long a worker searches one item before it returns what is left
_BRIEF_SECONDS = 0.04  # the same, while there are too few items to keep every worker busy
_SAVE_SECONDS = 2  # between two writes of the checkpoint
_PIECES = 4  # the most items that the rest of one is split into


@attrs.define(eq=False)
class _PendingItem:
    """The roots of a work item whose result has not been merged, and its future once a worker has it."""

    roots: list[Path]
    future: Future[WorkResult] | None = None
    reserved: int = 0  # the most states that its worker may generate, which are set aside from the node limit


class ResumableDepthFirst:
    """Runs IDA*'s iterations as resumable work items, on local threads or on the run's cluster.

    It starts from the run's checkpoint, if one has been saved. `limit` is then that of the interrupted iteration, and
    otherwise negative. Call `search` only within `working`.
    """

    def __init__(self, run: Run, prune: bool, batch: int, threads: int, upper_bound_search: UpperBoundSearch) -> None:
        self._run, self._search = run, SubtreeSearch(run.task, prune, mode())
        self._batch, self._threads, self._upper_bound_search = batch, threads, upper_bound_search
        self._saved_at = time.monotonic()
        self._pending: list[_PendingItem] = []  # all that is left of the iteration, in the order of the moves
        self._found: Path | None = None
        self.limit, self._beyond, self._is_resumed = -1.0, math.inf, False
        if run.checkpoint and (saved := run.checkpoint.load()):
            self._resume(saved)

    @contextmanager
    def working(self) -> Iterator["ResumableDepthFirst"]:
        """Starts the workers for a `with` block. However the block ends, the checkpoint is saved."""
        cluster = self._run.cluster
        with cluster.executor(self._search) if cluster else _LocalWorkers(self._search, self._threads) as self._workers:
            try:
                yield self
            finally:
                self._save()

    def search(self, limit: Cost) -> tuple[list[Move] | None, Cost]:
        """Returns a solution within the limit, or None, and the least f that was cut off. Both f are scaled."""
        if self._is_resumed:
            self._is_resumed = False
        else:
            self.limit, self._beyond, self._pending = limit, math.inf, [_PendingItem([[]])]
        # The first item runs on this thread, so that compiling counts as setup and a small iteration is never sent.
        if self._pending:
            self._merge(self._pending[0], self._search(self._work_item(self._pending[0], self._run.check())))
        while self._pending:
            self._round()
        return self._found, self._beyond

    def _round(self) -> None:
        """Gives items to the idle workers, waits briefly, and merges the results that have come.

        The earliest items go first, since a solution makes all later ones needless.
        """
        busy = {pending.future: pending for pending in self._pending if pending.future}
        room = self._run.check() - sum(pending.reserved for pending in busy.values())
        for pending in self._pending:
            if len(busy) >= self._workers.capacity() or room <= 0:
                break
            if not pending.future:
                states = -(-room // self._workers.capacity())
                pending.future = self._workers.submit(self._work_item(pending, states))
                pending.reserved = states + self._run.branching
                busy[pending.future], room = pending, room - pending.reserved
        for future in wait(busy, 0.1, FIRST_COMPLETED).done:
            if busy[future] in self._pending:
                self._merge(busy[future], self._workers.result(future))

    def _work_item(self, pending: _PendingItem, states: int) -> WorkItem:
        seconds_left = (self._run.limits.time_limit or math.inf) - self._run.stopwatch.seconds
        seconds = _BRIEF_SECONDS if len(self._pending) < self._workers.capacity() else _TASK_SECONDS
        batch = grown_batch(self._batch, self._run)
        return WorkItem(pending.roots, self.limit, batch, min(seconds, seconds_left), states)

    def _merge(self, pending: _PendingItem, result: WorkResult) -> None:
        """Replaces an item by what is left of it. If it held a solution, only the items before it remain."""
        index, left, counters = self._pending.index(pending), result.left, self._run.counters
        if result.found is not None:
            self._found, self._pending = result.found, self._pending[:index]
        else:
            self._beyond = min(self._beyond, result.beyond)
            self._pending[index : index + 1] = map(_PendingItem, _split(left, min(_PIECES, self._workers.capacity())))
        counters["expanded"] += result.expanded
        counters["generated"] += result.generated
        if time.monotonic() - self._saved_at > _SAVE_SECONDS:
            self._save()

    def _save(self) -> None:
        run, self._saved_at = self._run, time.monotonic()
        if run.checkpoint and self.limit >= 0:
            run.checkpoint.save(
                {
                    "scale": run.heuristic.scale,
                    "limit": self.limit,
                    "beyond": None if self._beyond == math.inf else self._beyond,
                    "roots": [root for pending in self._pending for root in pending.roots],
                    "found": self._found,
                    "scout": attrs.astuple(self._upper_bound_search),  # the key that released checkpoints have
                    **{name: int(run.counters[name]) for name in _COUNTS},
                }
            )

    def _resume(self, saved: dict[str, Any]) -> None:
        """Restores the iteration and the counters from a checkpoint.

        The heuristic may have moved to other tables since then, with another scale. What one admissible heuristic has
        ruled out stays ruled out, so the limits only need converting.
        """
        run, ratio = self._run, self._run.heuristic.scale / saved["scale"]
        self.limit, self._found, self._is_resumed = saved["limit"] * ratio, saved["found"], True
        self._beyond = math.inf if saved["beyond"] is None else saved["beyond"] * ratio
        self._pending = [_PendingItem(saved["roots"])] if saved["roots"] else []
        self._upper_bound_search.path, self._upper_bound_search.generated = saved["scout"]
        # The node limit applies only to new work, or repeating the same command would get no further.
        run.generated_earlier += saved["generated"] - int(run.counters["generated"])
        for name in _COUNTS:
            run.counters[name] = saved[name]
        bound = self.limit / run.heuristic.scale
        log.info("Instance %s goes on from its checkpoint, at the bound %.10g", run.problem.id, bound)


def _split(roots: list[Path], count: int) -> list[list[Path]]:
    """Splits the roots, in order, into at most `count` lists that hold about equal work.

    The work below a root is taken to halve with each move of its depth.
    """
    least = min(map(len, roots), default=0)
    before = [0, *accumulate(0.5 ** (len(root) - least) for root in roots)]
    numbered = zip((min(int(count * work / before[-1]), count - 1) for work in before[:-1]), roots, strict=True)
    return [[root for _, root in piece] for _, piece in groupby(numbered, itemgetter(0))]


class _LocalWorkers:
    """The workers of a run that has no cluster: a thread pool, with the same methods as a cluster's workers."""

    def __init__(self, search: SubtreeSearch, count: int) -> None:
        self._search, self._count, self._pool = search, count, ThreadPoolExecutor(count)

    def __enter__(self) -> "_LocalWorkers":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def capacity(self) -> int:
        return self._count

    def submit(self, item: WorkItem) -> Future[WorkResult]:
        return self._pool.submit(self._search, item)

    def result(self, future: Future[WorkResult]) -> WorkResult:
        return future.result()
