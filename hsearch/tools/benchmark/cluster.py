"""Runs tasks on Dask. Each thread of a Dask worker keeps a process of ours, just as a local job does."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Generator
from itertools import islice
from typing import Any

import distributed

from hsearch.engine.memory import DEFAULT_SHARE
from hsearch.execution.cluster import connect
from hsearch.support.errors import InputError
from hsearch.support.system import available
from hsearch.tools.benchmark import provenance, worker
from hsearch.tools.benchmark.plan import Plan, Task

log = logging.getLogger("hsearch")

_IN_FLIGHT = 2000  # so that a long experiment does not swamp the scheduler
_WATCH_SECONDS = 0.25

_jobs: dict[tuple[str, int], "_Job"] = {}  # on a Dask worker, by benchmark and thread
_lock = threading.Lock()


def on_cluster(
    plan: Plan, tasks: list[Task], address: str, note_machine: Callable[[Any], None]
) -> Generator[tuple[Task, Any]]:
    client = connect(address)
    token, code = uuid.uuid4().hex, provenance.code_of_package("hsearch")
    with client:  # when it closes, or this process dies, the scheduler cancels its tasks
        # The result of a task, unlike scattered data, is made again if its worker dies.
        setups = client.submit(bytes, plan.code.shipment(plan.setups), key=_setups_key(token))
        waiting, running, machines = iter(tasks), {}, []
        finished: Any = distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                future = client.submit(_solve, token, code, setups, task.order(), key=f"run-{token}-{task.key}")
                running[future.key] = task
                finished.add(future)

        try:
            submit(_IN_FLIGHT)
            for future in finished:
                reply, machine = _reply(future)
                if machine and machine not in machines:
                    machines.append(machine)
                    note_machine(machine)
                yield running.pop(future.key), reply
                submit(1)
        finally:
            finished.clear()


def _reply(future: Any) -> tuple[Any, Any]:
    try:
        return future.result()
    except distributed.KilledWorker:
        return "each Dask worker that tried it died", None
    except distributed.CancelledError:
        raise InputError("the Dask scheduler went away; run the command again to resume") from None


def _setups_key(token: str) -> str:
    return f"setups-{token}"


def _solve(token: str, code: str, setups: bytes, order: tuple[Any, ...]) -> tuple[Any, Any]:
    host: Any = distributed.get_worker()
    identity = token, threading.get_ident()
    try:
        with _lock:
            if identity not in _jobs:
                # The process checks its own code, but one of another hsearch might not know to.
                if code != provenance.code_of_package("hsearch"):
                    raise worker.OtherCode("hsearch")
                _jobs[identity] = _Job(host, identity, setups)
            job = _jobs[identity]
            job.task = host.get_current_task()
        try:
            reply = job.worker.solve(order)
        finally:
            job.task = None
    except worker.OtherCode as error:
        names = " and ".join(error.args)
        raise InputError(
            f"a Dask worker has another version of {names}, or none; install the same one everywhere ({host.address})"
        ) from None
    if _jobs.get(identity) is not job:
        raise distributed.Reschedule  # it was stopped, which is no crash, should the task be wanted after all
    return reply, job.machine


class _Job:
    """A thread's process. Dask cannot stop a task that has begun, so this ends the process once it is not wanted."""

    def __init__(self, host: Any, identity: tuple[str, int], setups: bytes) -> None:
        budget = min(available(), host.memory_manager.memory_limit or available())
        self.worker = worker.Worker(setups, int(budget * DEFAULT_SHARE / host.state.nthreads))
        self.machine = provenance.machine()
        self.task: str | None = None
        self._host, self._identity = host, identity
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with _lock:
                if not self._is_wanted():
                    del _jobs[self._identity]
                    break
        self.worker.kill()

    def _is_wanted(self) -> bool:
        # Between tasks, the setups stand for the benchmark: Dask keeps them only while its client lives.
        key = self.task or _setups_key(self._identity[0])
        state = getattr(self._host.state.tasks.get(key), "state", "forgotten")
        return self._host.status.name != "closed" and state not in ("cancelled", "released", "forgotten")
