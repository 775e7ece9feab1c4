"""Spreads one search over a Dask cluster, as brief orders that run in the threads of Dask's workers."""

import math
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import attrs

from hsearch.execution.connection import Connection, explain_mismatch
from hsearch.execution.shipping import CodeMismatch, Shipment, ship
from hsearch.support.errors import InputError, quote
from hsearch.support.stopwatch import setting_up

_Order = TypeVar("_Order")
_Result = TypeVar("_Result")

_TASKS_FOR_A_THREAD = 2  # so that the next has arrived when one ends
_COUNT_SECONDS = 1  # how long a count of the cluster's threads is reused
_MOST_JOBS = 4  # the searches whose unpacked functions a Dask worker keeps

_jobs: dict[str, Callable[[Any], Any]] = {}  # on a Dask worker: those functions, by the key of their shipment
_lock = threading.Lock()


@attrs.frozen
class Cluster:
    """A Dask cluster, given by the address of its scheduler. Nothing connects to it until `executor` is called."""

    address: str = attrs.field()

    @address.validator
    def _is_text(self, _: object, address: object) -> None:
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"the scheduler must be an address such as tcp://127.0.0.1:8786, not {quote(address)}")

    @contextmanager
    def executor(self, job: Callable[[_Order], _Result]) -> Iterator["_Executor[_Order, _Result]"]:
        """Connects, sends `job` to the cluster, and yields an executor that calls it there on each order."""
        with setting_up():
            connection = Connection(
                self.address,
                ship(job),
                task_name="one part of the search",
                advice="a search with a checkpoint resumes if you run it again",
            )
        with connection:
            yield _Executor(connection)


class _Executor(Generic[_Order, _Result]):
    """Runs orders on the cluster. If a worker is lost, Dask itself gives its order to another."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._executor = connection, connection.client.get_executor(pure=False)
        self._threads, self._counted = 0, -math.inf

    def capacity(self) -> int:
        """Returns how many orders at once keep the cluster busy. That changes as workers come and go."""
        if time.monotonic() > self._counted + _COUNT_SECONDS:
            with self._connection.naming_faults():
                self._threads, self._counted = sum(self._connection.client.nthreads().values()), time.monotonic()
        return _TASKS_FOR_A_THREAD * max(self._threads, 1)

    def submit(self, order: _Order) -> Future[bytes]:
        """Starts an order, and returns a future to wait for and then to pass to `result`."""
        packed = pickle.dumps(order)  # or Dask would walk through all its lists
        with self._connection.naming_faults():
            return self._executor.submit(_work, self._connection.key, self._connection.shipment, packed)

    def result(self, future: Future[bytes]) -> _Result:
        """Returns what the job returned for that order, or raises what it raised."""
        with self._connection.naming_faults():
            return pickle.loads(future.result())


def _work(key: str, packed: bytes, order: bytes) -> bytes:
    """Runs one order on a Dask worker. The first order of a search checks and unpacks its shipment."""
    with _lock:
        if key not in _jobs:
            shipment = Shipment(packed)
            try:
                shipment.check_packages()
                _jobs[key] = shipment.unpack()
            except CodeMismatch as mismatch:
                raise InputError(explain_mismatch(mismatch)) from None
            for old in list(_jobs)[:-_MOST_JOBS]:
                del _jobs[old]
        job = _jobs[key]
    return pickle.dumps(job(pickle.loads(order)))
