"""The worker's half of resumable IDA*: it searches one work item for a short time, on any thread or machine."""

from contextlib import suppress
from typing import NamedTuple

import attrs

from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.engine.status import AllowanceSpent
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import Mode, running
from hsearch.model import task as tasks
from hsearch.model.types import Cost
from hsearch.searches.iterative_deepening.batch_stack import BatchStack
from hsearch.searches.iterative_deepening.batched import idastar_batches
from hsearch.searches.iterative_deepening.roots import Path, Roots
from hsearch.searches.iterative_deepening.stack import Bound
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Space


def idastar_roots(space: Space, batches: BatchStack, bound: Bound, size: int, roots: Roots) -> int:
    """Runs the batched loop below each of the roots in turn."""
    start = space.root()
    while not (batches.is_new() and roots.is_empty()):
        if batches.is_new():
            if not roots.next_fits(batches, start):
                return PAUSED
            if bound.cuts(space.f(roots.descend(space, batches, start))):
                batches.clear()
        elif (signal := idastar_batches(space, batches, bound, size, 0)) != EXHAUSTED:
            return signal
    return EXHAUSTED


class WorkItem(NamedTuple):
    """Some subtrees of one iteration, each given by the path to its root, and how long to search them."""

    roots: list[Path]
    limit: Cost  # on f, times the heuristic's scale
    batch: int
    seconds: float  # after which the worker returns what is left
    states: int  # no expansion begins after so many


class WorkResult(NamedTuple):
    """What the search of a work item has found, what it has left, and how much work it did."""

    found: Path | None  # a solution within the limit
    left: list[Path]  # the roots of the subtrees that there was no time for
    beyond: Cost  # the least f that was cut off
    expanded: int
    generated: int


@attrs.frozen
class SubtreeSearch:
    """The function that searches a work item. It is sent once to each worker, and holds what all items share."""

    task: tasks.Task
    prune: bool  # whether to use the domain's move automaton
    mode: Mode  # how kernels run, which a worker's thread or process does not inherit

    def __call__(self, item: WorkItem) -> WorkResult:
        task = self.task
        with frozen_plugins(snapshot=task.snapshot), running(self.mode):
            run = Run(task.problem, task.heuristic, Limits())
            run.bounds.task = task
            space = Space(run, automaton=task.automaton if self.prune else None, task=task.for_thread())
            batches, bound, roots, signal = BatchStack(space), Bound(space), Roots(item.roots), PAUSED
            bound.reset(item.limit)
            run.allowance = item.states
            slices = iter(run.slices(idastar_roots, space, batches, bound, item.batch, roots))
            with suppress(AllowanceSpent):
                while (signal := next(slices)) == PAUSED and run.stopwatch.seconds < item.seconds:
                    pass
            left = batches.waiting_paths(space.branching) + roots.left() if signal == PAUSED else []
            counts = int(run.counters["expanded"]), int(run.counters["generated"])
            return WorkResult(batches.path() if signal == FOUND else None, left, bound.next(), *counts)
