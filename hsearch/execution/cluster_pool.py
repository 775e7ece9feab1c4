"""Runs orders on a Dask cluster, where each thread of a Dask worker keeps a worker process of ours.

Dask cannot stop a task that has begun, and a crash in a task would end the whole Dask worker. A child process can be
killed, and its crash costs one order.
"""

import threading
import time
from collections.abc import Callable, Generator
from itertools import islice
from typing import Any

from hsearch.engine.memory import DEFAULT_SHARE
from hsearch.execution.connection import Connection, WorkersDied, explain_mismatch, import_dask
from hsearch.execution.machines import Machine, machine
from hsearch.execution.shipping import CodeMismatch, Shipment
from hsearch.execution.worker import Failure, Item, Job, Reply, WorkerProcess
from hsearch.support.errors import InputError
from hsearch.support.system import available

_IN_FLIGHT = 2000  # the most orders that are submitted at once, so that a long list does not swamp the scheduler
_WATCH_SECONDS = 0.25

_processes: dict[tuple[str, int], "_WatchedProcess"] = {}  # on a Dask worker, by the shipment's key and the thread
_lock = threading.Lock()


def run_on_cluster(
    job: Job[Reply], items: list[Item], address: str, note_machine: Callable[[Machine], None]
) -> Generator[tuple[Item, Reply | Failure]]:
    """Yields each item with its reply, as the replies arrive. Closing the generator cancels the rest.

    `note_machine` is called once for each kind of machine that replies. Raises InputError if the scheduler is lost, or
    if a Dask worker's packages differ from ours.
    """
    with Connection(address, job.shipment, task_name="it", advice="run the command again to resume") as connection:
        client, key = connection.client, connection.key
        waiting, running, machines = enumerate(items), dict[str, Item](), list[Machine]()
        finished = import_dask().as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for number, item in islice(waiting, count):
                name = f"run-{key}-{number}"
                with connection.naming_faults():
                    finished.add(client.submit(_run, key, job.start, connection.shipment, item.order(), key=name))
                running[name] = item

        try:
            submit(_IN_FLIGHT)
            for future in finished:
                reply, host = _result(connection, future)
                if host and host not in machines:
                    machines.append(host)
                    note_machine(host)
                yield running.pop(future.key), reply
                submit(1)
        finally:
            finished.clear()


def _result(connection: Connection, future: Any) -> tuple[Any, Machine | None]:
    try:
        with connection.naming_faults():
            reply, host = future.result()
    except WorkersDied as error:
        return Failure(str(error)), None
    if isinstance(reply, OSError):
        raise reply
    return reply, host


def _run(key: str, start: Any, shipment: bytes, order: object) -> tuple[object, Machine | None]:
    """Runs one order on a Dask worker, in the process of the calling thread. Returns the reply and the machine."""
    distributed = import_dask()
    host, identity = distributed.get_worker(), (key, threading.get_ident())
    try:
        with _lock:
            if identity not in _processes:
                # The child checks its own code, but that of another version of hsearch might not know to.
                Shipment(shipment).check_packages(["hsearch"])
                _processes[identity] = _WatchedProcess(host, identity, Job(start, shipment))
            process = _processes[identity]
            process.task = host.get_current_task()
        try:
            reply = process.worker.run(order)
        finally:
            process.task = None
    except CodeMismatch as mismatch:
        raise InputError(f"{explain_mismatch(mismatch)} ({host.address})") from None
    except OSError as error:
        return error, None  # if it were raised, the client would take it for a lost scheduler
    if _processes.get(identity) is not process:
        raise distributed.Reschedule  # we killed the process, so this is no crash, should the task be wanted after all
    return reply, process.machine


class _WatchedProcess:
    """The worker process of one Dask thread, with a thread that kills it once Dask no longer wants its work."""

    def __init__(self, host: Any, identity: tuple[str, int], job: Job[object]) -> None:
        budget = min(available(), host.memory_manager.memory_limit or available())
        self.worker = WorkerProcess(job, int(budget * DEFAULT_SHARE / host.state.nthreads))
        self.machine = machine()
        self.task: str | None = None  # the key of the Dask task that it is running
        self._host, self._identity = host, identity
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with _lock:
                if not self._is_wanted():
                    del _processes[self._identity]
                    break
        self.worker.kill()

    def _is_wanted(self) -> bool:
        # Between tasks, look at the shipment: Dask keeps it only while the client that sent it lives.
        key = self.task or self._identity[0]
        state = getattr(self._host.state.tasks.get(key), "state", "forgotten")
        return self._host.status.name != "closed" and state not in ("cancelled", "released", "forgotten")
