"""Runs tasks in local processes or on a cluster, and yields each outcome as it ends."""

import logging
import queue
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import Any

from hsearch.engine.memory import DEFAULT_SHARE
from hsearch.engine.status import Status
from hsearch.execution.cluster import dask
from hsearch.solving.result import Result
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available
from hsearch.tools.benchmark import worker
from hsearch.tools.benchmark.plan import Plan, Task

log = logging.getLogger("hsearch")


def run(
    plan: Plan, tasks: list[Task], jobs: int, scheduler: str | None, note_machine: Callable[[Any], None]
) -> Generator[tuple[Task, dict[str, Any]]]:
    if not tasks:
        return
    if scheduler is None:
        replies = _locally(plan, tasks, jobs)
    else:
        dask()  # says so if it is missing
        from hsearch.tools.benchmark.cluster import on_cluster

        replies = on_cluster(plan, tasks, scheduler, note_machine)
    with closing(replies):
        for task, reply in replies:
            yield task, _crashed(plan, task, reply) if isinstance(reply, str) else reply


def _crashed(plan: Plan, task: Task, reason: str) -> dict[str, Any]:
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


def _locally(plan: Plan, tasks: list[Task], jobs: int) -> Generator[tuple[Task, Any]]:
    budget, jobs = int(available() * DEFAULT_SHARE), min(jobs, len(tasks))
    largest = max(setup.solver.limits.memory_limit or 1 for setup in plan.setups)
    if jobs > (fitting := max(1, budget // largest)):
        log.warning("%s of memory fits %d of the %d jobs at their limit", show_bytes(budget), fitting, jobs)
        jobs = fitting
    setups = plan.code.shipment(plan.setups)
    workers = [worker.Worker(setups, budget // jobs) for _ in range(jobs)]
    waiting, replies, stopping = iter(tasks), queue.SimpleQueue[Any](), threading.Event()
    threads = [threading.Thread(target=_feed, args=(one, waiting, replies, stopping), daemon=True) for one in workers]
    try:
        for thread in threads:
            thread.start()
        for _ in tasks:
            if isinstance(reply := replies.get(), Exception):
                raise reply
            yield reply
    finally:
        stopping.set()
        for one in workers:
            one.kill()


def _feed(
    one: worker.Worker, waiting: Iterator[Task], replies: "queue.SimpleQueue[Any]", stopping: threading.Event
) -> None:
    try:
        for task in waiting:  # shared by the threads; a list's iterator hands each item out once
            if stopping.is_set():
                break
            replies.put((task, one.solve(task.order())))
    except Exception as error:
        replies.put(error)
    finally:
        one.kill()
