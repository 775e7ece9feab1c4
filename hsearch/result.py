"""How a search ended, and what it found."""

import html
from enum import StrEnum
from typing import Any

import attrs

from hsearch.errors import InputError
from hsearch.interfaces.domain import Problem
from hsearch.interfaces.heuristic import Heuristic
from hsearch.playback import page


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
    guide: Heuristic | None = attrs.field(default=None, repr=False)  # `heuristic` as an object
    interrupted: bool = attrs.field(default=False, repr=False)  # even if a solution was found by then

    @property
    def verdict(self) -> str:
        """How it ended, in words."""
        bound = f"lower bound {self.lower_bound or 0:,.10g}"
        if self.length is None:
            return f"{self.status}: {self.reason}" + ("" if self.lower_bound is None else f"; {bound}")
        cost = "" if self.cost == self.length else f" at cost {self.cost:,.10g}"
        proof = "proven optimal" if self.optimal else f"not proven optimal ({bound})"
        return f"solved in {self.length:,} move{'s' * (self.length != 1)}{cost}, {proof}"

    def to_html(self, *others: "Result") -> str:
        """One offline page that plays this solution, and those of any other results."""
        return page.page([result._solution() for result in (self, *others)])

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self.verdict)}</p>" if self.path is None else page.framed(self._solution())

    def _solution(self) -> page.Solution:
        if self.path is None or self.guide is None:
            raise InputError(f"there is no solution to show: {self.verdict}")
        title, caption = f"Instance {self.instance}: {self.verdict}", f"{self.search} with {self.heuristic}"
        return page.Solution(title, caption, self.problem, self.path, self.guide)

    def to_dict(self) -> dict[str, Any]:
        """The fields that `--json` prints."""
        return {name: getattr(self, name) for name in FIELDS}


FIELDS = [field.name for field in attrs.fields(Result) if field.repr]
