"""Hands a plan's tasks to local processes or to a cluster, and turns each reply into the outcome of a run."""

import logging
from collections.abc import Callable, Generator
from contextlib import closing

from hsearch.engine.memory import DEFAULT_SHARE
from hsearch.engine.status import Status
from hsearch.execution.cluster_pool import run_on_cluster
from hsearch.execution.local_pool import run_locally
from hsearch.execution.machines import Machine
from hsearch.execution.shipping import CodeMismatch
from hsearch.execution.worker import Failure, Job
from hsearch.solving.result import Result
from hsearch.support.errors import InputError
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available
from hsearch.tools.benchmark import worker
from hsearch.tools.benchmark.plan import Outcome, Plan, Task

log = logging.getLogger("hsearch")


class CodeChanged(InputError):
    """Packages were edited after the benchmark was planned. The arguments name them."""

    def __str__(self) -> str:
        return f"the code of {' and '.join(self.args)} changed during the benchmark; what ended before that is saved"


def run(
    plan: Plan, tasks: list[Task], jobs: int, scheduler: str | None, note_machine: Callable[[Machine], None]
) -> Generator[tuple[Task, Outcome]]:
    """Yields each task with its outcome as it ends. A run that crashes gets an outcome with the status `crashed`."""
    if not tasks:
        return
    job = Job(worker.start, plan.code.shipment(plan.setups))
    if scheduler is None:
        replies = run_locally(job, tasks, *_share_memory(plan, min(jobs, len(tasks))))
    else:
        replies = run_on_cluster(job, tasks, scheduler, note_machine)
    try:
        with closing(replies):
            for task, reply in replies:
                yield task, _crashed(plan, task, reply.reason) if isinstance(reply, Failure) else reply
    except CodeMismatch as mismatch:
        raise CodeChanged(*mismatch.args) from None


def _share_memory(plan: Plan, jobs: int) -> tuple[int, int]:
    """Returns how many of the jobs fit in memory at the plan's largest limit, and the bytes for each."""
    budget = int(available() * DEFAULT_SHARE)
    largest = max(setup.solver.limits.memory_limit or 1 for setup in plan.setups)
    if jobs > (fitting := max(1, budget // largest)):
        log.warning("%s of memory fits %d of the %d jobs at their limit", show_bytes(budget), fitting, jobs)
        jobs = fitting
    return jobs, budget // jobs


def _crashed(plan: Plan, task: Task, reason: str) -> Outcome:
    solver = plan.setups[task.setup].solver
    result = Result(
        instance=task.problem.id,
        status=Status.CRASHED,
        search=str(solver.search),
        heuristic=str(solver.heuristic),
        reason=reason,
        problem=task.problem,
    )
    return result.to_dict() | {"estimate": None}
