"""Focal search, or A*-epsilon (Pearl and Kim, 1982)."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.types import Cost, NodeId
from hsearch.plugins.plugin import between
from hsearch.structures import (
    EXHAUSTED,
    FOUND,
    NOWHERE,
    PAUSED,
    Frontier,
    GrowableArray,
    Reached,
    Record,
    Space,
    Structure,
)


class _Floor(Record):
    f: Cost  # the highest that the least f has been; with an inconsistent heuristic the least f can fall again


class FocalList(Structure):
    """The open states. Those whose f is at most `weight` times the least f are in focus, and may be expanded."""

    by_f: Frontier  # every open state
    waiting: Frontier  # the states that are out of focus, by f
    in_focus: Frontier  # the others, by h
    estimates: GrowableArray  # the h of each waiting state, by node id
    floor: _Floor
    weight: float

    def __init__(self, space: Space, weight: float) -> None:
        self.by_f, self.waiting, self.in_focus = Frontier(space), Frontier(space), Frontier(space)
        self.estimates, self.floor, self.weight = GrowableArray(space.run), _Floor.new(), float(weight)

    def push(self, node_id: NodeId, g: Cost, h: Cost, /) -> None:
        """Queues a state. Both `g` and `h` are times the heuristic's scale."""
        f = g + max(h, 0)
        self.by_f.push(node_id, f)
        if f <= self.weight * self.floor.f:
            self.in_focus.push(node_id, h)
        else:
            self.waiting.push(node_id, f)
            self.estimates.put(node_id, float(h))

    def is_behind(self) -> bool:
        """Whether the least f has risen so far that a waiting state now belongs in focus."""
        return not self.waiting.is_empty() and self.waiting.least() <= self.weight * self.floor.f


def focal(space: Space, reached: Reached, lists: FocalList) -> int:
    if reached.size() == 0:
        lists.push(reached.add_root(space), 0, space.h(space.root()))
    while space.goes_on() and lists.estimates.fits(reached.size() + space.branching, 0.0):
        while not lists.by_f.is_empty() and reached.is_closed(lists.by_f.first()):
            lists.by_f.pop()
        if lists.by_f.is_empty():
            return EXHAUSTED
        lists.floor.f = max(lists.floor.f, lists.by_f.least())
        space.prove(lists.floor.f / space.scale)
        if lists.is_behind():
            node_id = lists.waiting.pop()
            lists.in_focus.push(node_id, lists.estimates.get(node_id, 0.0))
        elif not reached.is_closed(node_id := lists.in_focus.pop()):
            node = reached.close(node_id, space)
            if space.is_goal(node):
                return reached.found(node_id)
            for child in space.children(node):
                if (improved := reached.improve(child, node_id)) != NOWHERE:
                    lists.push(improved, space.scale * child.g, space.estimate(node, child))
    return PAUSED


@attrs.frozen
class Focal(Search):
    """Focal search: of the states whose g + h is within `weight` times the least, expands the one with the least h.

    With an admissible heuristic, the least g + h is a lower bound, and the solution costs at most `weight` times that.
    It reopens states, so the heuristic need not be consistent.
    """

    name = "focal"
    takes_goal_tests = True
    weight: float = attrs.field(default=1.5, validator=between(1, 1000))

    @property
    def optimal(self) -> bool:
        return self.weight == 1

    def run(self, run: Run) -> None:
        space = Space(run)
        reached = Reached(space)
        if run.finish(focal, space, reached, FocalList(space, self.weight)) == FOUND:
            run.offer(reached.solution())
        else:
            run.prove(math.inf)
