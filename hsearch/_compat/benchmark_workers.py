"""The benchmark's own worker and Dask functions, as they were released. `hsearch.execution` does their work now."""

import logging
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any

from hsearch.engine.search import Search
from hsearch.execution.cluster_pool import run_on_cluster
from hsearch.execution.shipping import CodeMismatch
from hsearch.execution.sources import Sources
from hsearch.execution.worker import Failure, Job, WorkerProcess
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic
from hsearch.tools.benchmark.executors import CodeChanged
from hsearch.tools.benchmark.plan import Order, Outcome, Plan, Setup, Task
from hsearch.tools.benchmark.provenance import Code
from hsearch.tools.benchmark.worker import start

log = logging.getLogger("hsearch")


def code_of(domain: Domain, search: Search, heuristic: Heuristic) -> str:
    return Code().of(domain, search, heuristic)


def code_of_package(name: str) -> str:
    return Sources().digest(name) or ""


def pack(setups: list[Setup]) -> bytes:
    return Code().shipment(setups)


class Worker(WorkerProcess[Outcome]):
    def __init__(self, setups: bytes, memory: int) -> None:
        super().__init__(Job(start, setups), memory)

    def solve(self, order: Order) -> Outcome | str:
        try:
            return _as_released(self.run(order))
        except CodeMismatch as mismatch:
            raise CodeChanged(*mismatch.args) from None


def on_cluster(
    plan: Plan, tasks: list[Task], address: str, note_machine: Callable[[Any], None]
) -> Generator[tuple[Task, Outcome | str]]:
    with closing(run_on_cluster(Job(start, plan.code.shipment(plan.setups)), tasks, address, note_machine)) as replies:
        for task, reply in replies:
            yield task, _as_released(reply)


def _as_released(reply: Outcome | Failure) -> Outcome | str:
    return reply.reason if isinstance(reply, Failure) else reply
