"""Runs tasks on Dask. Each thread of a Dask worker keeps a process of ours, just as a local job does."""

import logging
import threading
import uuid
from collections.abc import Callable, Generator
from contextlib import suppress
from itertools import islice
from typing import Any

import distributed

from hsearch.benchmark import provenance, worker
from hsearch.benchmark.plan import Plan, Task
from hsearch.errors import InputError
from hsearch.memory import DEFAULT_SHARE
from hsearch.system import available

log = logging.getLogger("hsearch")

_CONNECT_SECONDS = 10
_IN_FLIGHT = 2000  # so that a long experiment does not swamp the scheduler
_workers: dict[tuple[str, int], worker.Worker] = {}  # on a Dask worker, by benchmark and thread


def on_cluster(
    plan: Plan, tasks: list[Task], address: str, note_machine: Callable[[Any], None]
) -> Generator[tuple[Task, Any]]:
    try:
        client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    token, code = uuid.uuid4().hex, provenance.code_of_package("hsearch")
    with client:
        if not client.nthreads():
            log.info("Waiting for a Dask worker to join")
        # The result of a task, unlike scattered data, is made again if its worker dies.
        setups = client.submit(bytes, worker.pack(plan.setups), key=f"setups-{token}")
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
            with suppress(Exception):
                client.cancel([distributed.Future(key, client) for key in running])
                client.run(_dismiss, token)


def _reply(future: Any) -> tuple[Any, Any]:
    try:
        return future.result()
    except distributed.KilledWorker:
        return "each Dask worker that tried it died", None
    except distributed.CancelledError:
        raise InputError("the Dask scheduler went away; run the command again to resume") from None


def _solve(token: str, code: str, setups: bytes, order: tuple[Any, ...]) -> tuple[Any, Any]:
    if code != provenance.code_of_package("hsearch"):
        raise InputError("a Dask worker has another version of hsearch; install the same one everywhere")
    identity = token, threading.get_ident()
    if identity not in _workers:
        host: Any = distributed.get_worker()
        budget = min(available(), host.memory_manager.memory_limit or available())
        _workers[identity] = worker.Worker(setups, int(budget * DEFAULT_SHARE / host.state.nthreads))
    return _workers[identity].solve(order), provenance.machine()


def _dismiss(token: str) -> None:
    for identity in [identity for identity in _workers if identity[0] == token]:
        _workers.pop(identity).kill()
