"""An iteration of IDA* in parts, which a checkpoint can list and a cluster can share.

A part is a list of roots. A task searches below them for a moment, and hands back the roots that are left. Parts keep
the order of the moves, and the first that holds a solution wins, so the answer does not depend on timing.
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
from hsearch.searches.iterative_deepening.batched import grown
from hsearch.searches.iterative_deepening.roots import Path
from hsearch.searches.iterative_deepening.subtrees import Order, Outcome, Task
from hsearch.searches.iterative_deepening.upper_bounds import UpperBoundSearch

log = logging.getLogger("hsearch")

_COUNTS = "expanded", "generated", "stored"
_TASK_SECONDS, _BRIEF_SECONDS = 0.4, 0.04  # the latter while there are too few parts for the crew
_SAVE_SECONDS = 2
_PIECES = 4  # of what a task leaves, if others could work on it


@attrs.define(eq=False)
class _Part:
    roots: list[Path]
    future: Future[Outcome] | None = None
    reserved: int = 0  # the most states that its task may generate


class InParts:
    def __init__(self, run: Run, prune: bool, batch: int, threads: int, scout: UpperBoundSearch) -> None:
        self._run, self._task = run, Task(run.problem, run.heuristic, prune, mode(), run.task)
        self._threads, self._scout, self._saved = threads, scout, time.monotonic()
        self._batch = batch
        self._parts: list[_Part] = []
        self._found: Path | None = None
        self.limit, self._beyond, self._is_resumed = -1.0, math.inf, False
        if run.checkpoint and (place := run.checkpoint.load()):
            self._resume(place)

    @contextmanager
    def working(self) -> Iterator["InParts"]:
        """However it ends, the place is saved."""
        cluster = self._run.cluster
        with cluster.crew(self._task) if cluster else _Threads(self._task, self._threads) as self._crew:
            try:
                yield self
            finally:
                self._save()

    def search(self, limit: float) -> tuple[list[int] | None, float]:
        """A path within the limit, if there is one, and the least f beyond it."""
        if self._is_resumed:
            self._is_resumed = False
        else:
            self.limit, self._beyond, self._parts = limit, math.inf, [_Part([[]])]
        if self._parts:  # here first, which keeps compiling out of the search's time, and small iterations at home
            self._take(self._parts[0], self._task(self._order(self._parts[0], self._run.check())))
        while self._parts:
            self._round()
        return self._found, self._beyond

    def _round(self) -> None:
        """Keeps the crew busy with the first parts, since a solution makes all later ones needless."""
        busy = {part.future: part for part in self._parts if part.future}
        room = self._run.check() - sum(part.reserved for part in busy.values())
        for part in self._parts:
            if len(busy) >= self._crew.size() or room <= 0:
                break
            if not part.future:
                states = -(-room // self._crew.size())
                part.future, part.reserved = self._crew.submit(self._order(part, states)), states + self._run.branching
                busy[part.future], room = part, room - part.reserved
        for future in wait(busy, 0.1, FIRST_COMPLETED).done:
            if busy[future] in self._parts:
                self._take(busy[future], self._crew.outcome(future))

    def _order(self, part: _Part, states: int) -> Order:
        seconds_left = (self._run.limits.time_limit or math.inf) - self._run.stopwatch.seconds
        seconds = _BRIEF_SECONDS if len(self._parts) < self._crew.size() else _TASK_SECONDS
        return Order(part.roots, self.limit, grown(self._batch, self._run), min(seconds, seconds_left), states)

    def _take(self, part: _Part, outcome: Outcome) -> None:
        index, left, counters = self._parts.index(part), outcome.left, self._run.counters
        if outcome.found is not None:
            self._found, self._parts = outcome.found, self._parts[:index]
        else:
            self._beyond = min(self._beyond, outcome.beyond)
            self._parts[index : index + 1] = map(_Part, _pieces(left, min(_PIECES, self._crew.size())))
        counters["expanded"] += outcome.expanded
        counters["generated"] += outcome.generated
        if time.monotonic() - self._saved > _SAVE_SECONDS:
            self._save()

    def _save(self) -> None:
        run, self._saved = self._run, time.monotonic()
        if run.checkpoint and self.limit >= 0:
            run.checkpoint.save(
                {
                    "scale": run.heuristic.scale,
                    "limit": self.limit,
                    "beyond": None if self._beyond == math.inf else self._beyond,
                    "roots": [root for part in self._parts for root in part.roots],
                    "found": self._found,
                    "scout": attrs.astuple(self._scout),
                    **{name: int(run.counters[name]) for name in _COUNTS},
                }
            )

    def _resume(self, place: Any) -> None:
        """The tables may have changed since. What an admissible heuristic has ruled out stays ruled out."""
        run, ratio = self._run, self._run.heuristic.scale / place["scale"]
        self.limit, self._found, self._is_resumed = place["limit"] * ratio, place["found"], True
        self._beyond = math.inf if place["beyond"] is None else place["beyond"] * ratio
        self._parts = [_Part(place["roots"])] if place["roots"] else []
        self._scout.path, self._scout.generated = place["scout"]
        run.inherited += place["generated"] - int(run.counters["generated"])  # or the same command would get no further
        for name in _COUNTS:
            run.counters[name] = place[name]
        bound = self.limit / run.heuristic.scale
        log.info("Instance %s goes on from its checkpoint, at the bound %.10g", run.problem.id, bound)


def _pieces(roots: list[Path], count: int) -> list[list[Path]]:
    """Stretches that hold about as much work as each other. Most of it lies below the shallowest roots."""
    least = min(map(len, roots), default=0)
    before = [0, *accumulate(0.5 ** (len(root) - least) for root in roots)]
    numbered = zip((min(int(count * work / before[-1]), count - 1) for work in before[:-1]), roots, strict=True)
    return [[root for _, root in piece] for _, piece in groupby(numbered, itemgetter(0))]


class _Threads:
    """The crew of a search that has no cluster."""

    def __init__(self, task: Task, count: int) -> None:
        self._task, self._count, self._pool = task, count, ThreadPoolExecutor(count)

    def __enter__(self) -> "_Threads":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def size(self) -> int:
        return self._count

    def submit(self, order: Order) -> Future[Outcome]:
        return self._pool.submit(self._task, order)

    def outcome(self, future: Future[Outcome]) -> Outcome:
        return future.result()
