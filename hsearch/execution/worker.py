"""A child process that runs one order at a time, so that a crash costs only that order.

Parent and child exchange pickles over the child's standard input and output. The parent sends the job, and then an
order at a time. For each order the child sends any number of log lines, and then one reply: the result, a `Failure`,
or a `CodeMismatch`.
"""

import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import cloudpickle

from hsearch.execution.shipping import CodeMismatch, Shipment
from hsearch.jit.memo import frozen_plugins
from hsearch.support.notices import DETAIL

log = logging.getLogger("hsearch")

_START = """
import sys
sys.path[:] = sys.argv[1:]
del sys.argv[1:]
from hsearch.execution.worker import serve
serve()
"""


class WorkItem(Protocol):
    """One piece of work for a pool. The item stays with the caller, and only its order is sent."""

    def order(self) -> object: ...


Item = TypeVar("Item", bound=WorkItem)
Reply = TypeVar("Reply")


class Job(NamedTuple, Generic[Reply]):
    """What a worker process needs before its first order."""

    start: Callable[[Any, int], Callable[[Any], Reply]]
    """Takes the shipped value and the bytes that the process may use, and returns the function that runs an order.

    It is pickled by name, so it must be at the top level of one of hsearch's modules.
    """
    shipment: bytes
    """What `shipping.ship` returned."""


class Failure(NamedTuple):
    """The reply to an order that raised an exception, or that ended its process."""

    reason: str


class _LogLine(NamedTuple):
    level: int
    text: str


class WorkerProcess(Generic[Reply]):
    """The parent's handle on a child. The child starts with the first order, and a new one takes over after a crash."""

    def __init__(self, job: Job[Reply], memory: int) -> None:
        self._greeting = pickle.dumps(job.start), job.shipment, memory
        self._process: Any = None
        self._killed = False

    def run(self, order: object) -> Reply | Failure:
        """Runs an order and waits for its reply. Raises CodeMismatch rather than return a result of other code."""
        try:
            if self._process is None:
                self._start()
            self._send(order)
            while isinstance(reply := pickle.load(self._process.stdout), _LogLine):
                log.log(reply.level, "%s", reply.text)
        except (EOFError, OSError, pickle.UnpicklingError):
            process, self._process = self._process, None
            if process is None:
                raise
            with suppress(OSError), process:
                pass  # closes the pipes, and waits
            if (status := process.wait()) < 0:
                return Failure(f"the worker was killed by signal {-status}")
            return Failure(f"the worker exited with status {status}")
        if isinstance(reply, CodeMismatch):
            raise reply
        return reply

    def kill(self) -> None:
        """Ends the child for good. Any thread may call this."""
        self._killed = True
        if process := self._process:
            process.kill()
            process.wait()

    def _start(self) -> None:
        # The child has a session (on Windows, a group) of its own, so Ctrl-C reaches only the parent, which ends it.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *(entry for entry in sys.path if isinstance(entry, str))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        if self._killed:
            self.kill()
        self._send(self._greeting)

    def _send(self, message: object) -> None:
        cloudpickle.dump(message, self._process.stdin)  # an order may hold an instance of a class in the user's script
        self._process.stdin.flush()


def serve() -> None:
    """Answers orders until the parent goes away. This is the child's main function."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a plugin prints must not land among the replies
    orders = queue.SimpleQueue[Any]()
    threading.Thread(target=_listen, args=(os.dup(0), orders), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send(_LogLine(record.levelno, record.getMessage()))

    log.addHandler(Forward())
    log.setLevel(DETAIL)
    with suppress(BrokenPipeError), frozen_plugins(shared=True):
        pickled_start, packed, memory = orders.get()
        start, shipment = pickle.loads(pickled_start), Shipment(packed)
        try:
            run_order = start(shipment.unpack(), memory)
            while True:
                send(_reply(run_order, orders.get(), shipment))
        except CodeMismatch as mismatch:
            while True:  # to exit would look like a crash, and the parent would start another child
                send(mismatch)
                orders.get()
    os._exit(0)


def _reply(run_order: Callable[[object], Reply], order: object, shipment: Shipment) -> Reply | Failure:
    try:
        reply = run_order(order)
    except Exception as error:
        shipment.check_imports(error)
        return Failure(traceback.format_exception_only(error)[-1].strip())
    shipment.check_imports()  # a plugin may import more as it runs
    return reply


def _listen(pipe: int, orders: "queue.SimpleQueue[Any]") -> None:
    """Queues the parent's messages, and ends this process when the pipe closes, as it does however the parent dies."""
    try:
        with os.fdopen(pipe, "rb") as messages, suppress(EOFError):
            while True:
                orders.put(pickle.load(messages))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)
