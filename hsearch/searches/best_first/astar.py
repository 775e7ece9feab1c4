"""A* (Hart, Nilsson and Raphael, 1968), weighted A* (Pohl, 1970) and XDP (Chen and Sturtevant, 2019)."""

import math
from numbers import Integral

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.plugins.plugin import between, spell
from hsearch.searches.best_first.astar_batched import astar_batches
from hsearch.searches.best_first.orderings import CostAlone, DownwardParabola, Ordering, Weighting
from hsearch.searches.best_first.waiting import Waiting
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Frontier, Reached, Space
from hsearch.support.errors import InputError, quote


def astar(space: Space, reached: Reached, frontier: Frontier, ordering: Ordering) -> int:
    if reached.size() == 0:
        frontier.push(reached.add_root(space), ordering.priority(0, space.h(space.root())))
    while space.goes_on():
        if frontier.is_empty():
            return EXHAUSTED
        space.prove(ordering.bound(frontier.least()))
        node_id = frontier.pop()
        if reached.is_closed(node_id):
            continue  # it was queued again with a lower g, and has been expanded
        node = reached.close(node_id, space)
        if space.is_goal(node):
            return reached.found(node_id)
        for child in space.children(node):
            if (improved := reached.improve(child, node_id)) != NOWHERE:
                frontier.push(improved, ordering.priority(child.g, space.estimate(node, child)))
    return PAUSED


def best_first(
    space: Space, frontier: Frontier, ordering: Ordering, optimal: bool = False, batch: int | None = None
) -> None:
    run, reached = space.run, Reached(space)
    kernel, extra = (astar, ()) if batch is None else (astar_batches, (Waiting(space, batch),))
    if run.finish(kernel, space, reached, frontier, ordering, *extra) == FOUND:
        run.offer(reached.solution(), optimal)
    else:
        run.prove(math.inf)


@attrs.frozen
class AStar(Search):
    """A*: expands the state with the least g + weight * h, the newest among equals.

    It reopens a state that it reaches more cheaply, so it is optimal with any admissible heuristic.
    With a weight above 1 it is faster, and the cost is at most `weight` times the optimum.
    priority: "xdp" keeps that bound with another order, which is careful near the start and greedy near the goal.
    batch: expand up to so many states, then estimate their children together, for a batch heuristic.
    """

    name = "astar"
    takes_goal_tests = True
    weight: float = attrs.field(default=1, validator=between(0, 1000))
    priority: str | None = attrs.field(default=None, kw_only=True)
    batch: int | None = attrs.field(default=None, kw_only=True, validator=between(1, 10**7))

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if isinstance(self.batch, bool) or not isinstance(self.batch, Integral | None):
            raise InputError(f"batch must be a whole number, not {quote(self.batch)}")
        if self.priority not in (None, "xdp"):
            raise InputError(f'priority must be "xdp", or be left out, not {quote(self.priority)}')
        if self.priority and self.weight < 1:
            raise InputError(f'the priority "xdp" needs a weight of 1 or more, not {spell(self.weight)}')

    @property
    def optimal(self) -> bool:
        return self.weight <= 1

    @property
    def takes_batches(self) -> bool:
        return self.batch is not None

    def run(self, run: Run) -> None:
        space = Space(run)
        if self.priority == "xdp":
            best_first(
                space, Frontier(space, integer_valued=False), DownwardParabola(run, self.weight), batch=self.batch
            )
        else:
            ordering = Weighting(run, self.weight) if self.weight else CostAlone(run)
            best_first(space, Frontier(space), ordering, batch=self.batch)
