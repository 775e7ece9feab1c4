"""How a search ended, and what it found."""

import html
from typing import Any

import attrs

from hsearch.engine.probes import along
from hsearch.engine.status import Status
from hsearch.engine.trace import Expansion
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import interpreting_if
from hsearch.model.domain import Problem
from hsearch.model.heuristic import Heuristic
from hsearch.playback import page
from hsearch.support.json_values import as_json


@attrs.frozen(kw_only=True)
class Result:
    """The outcome for one instance. docs/results.md defines each field."""

    instance: int | str
    status: Status
    moves: list[Any] | None = None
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
    interpreted: bool = attrs.field(default=False, repr=False)  # then showing it compiles nothing either
    trace: list[Expansion] | None = attrs.field(default=None, repr=False)  # the first expansions, if asked for
    traced_states: list[Any] | None = attrs.field(default=None, repr=False)  # their states, in the domain's own form

    @property
    def states(self) -> list[Any] | None:
        """The states along the solution, start and goal included."""
        if self.path is None:
            return None
        with frozen_plugins(), interpreting_if(self.interpreted):
            return [self.problem.domain.present_state(rest.start) for _, rest in along(self.problem, self.path)]

    @property
    def verdict(self) -> str:
        """How it ended, in words."""
        bound = f"lower bound {float(self.lower_bound or 0):,.10g}"
        if self.length is None:
            return f"{self.status}: {self.reason}" + ("" if self.lower_bound is None else f"; {bound}")
        cost = "" if self.cost == self.length else f" at cost {float(self.cost or 0):,.10g}"
        proof = "proven optimal" if self.optimal else f"not proven optimal ({bound})"
        return f"solved in {self.length:,} move{'s' * (self.length != 1)}{cost}, {proof}"

    def to_html(self, *others: "Result") -> str:
        """One offline page that plays this solution and its traced search, and those of any other results."""
        return page.of_results([self, *others])

    def _repr_html_(self) -> str:
        return page.framed(page.solution_of(self)) if page.can_show(self) else f"<p>{html.escape(self.verdict)}</p>"

    def to_dict(self) -> dict[str, Any]:
        """The fields that `--json` prints."""
        fields = {name: getattr(self, name) for name in FIELDS}
        fields |= {name: as_json(fields[name]) for name in ("moves", "cost", "lower_bound")}
        return fields if self.trace is None else fields | {"trace": as_json(self.trace)}


FIELDS = [field.name for field in attrs.fields(Result) if field.repr]
