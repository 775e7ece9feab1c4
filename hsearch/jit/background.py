"""Fills the disk cache on another core, while this process goes on in Python.

numba compiles under the GIL, so a thread would gain nothing. A forked process has every plugin without pickling it.
"""

import logging
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from hsearch.support.system import cores


def can_fork() -> bool:
    """Whether there is a second core, and forking is safe: on Linux, where no other thread can hold a lock."""
    return sys.platform == "linux" and hasattr(os, "fork") and threading.active_count() == 1 and cores() > 1


class Background:
    """A silent copy of this process that does some work only for what it leaves in the cache. It never outlives us."""

    def __init__(self, work: Callable[[], object]) -> None:
        theirs, self._ours = os.pipe()
        try:
            self._pid = os.fork()
        except OSError:  # no room for another process
            self._pid = 0
        else:
            if not self._pid:
                os.close(self._ours)
                _work_and_exit(work, theirs)
        os.close(theirs)
        self.has_succeeded = False  # whether `is_running` has seen the work end without an exception

    def is_running(self) -> bool:
        if self._pid:
            try:
                pid, status = os.waitpid(self._pid, os.WNOHANG)
            except ChildProcessError:  # the program ignores SIGCHLD, so the system has disposed of it
                pid, status = self._pid, 0
            if pid:
                self._pid, self.has_succeeded = 0, status == 0
        return bool(self._pid)

    def close(self) -> None:
        """Ends the process. An entry of the cache is complete or absent, so that is safe at any moment."""
        os.close(self._ours)
        if self._pid:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self._pid, signal.SIGKILL)
                os.waitpid(self._pid, 0)


def _work_and_exit(work: Callable[[], object], pipe: int) -> NoReturn:
    def exit_with_parent() -> None:
        os.read(pipe, 1)  # which returns when the other end is closed, even by the parent being killed
        os._exit(1)

    try:
        threading.Thread(target=exit_with_parent, daemon=True).start()
        logging.disable()
        for stream in range(3):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        work()
        os._exit(0)
    finally:
        os._exit(1)
