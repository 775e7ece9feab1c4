"""`Result`, which says how a search ended and what it found."""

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
    """The outcome of solving one instance. The fields up to `compiled` are those that `--json` prints."""

    instance: int | str
    """Its id in the suite or file, or else its position from 1."""
    status: Status
    """How the run ended."""
    moves: list[Any] | None = None
    """The solution as the domain writes it; None without one, as are `length` and `cost`."""
    length: int | None = None
    """The number of moves."""
    cost: float | None = None
    """What the moves cost, by a replay."""
    optimal: bool = False
    """Whether it is proven that no solution costs less."""
    lower_bound: float | None = 0
    """A proven lower bound on the optimal cost; None if there is no solution at all."""
    expanded: int = 0
    """How many states had their successors produced."""
    generated: int = 0
    """How many successors were produced, duplicates included. The start and the move straight back do not count."""
    stored: int | None = None
    """How many distinct states were held; None for a search that holds none."""
    seconds: float = 0.0
    """The time of the search, with its allocations and the replay of its solution."""
    setup_seconds: float = 0.0
    """The time spent on compiling, on building or loading tables, and on a start in Python that was abandoned."""
    search: str
    """The full expression of the search that ran."""
    heuristic: str
    """The full expression of the heuristic that ran."""
    reason: str | None = None
    """Why there is no solution, what stopped the search, or why a claim was dropped."""
    compiled: bool = False
    """Whether `seconds` is the time of compiled code. Like the times, it may differ between runs."""
    problem: Problem = attrs.field(repr=False)
    """The problem that was solved."""
    path: list[int] | None = attrs.field(default=None, repr=False)
    """`moves`, as the domain numbers them."""
    guide: Heuristic | None = attrs.field(default=None, repr=False)
    """`heuristic`, as an object."""
    interrupted: bool = attrs.field(default=False, repr=False)
    """Whether Ctrl-C ended the run, even if it had found a solution by then."""
    interpreted: bool = attrs.field(default=False, repr=False)
    """Whether the run was not allowed to compile. Showing its states then compiles nothing either."""
    trace: list[Expansion] | None = attrs.field(default=None, repr=False)
    """The first expansions, if they were asked for."""
    traced_states: list[Any] | None = attrs.field(default=None, repr=False)
    """The states of those expansions, in the domain's own form."""

    @property
    def states(self) -> list[Any] | None:
        """The states along the solution, start and goal included."""
        if self.path is None:
            return None
        with frozen_plugins(), interpreting_if(self.interpreted):
            return [self.problem.domain.present_state(rest.start) for _, rest in along(self.problem, self.path)]

    @property
    def verdict(self) -> str:
        """How the run ended, in words."""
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
