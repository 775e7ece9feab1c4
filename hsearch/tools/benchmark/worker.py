"""A process that solves one task at a time, so that a crash costs one row."""

import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from fractions import Fraction
from typing import Any, NoReturn

import attrs
import cloudpickle

from hsearch.engine import probes
from hsearch.execution.sources import Audit, package_of
from hsearch.jit.memo import frozen_plugins
from hsearch.model.domain import Problem
from hsearch.support.errors import InputError, PluginError
from hsearch.tools.benchmark.plan import Setup
from hsearch.tools.benchmark.provenance import Code

log = logging.getLogger("hsearch")

_START = """
import sys
sys.path[:] = sys.argv[1:]
del sys.argv[1:]
from hsearch.tools.benchmark.worker import serve
serve()
"""


class OtherCode(InputError):
    """A worker's packages are not those of the plan. The arguments name them."""

    def __str__(self) -> str:
        return f"the code of {' and '.join(self.args)} changed during the benchmark; what ended before that is saved"


def pack(setups: list[Setup]) -> bytes:
    """The setups, with the code of every plugin that is not installed, since a worker may lack our files."""
    return Code().shipment(setups)


class Worker:
    """The parent's side. A new process takes over after a crash."""

    def __init__(self, setups: bytes, memory: int) -> None:
        self._greeting = setups, memory
        self._process: Any = None
        self._killed = False

    def solve(self, order: tuple[Any, ...]) -> dict[str, Any] | str:
        """A result's fields, or what went wrong. Raises OtherCode rather than give a result of other code."""
        try:
            if self._process is None:
                self._start()
            self._send(order)
            while isinstance(reply := pickle.load(self._process.stdout), tuple):
                log.log(reply[0], "%s", reply[1])
            if isinstance(reply, list):
                raise OtherCode(*reply)
            return reply
        except (EOFError, OSError, pickle.UnpicklingError):
            process, self._process = self._process, None
            if process is None:
                raise
            with suppress(OSError), process:
                pass  # closes the pipes, and waits
            status = process.wait()
            return (
                f"the worker was killed by signal {-status}"
                if status < 0
                else f"the worker exited with status {status}"
            )

    def kill(self) -> None:
        """Ends it for good. Any thread may call this."""
        self._killed = True
        if process := self._process:
            process.kill()
            process.wait()

    def _start(self) -> None:
        # In a session (on Windows, a group) of its own, Ctrl-C reaches the parent alone, which then ends it.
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

    def _send(self, *messages: Any) -> None:
        for message in messages:
            cloudpickle.dump(message, self._process.stdin)  # a state may be of a class in the user's script
        self._process.stdin.flush()


def serve() -> None:
    """The child's side."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a plugin prints must not land among the replies
    orders = queue.SimpleQueue[Any]()
    threading.Thread(target=_listen, args=(os.dup(0), orders), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def reply(message: Any) -> None:
        pickle.dump(message, replies)
        replies.flush()

    def audit_code(error: Exception | None = None) -> None:
        """A package that fails to import is not among the loaded ones, so the error counts too."""
        absent = {package_of(error.name or "")} if isinstance(error, ImportError) else set()
        if names := audit.misloaded() or sorted(absent & audit.unlike):
            refuse(names)

    def refuse(names: list[str]) -> NoReturn:
        while True:
            reply(names)
            orders.get()

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            reply((record.levelno, record.getMessage()))

    log.addHandler(Forward())
    log.setLevel(logging.INFO)
    with suppress(BrokenPipeError), frozen_plugins(shared=True):
        shipment, memory = orders.get()
        digests, packed = pickle.loads(shipment)
        audit = Audit(digests)
        try:
            setups = [Setup(domain, _within(solver, memory)) for domain, solver in pickle.loads(packed)]
        except Exception as error:
            audit_code(error)
            if audit.unlike:
                refuse(sorted(audit.unlike))
            raise
        audit_code()
        while True:
            setup, *instance = orders.get()
            try:
                outcome: Any = _outcome(setups[setup], instance)
            except Exception as error:
                audit_code(error)
                outcome = traceback.format_exception_only(error)[-1].strip()
            audit_code()  # a search may import more as it runs
            reply(outcome)
    os._exit(0)


def _listen(pipe: int, orders: "queue.SimpleQueue[Any]") -> None:
    """The pipe closes when the parent dies, however it dies. That ends this process, whatever it is doing."""
    try:
        with os.fdopen(pipe, "rb") as messages, suppress(EOFError):
            while True:
                orders.put(pickle.load(messages))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


def _outcome(setup: Setup, instance: list[Any]) -> dict[str, Any]:
    problem = Problem(setup.domain, *instance)
    outcome = setup.solver.solve(problem).to_dict()
    return outcome | {"status": str(outcome["status"]), "estimate": _estimate(setup.solver, problem)}


def _within(solver: Any, memory: int) -> Any:
    return attrs.evolve(solver, limits=attrs.evolve(solver.limits, memory_limit=solver.limits.memory_limit or memory))


def _estimate(solver: Any, problem: Problem) -> float | None:
    try:
        value = probes.estimate(solver.heuristic, problem)
    except PluginError:
        raise
    except InputError:
        return None  # an instance too large for kernels
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else float(value)
