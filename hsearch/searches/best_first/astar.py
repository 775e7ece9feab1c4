"""A* (Hart, Nilsson and Raphael, 1968), weighted A* (Pohl, 1970) and XDP (Chen and Sturtevant, 2019)."""

import math
from numbers import Integral

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.plugins.plugin import between, spell
from hsearch.searches.best_first.astar_batched import astar_batches
from hsearch.searches.best_first.orderings import CostAlone, DownwardParabola, Ordering, Weighting
from hsearch.searches.best_first.waiting import WaitingChildren
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Frontier, Reached, Space
from hsearch.support.errors import InputError, quote


def astar(space: Space, reached: Reached, frontier: Frontier, ordering: Ordering) -> int:
    """Expands states by their priority until it comes to a goal. The least priority proves a bound at each step."""
    if reached.size() == 0:
        frontier.push(reached.add_root(space), ordering.priority(0, space.h(space.root())))
    while space.goes_on():
        if frontier.is_empty():
            return EXHAUSTED
        space.prove(ordering.bound(frontier.least()))
        node_id = frontier.pop()
        if reached.is_closed(node_id):
            continue  # a stale entry: the state was queued again with a lower g, and has been expanded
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
    """Runs A*'s loop with any ordering, and hands the run its solution, or the proof that there is none.

    `optimal` says that the first solution is optimal whatever the heuristic is, as in Dijkstra's algorithm.
    """
    run, reached = space.run, Reached(space)
    kernel, extra = (astar, ()) if batch is None else (astar_batches, (WaitingChildren(space, batch),))
    if run.finish(kernel, space, reached, frontier, ordering, *extra) == FOUND:
        run.offer(reached.solution(), optimal)
    else:
        run.prove(math.inf)


@attrs.frozen
class AStar(Search):
    """A*: expands the state with the least g + weight * h, the newest among equals.

    With an admissible heuristic and a weight of at most 1, it proves its solution optimal. It reopens a state that it
    reaches more cheaply, so the heuristic need not be consistent. If it runs out of states, there is no solution.
    weight: above 1 it is faster, and with an admissible heuristic the cost is at most `weight` times the optimum.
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
            frontier = Frontier(space, integer_valued=False)
            best_first(space, frontier, DownwardParabola(run, self.weight), batch=self.batch)
        else:
            ordering = Weighting(run, self.weight) if self.weight else CostAlone(run)
            best_first(space, Frontier(space), ordering, batch=self.batch)
