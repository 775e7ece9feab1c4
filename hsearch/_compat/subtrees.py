"""The released `Task` of IDA*'s work items, which took a problem and a heuristic in place of a task."""

import attrs

from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import Mode, running
from hsearch.model import task
from hsearch.model.domain import Problem
from hsearch.model.heuristic import Heuristic
from hsearch.searches.iterative_deepening.subtrees import SubtreeSearch, WorkItem, WorkResult


@attrs.frozen
class Task:
    """Searches a work item, as `SubtreeSearch` does."""

    problem: Problem
    heuristic: Heuristic
    prune: bool
    mode: Mode

    def __call__(self, order: WorkItem) -> WorkResult:
        with frozen_plugins(), running(self.mode):
            return SubtreeSearch(task.Task(self.problem, self.heuristic), self.prune, self.mode)(order)
