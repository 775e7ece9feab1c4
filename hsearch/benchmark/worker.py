"""A process that solves one task at a time, so that a crash costs one row."""

import logging
import os
import pickle
import site
import subprocess
import sys
import sysconfig
import traceback
from contextlib import suppress
from fractions import Fraction
from typing import Any

import attrs
import cloudpickle
import psutil

from hsearch import probes, registry
from hsearch.benchmark.plan import Setup
from hsearch.errors import InputError, PluginError
from hsearch.interfaces.domain import Problem

log = logging.getLogger("hsearch")

_START = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from hsearch.benchmark.worker import serve
serve()
"""


def pack(setups: list[Setup]) -> bytes:
    """The setups, with the code of every plugin that is not installed, since a worker may lack our files."""
    installed = (*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib"))
    ours = [
        module
        for name, module in list(sys.modules.items())
        if (path := vars(module).get("__file__") if hasattr(module, "__dict__") else None)
        and name == module.__name__
        and not path.startswith(installed)
        and name.partition(".")[0] not in registry.installed_packages()
    ]
    for module in ours:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(setups)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"a plugin cannot be sent to a worker: {error}") from error
    finally:
        for module in ours:
            cloudpickle.unregister_pickle_by_value(module)


class Worker:
    """The parent's side. A new process takes over after a crash."""

    def __init__(self, setups: bytes, memory: int) -> None:
        self._greeting = setups, memory
        self._process: Any = None

    def solve(self, order: tuple[Any, ...]) -> dict[str, Any] | str:
        """A result's fields, or what went wrong."""
        try:
            if self._process is None:
                pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
                environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
                # In a session of its own, Ctrl-C reaches the parent alone, which then ends it.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START], **pipes, env=environment, start_new_session=True
                )
                self._send(sys.path, self._greeting)
            self._send(order)
            while isinstance(reply := pickle.load(self._process.stdout), tuple):
                log.log(reply[0], "%s", reply[1])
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
        if process := self._process:
            process.kill()
            process.wait()

    def _send(self, *messages: Any) -> None:
        for message in messages:
            pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()


def serve() -> None:
    """The child's side."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a plugin prints must not land among the replies
    parent = psutil.Process().parent()

    def reply(message: Any) -> None:
        pickle.dump(message, replies)
        replies.flush()

    def leave_if_orphaned(run: Any) -> None:
        if run.stopwatch.seconds > 0.1 and parent and psutil.Process().ppid() != parent.pid:
            os._exit(1)

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            reply((record.levelno, record.getMessage()))

    log.addHandler(Forward())
    log.setLevel(logging.INFO)
    with suppress(EOFError, BrokenPipeError):
        packed, memory = pickle.load(sys.stdin.buffer)
        setups = [Setup(domain, _within(solver, memory)) for domain, solver in pickle.loads(packed)]
        while True:
            setup, *instance = pickle.load(sys.stdin.buffer)
            domain, solver = setups[setup]
            try:
                problem = Problem(domain, *instance)
                outcome = solver.solve(problem, leave_if_orphaned).to_dict()
                reply(outcome | {"status": str(outcome["status"]), "estimate": _estimate(solver, problem)})
            except Exception as error:
                reply(traceback.format_exception_only(error)[-1].strip())
    os._exit(0)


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
