"""Breadth-first search with no goal, a layer at a time."""

from collections.abc import Callable
from typing import Any

import attrs

from hsearch.api import one_problem
from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.engine.status import Status
from hsearch.model.domain import Domain
from hsearch.model.types import NodeId
from hsearch.solving.solver import Solver
from hsearch.structures import EXHAUSTED, PAUSED, Reached, Record, Space
from hsearch.support.errors import InputError, quote


class Layer(Record):
    """The places that are still to be expanded."""

    first: NodeId
    end: int


def expand_layer(space: Space, reached: Reached, layer: Layer) -> int:
    if reached.size() == 0:
        layer.end = reached.add_root(space) + 1
    while layer.first < layer.end:
        if not space.goes_on():
            return PAUSED
        for child in space.children(reached.close(layer.first, space)):
            reached.discover(child, layer.first)
        layer.first = NodeId(layer.first + 1)
    layer.end = reached.size()
    return EXHAUSTED


@attrs.define
class LayerCounts:
    """`counts[d]` states are d moves from the origin. Each count is whole, even if a limit ended the next."""

    domain: str
    origin: str  # "goal", or "start" where the goal is a test
    counts: list[int] = attrs.Factory(lambda: [1])
    complete: bool = False  # no state lies deeper
    status: Status | None = None  # the limit that ended it, if any but `depth` did
    reason: str | None = None
    seconds: float = 0

    def to_dict(self) -> dict[str, Any]:
        return attrs.asdict(self) | {"states": sum(self.counts), "depth": len(self.counts) - 1}

    def __str__(self) -> str:
        states, depth = sum(self.counts), len(self.counts) - 1
        within = f"{states:,} state{'s' * (states != 1)} within {depth:,} move{'s' * (depth != 1)} of the {self.origin}"
        return f"{within}, and none beyond" if self.complete else within + (f"; {self.reason}" if self.reason else "")


@attrs.frozen
class _Counting(Search):
    census: LayerCounts
    depth: int | None

    takes_goal_tests = True
    informed = False

    def run(self, run: Run) -> None:
        counts, problem = self.census.counts, run.problem
        space = Space(run, problem.goal if self.census.origin == "goal" else problem.start)
        reached, layer = Reached(space), Layer.new()
        while self.depth is None or len(counts) <= self.depth:
            run.finish(expand_layer, space, reached, layer)
            if layer["first"] == layer["end"]:
                self.census.complete = True
                return
            counts.append(int(layer["end"] - layer["first"]))


def explore(
    instance: Any,
    *,
    depth: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | str | None = None,
    progress: Callable[[LayerCounts, Run], None] | None = None,
    interpret: bool = False,
    domain: str | Domain | None = None,
    **options: Any,
) -> LayerCounts:
    """Counts the states at each number of moves from the instance's goal, or from its start if the goal is a test."""
    if depth is not None and (not isinstance(depth, int) or depth < 0):
        raise InputError(f"depth must be a whole number, 0 or more, not {quote(str(depth))}")
    problem = one_problem(instance, domain, options)
    census = LayerCounts(str(problem.domain), "start" if problem.domain.has_goal_test else "goal")
    solver = Solver(_Counting(census, depth), "zero", False, Limits(time_limit, node_limit, memory_limit), interpret)
    run, census.status, census.reason = solver.survey(problem, progress and (lambda run: progress(census, run)))
    census.seconds = run.stopwatch.seconds
    return census
