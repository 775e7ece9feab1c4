"""Counts the states at each distance, by a breadth-first search that has no goal."""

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
    """The range of node ids in the current layer that are still to be expanded."""

    first: NodeId
    end: int


def expand_layer(space: Space, reached: Reached, layer: Layer) -> int:
    """Expands the rest of a layer. Returns EXHAUSTED once `layer` is the next one, or PAUSED at a slice's end."""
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
    """The result of `explore`: `counts[d]` states are exactly d moves from the origin.

    A layer that a limit cut short is left out, so every count is exact.
    """

    domain: str
    origin: str  # "goal", or "start" where the goal is a test
    counts: list[int] = attrs.Factory(lambda: [1])
    complete: bool = False  # no state lies deeper
    status: Status | None = None  # the limit that ended it, if any but `depth` did
    reason: str | None = None
    seconds: float = 0

    def to_dict(self) -> dict[str, Any]:
        """Returns the fields, with the totals `states` and `depth`, as `--json` prints them."""
        return attrs.asdict(self) | {"states": sum(self.counts), "depth": len(self.counts) - 1}

    def __str__(self) -> str:
        states, depth = sum(self.counts), len(self.counts) - 1
        within = f"{states:,} state{'s' * (states != 1)} within {depth:,} move{'s' * (depth != 1)} of the {self.origin}"
        return f"{within}, and none beyond" if self.complete else within + (f"; {self.reason}" if self.reason else "")


@attrs.frozen
class _Counting(Search):
    """The search that fills in `layers`, to `depth` or until no state is left."""

    layers: LayerCounts
    depth: int | None

    takes_goal_tests = True
    informed = False

    def run(self, run: Run) -> None:
        counts, problem = self.layers.counts, run.problem
        del counts[1:]  # from a start in Python that was abandoned
        space = Space(run, problem.goal if self.layers.origin == "goal" else problem.start)
        reached, layer = Reached(space), Layer.new()
        while self.depth is None or len(counts) <= self.depth:
            run.finish(expand_layer, space, reached, layer)
            if layer["first"] == layer["end"]:
                self.layers.complete = True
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
    compile: str = "auto",
    domain: str | Domain | None = None,
    **options: Any,
) -> LayerCounts:
    """Counts the states at each number of moves from an instance's goal, and returns them as `LayerCounts`.

    If the goal is a test and not one state, it counts from the start. A limit or Ctrl-C returns the layers so far.

    Args:
        instance: Anything that `solve` takes.
        depth: The greatest number of moves to count. By default it goes on until no state is left.
        time_limit: The most seconds to search, not counting set-up.
        node_limit: The most states to generate.
        memory_limit: The most memory to use, in bytes or as text such as "4GB".
        progress: A function that is called a few times a second with the counts so far and the `Run`.
        interpret: Whether to run the kernels as plain Python.
        compile: "auto" or "always", as for `solve`.
        domain: The domain that reads the instance, as for `solve`.
        **options: Options of the domain, such as `goal="snail"`.
    """
    if depth is not None and (not isinstance(depth, int) or depth < 0):
        raise InputError(f"depth must be a whole number, 0 or more, not {quote(str(depth))}")
    problem = one_problem(instance, domain, options)
    layers = LayerCounts(str(problem.domain), "start" if problem.domain.has_goal_test else "goal")
    limits = Limits(time_limit, node_limit, memory_limit)
    solver = Solver(_Counting(layers, depth), "zero", False, limits, interpret, compile=compile)
    run, layers.status, layers.reason = solver.traverse(problem, progress and (lambda run: progress(layers, run)))
    layers.seconds = run.stopwatch.seconds
    return layers
