"""Finds the state and the line at which a kernel fails. Compiled code cannot tell, so the step is rerun as Python."""

from bisect import bisect_left
from collections.abc import Callable
from typing import TypeVar

from hsearch.jit.modes import Mode, running
from hsearch.support.errors import KernelError, blaming_plugins

T = TypeVar("T")


def pinpointed(step: Callable[[], T]) -> T:
    """Returns `step()`. If a kernel fails in it, runs it again interpreted, so that the error names the line."""
    try:
        with blaming_plugins():
            return step()
    except KernelError:
        with running(Mode.INTERPRETED), blaming_plugins():
            step()
        raise


def over_states(evaluate: Callable[[int, int], None], /, count: int, show: Callable[[int], str]) -> None:
    """Calls `evaluate(first, end)` on all `count` states. If it fails, the error shows the first state to fail."""

    def fails_by(last: int) -> bool:
        try:
            with blaming_plugins():
                evaluate(0, last + 1)
        except KernelError:
            return True
        return False

    if fails_by(count - 1):
        state = bisect_left(range(count - 1), True, key=fails_by)
        try:
            pinpointed(lambda: evaluate(state, state + 1))
        except KernelError as error:
            raise KernelError(f"at {show(state)}, {error}") from error
