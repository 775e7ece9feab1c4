"""A moment of IDA* below some roots, each the path to a node that is yet to be expanded. It can run on any machine."""

from contextlib import suppress
from typing import NamedTuple

import attrs

from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.engine.status import AllowanceSpent
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import Mode, running
from hsearch.model import task as tasks
from hsearch.model.domain import Problem
from hsearch.model.heuristic import Heuristic
from hsearch.searches.iterative_deepening.batched import idastar_batches
from hsearch.searches.iterative_deepening.batches import Batches
from hsearch.searches.iterative_deepening.roots import Path, Roots
from hsearch.searches.iterative_deepening.stack import Bound
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, Space


def idastar_roots(space: Space, batches: Batches, bound: Bound, size: int, roots: Roots) -> int:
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


class Order(NamedTuple):
    roots: list[Path]
    limit: float
    batch: int
    seconds: float
    states: int  # no expansion begins after so many


class Outcome(NamedTuple):
    found: Path | None
    left: list[Path]  # the roots of what there was no time for
    beyond: float  # the least f that was cut off
    expanded: int
    generated: int


@attrs.frozen
class Task:
    problem: Problem
    heuristic: Heuristic
    prune: bool
    mode: Mode
    task: tasks.Task | None = None  # of the solve that it is part of

    def __call__(self, order: Order) -> Outcome:
        with frozen_plugins(snapshot=self.task.snapshot if self.task else None), running(self.mode):
            run = Run(self.problem, self.heuristic, Limits())
            task = run.bounds.task = self.task or run.task
            space = Space(run, automaton=task.automaton if self.prune else None, task=task.for_thread())
            batches, bound, roots, signal = Batches(space), Bound(space), Roots(order.roots), PAUSED
            bound.reset(order.limit)
            run.allowance = order.states
            slices = iter(run.slices(idastar_roots, space, batches, bound, order.batch, roots))
            with suppress(AllowanceSpent):
                while (signal := next(slices)) == PAUSED and run.stopwatch.seconds < order.seconds:
                    pass
            left = batches.waiting_paths(space.branching) + roots.left() if signal == PAUSED else []
            counts = int(run.counters["expanded"]), int(run.counters["generated"])
            return Outcome(batches.path() if signal == FOUND else None, left, bound.next(), *counts)
