"""How a search ended, and what it found."""

from enum import StrEnum
from typing import Any

import attrs

from hsearch.interfaces.domain import Problem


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


@attrs.frozen(kw_only=True)
class Result:
    """The outcome for one instance. docs/results.md defines each field."""

    instance: int | str
    status: Status
    moves: list[str] | None = None
    length: int | None = None
    cost: float | None = None
    optimal: bool = False
    lower_bound: float | None = 0
    expanded: int = 0
    generated: int = 0
    stored: int | None = None
    seconds: float = 0.0
    setup_seconds: float = 0.0
    search: str
    heuristic: str
    reason: str | None = None
    problem: Problem = attrs.field(repr=False)
    path: list[int] | None = attrs.field(default=None, repr=False)  # `moves` as the domain numbers them
    interrupted: bool = attrs.field(default=False, repr=False)  # even if a solution was found by then

    def to_dict(self) -> dict[str, Any]:
        """The fields that `--json` prints."""
        return {name: getattr(self, name) for name in FIELDS}


FIELDS = [field.name for field in attrs.fields(Result) if field.repr]
