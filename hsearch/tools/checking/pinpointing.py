"""Finds the line at which a kernel fails. Compiled code cannot tell, so the step that failed is interpreted."""

from bisect import bisect_left
from collections.abc import Callable
from typing import TypeVar

from hsearch.jit.modes import Mode, running
from hsearch.support.errors import KernelError, blaming_plugins

T = TypeVar("T")


def pinpointed(step: Callable[[], T]) -> T:
    try:
        with blaming_plugins():
            return step()
    except KernelError:
        with running(Mode.INTERPRETED), blaming_plugins():
            step()
        raise


def over_states(survey: Callable[[int, int], None], count: int, show: Callable[[int], str]) -> None:
    """Calls `survey(first, end)` for all states. If it fails, the error has the first state at which it does."""

    def fails_by(last: int) -> bool:
        try:
            with blaming_plugins():
                survey(0, last + 1)
        except KernelError:
            return True
        return False

    if fails_by(count - 1):
        state = bisect_left(range(count - 1), True, key=fails_by)
        try:
            pinpointed(lambda: survey(state, state + 1))
        except KernelError as error:
            raise KernelError(f"at {show(state)}, {error}") from error
