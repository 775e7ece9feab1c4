"""The ways in which a search can end."""

from enum import StrEnum


class Status(StrEnum):
    SOLVED = "solved"
    UNSOLVABLE = "unsolvable"
    GAVE_UP = "gave-up"
    TIME_LIMIT = "time-limit"
    NODE_LIMIT = "node-limit"
    MEMORY_LIMIT = "memory-limit"
    INTERRUPTED = "interrupted"
    CRASHED = "crashed"

    def __repr__(self) -> str:
        return repr(self.value)


class Stop(Exception):
    """Ends a search at a limit."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class AllowanceSpent(Exception):
    """Raised through a search that has generated `Run.allowance` states, by whoever means to go on another way."""
