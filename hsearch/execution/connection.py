"""The connection to a Dask scheduler, and the messages for what can go wrong with it."""

import logging
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

from hsearch.execution.shipping import CodeMismatch
from hsearch.support.errors import InputError

log = logging.getLogger("hsearch")

_CONNECT_SECONDS = 10


class WorkersDied(InputError):
    """Dask has given up on a task, because every worker that tried it died."""


def import_dask() -> ModuleType:
    """Returns the module `distributed`. It is an optional extra, so its absence raises InputError."""
    try:
        return import_module("distributed")
    except ImportError:
        raise InputError('a scheduler needs Dask; in the checkout, run: pip install ".[dask]"') from None


def connect(address: str) -> Any:
    """Returns a `distributed.Client` for the scheduler at `address`, or raises InputError."""
    distributed = import_dask()
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    if not client.nthreads():
        log.info("Waiting for a Dask worker to join")
    return client


class Connection:
    """A Dask client, with one shipment that its tasks share. Use it in a `with` block.

    When the block ends, or this process dies, the scheduler cancels the client's tasks. Two phrases complete the
    messages of `naming_faults`: `task_name` says what one task is, and `advice` says how to go on after a fault.
    """

    def __init__(self, address: str, shipment: bytes, *, task_name: str, advice: str) -> None:
        self.client, self._task_name, self._advice = connect(address), task_name, advice
        self.key = f"shipment-{uuid.uuid4().hex}"  # of the task that holds the shipment; workers know us by it
        # The result of a task, unlike scattered data, is made again if its worker dies.
        self.shipment = self.client.submit(bytes, shipment, key=self.key)

    def __enter__(self) -> "Connection":
        # The client would log a traceback for each fault that `naming_faults` reports in one line.
        self._logger = logging.getLogger("distributed.client")
        self._was_disabled, self._logger.disabled = self._logger.disabled, True
        self.client.__enter__()
        return self

    def __exit__(self, *error: object) -> None:
        try:
            self.client.__exit__(*error)
        finally:
            self._logger.disabled = self._was_disabled

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        """Turns the exceptions by which Dask reports lost workers or a lost scheduler into an InputError."""
        distributed = import_dask()
        try:
            yield
        except distributed.KilledWorker:
            raise WorkersDied(f"each Dask worker that tried {self._task_name} died") from None
        except (distributed.CancelledError, distributed.client.ClosedClientError, OSError):
            raise InputError(f"the Dask scheduler went away; {self._advice}") from None


def explain_mismatch(mismatch: CodeMismatch) -> str:
    """Returns the message for a Dask worker whose packages differ from ours."""
    return f"a Dask worker has another version of {mismatch}, or none; install the same one everywhere"
