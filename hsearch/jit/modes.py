"""The ways to run a kernel, and which of them is in force. The choice is a context variable, so threads can differ."""

import os
import sys
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from enum import IntEnum


class Mode(IntEnum):
    """A way to run kernels. With NUMBA_DISABLE_JIT set, INTERPRETED replaces the two compiled ones."""

    COMPILED = 0
    CHECKED = 1  # compiled, with every index and packed field checked
    INTERPRETED = 2  # as Python with the arithmetic of compiled code, and with the same checks
    PLAIN = 3  # as Python, unchanged, for a problem whose states are any Python values


def is_jit_disabled() -> bool:
    """Whether NUMBA_DISABLE_JIT is set. numba is asked only if it is imported already."""
    if config := getattr(sys.modules.get("numba"), "config", None):
        return bool(config.DISABLE_JIT)
    return _IS_DISABLED_BY_VARIABLE


_IS_DISABLED_BY_VARIABLE = os.environ.get("NUMBA_DISABLE_JIT", "").strip().lstrip("0").isdigit()

_mode = ContextVar("mode", default=Mode.INTERPRETED if is_jit_disabled() else Mode.COMPILED)

mode = _mode.get  # `mode()` returns the current one


def interpreting() -> bool:
    """Whether kernels now run as Python, either interpreted or plain."""
    return mode() >= Mode.INTERPRETED


def interpreting_if(wanted: bool) -> AbstractContextManager[None]:
    """A context in which kernels are interpreted if `wanted`. Otherwise the mode stays as it is."""
    return running(Mode.INTERPRETED) if wanted else nullcontext()


class running:
    """A context in which kernels are made for this mode."""

    def __init__(self, chosen: Mode) -> None:
        self._chosen = max(chosen, Mode.INTERPRETED) if is_jit_disabled() else chosen

    def __enter__(self) -> None:
        self._token = _mode.set(self._chosen)

    def __exit__(self, *_: object) -> None:
        _mode.reset(self._token)
