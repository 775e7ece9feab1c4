"""The ways in which a search can end."""

from enum import StrEnum


class Status(StrEnum):
    """How a run has ended. Each is also its text, such as `"solved"`."""

    SOLVED = "solved"
    """There is a solution, even if a limit ended the search for a better one."""
    UNSOLVABLE = "unsolvable"
    """It is proven that there is no solution."""
    GAVE_UP = "gave-up"
    """The search ended without a solution, though there may be one."""
    TIME_LIMIT = "time-limit"
    NODE_LIMIT = "node-limit"
    MEMORY_LIMIT = "memory-limit"
    INTERRUPTED = "interrupted"
    """Ctrl-C ended the search."""
    CRASHED = "crashed"
    """A benchmark's worker failed."""

    def __repr__(self) -> str:
        return repr(self.value)


class Stop(Exception):
    """The exception that ends a search early, as at a limit."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class AllowanceSpent(Exception):
    """The exception that interrupts a search after `Run.allowance` states, so that its caller can go on in another
    way.
    """
