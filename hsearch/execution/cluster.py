"""A Dask cluster as the crew of one search."""

import logging
import math
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import attrs

from hsearch.execution.shipping import Packer
from hsearch.execution.sources import Sources
from hsearch.support.errors import InputError, quote
from hsearch.support.stopwatch import setting_up

log = logging.getLogger("hsearch")

_CONNECT_SECONDS = 10
_TASKS_FOR_A_THREAD = 2  # so that the next has arrived when one ends
_COUNT_SECONDS = 1
_MOST_JOBS = 4

_jobs: dict[str, Callable[[Any], Any]] = {}  # on a worker, by search
_lock = threading.Lock()


def dask() -> Any:
    try:
        return import_module("distributed")
    except ImportError:
        raise InputError('a scheduler needs Dask; in the checkout, run: pip install ".[dask]"') from None


def connect(address: str) -> Any:
    distributed = dask()
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    if not client.nthreads():
        log.info("Waiting for a Dask worker to join")
    return client


@attrs.frozen
class Cluster:
    address: str = attrs.field()

    @address.validator
    def _is_text(self, _: object, address: object) -> None:
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"the scheduler must be an address such as tcp://127.0.0.1:8786, not {quote(address)}")

    @contextmanager
    def crew(self, job: Callable[[Any], Any]) -> Iterator["_Crew"]:
        with setting_up():
            parcel = Packer().pack(job)
            shipment = pickle.dumps((Sources().with_imports(parcel.needed), parcel.content))
            client = connect(self.address)
        with _quiet(), client:  # when it closes, or this process dies, the scheduler cancels its tasks
            yield _Crew(client, shipment)


class _Crew:
    """Dask itself gives the task of a lost worker to another."""

    def __init__(self, client: Any, shipment: bytes) -> None:
        self._client, self._executor, self._token = client, client.get_executor(pure=False), uuid.uuid4().hex
        # The result of a task, unlike scattered data, is made again if its worker dies.
        self._shipment = client.submit(bytes, shipment, key=f"job-{self._token}")
        self._threads, self._counted = 0, -math.inf

    def size(self) -> int:
        """How many tasks keep it busy. Workers come and go."""
        if time.monotonic() > self._counted + _COUNT_SECONDS:
            with _naming_faults():
                self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        return _TASKS_FOR_A_THREAD * max(self._threads, 1)

    def submit(self, order: Any) -> Future[Any]:
        packed = pickle.dumps(order)  # or Dask would walk through all its lists
        with _naming_faults():
            return self._executor.submit(_work, self._token, self._shipment, packed)

    def outcome(self, future: Future[Any]) -> Any:
        with _naming_faults():
            return pickle.loads(future.result())


@contextmanager
def _quiet() -> Iterator[None]:
    """The client would log a traceback for each fault that is named here."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


@contextmanager
def _naming_faults() -> Iterator[None]:
    distributed = dask()
    try:
        yield
    except distributed.KilledWorker:
        raise InputError("each Dask worker that tried one part of the search died") from None
    except (distributed.CancelledError, distributed.client.ClosedClientError, OSError):
        raise InputError(
            "the Dask scheduler went away; a search with a checkpoint resumes if you run it again"
        ) from None


def _work(token: str, shipment: bytes, order: bytes) -> bytes:
    with _lock:
        if token not in _jobs:
            digests, content = pickle.loads(shipment)
            sources = Sources()
            if unlike := " and ".join(name for name, digest in digests.items() if sources.digest(name) != digest):
                raise InputError(
                    f"a Dask worker has another version of {unlike}, or none; install the same one everywhere"
                )
            _jobs[token] = pickle.loads(content)
            for old in list(_jobs)[:-_MOST_JOBS]:
                del _jobs[old]
        job = _jobs[token]
    return pickle.dumps(job(pickle.loads(order)))
