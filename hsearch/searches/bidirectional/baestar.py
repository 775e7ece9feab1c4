"""BAE* (Sadhukhan, 2013).

A state's priority is its f plus an error: its g, less the other side's estimate of that same distance.

The stopping rule: take the open states u and v on an optimal path of cost C, as in `meeting`. Their priorities add up
to 2 g(u) + 2 g(v), plus the difference between u and v in each of the two heuristics. If those are consistent, neither
difference exceeds the distance from u to v, so the sum is at most 2 C. The mean of the two sides' least priorities is
therefore a lower bound, and the search stops when that reaches the cost of the best meeting.
"""

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import CONSISTENT, TWO_WAYS, Search
from hsearch.model.types import NodeId
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, NOWHERE, PAUSED, Record


class Turn(Record):
    """The side that expands next, which must be remembered from one slice to the next."""

    direction: int


def baestar(sides: tuple[Side, Side], meeting: Meeting, turn: Turn) -> int:
    for side in sides:
        side.begin()
    while True:
        ours, theirs = sides[turn.direction], sides[1 - turn.direction]
        if not ours.space.goes_on():
            return PAUSED
        if ours.frontier.is_empty() or theirs.frontier.is_empty():
            return EXHAUSTED
        bound = (ours.frontier.least() + theirs.frontier.least()) / (2 * ours.space.scale)
        if meeting.settles(bound, ours.space):
            return EXHAUSTED
        ours.space.prove(bound)
        node_id = ours.frontier.pop()
        if not ours.reached.is_closed(node_id):
            _expand(ours, node_id, theirs, meeting)
            turn.direction = theirs.direction


def _expand(ours: Side, node_id: NodeId, theirs: Side, meeting: Meeting) -> None:
    node, scale = ours.close(node_id, theirs), ours.space.scale
    as_they_see_it = theirs.space.node(node.state, node.g, node.back)
    for child in ours.space.children(node):
        f = ours.f(node, child)
        if f < scale * meeting.cost() and (improved := ours.reached.improve(child, node_id)) != NOWHERE:
            error = scale * child.g - theirs.space.estimate(as_they_see_it, child)
            ours.frontier.push(improved, f + error)
            meeting.look(ours, node_id, child, theirs)


@attrs.frozen
class BAEStar(Search):
    """Bidirectional A* with error: the optimal counterpart to bastar.

    The two sides alternate. Each orders its states by g + h, plus the amount by which the other side's heuristic falls
    short of g. It goes on after the first meeting, until it has proved its solution optimal. It needs a consistent
    heuristic, one goal state, and moves that can be followed backward.
    """

    name = "baestar"
    needs = (TWO_WAYS, CONSISTENT)
    optimal = True

    def run(self, run: Run) -> None:
        Meeting().drive(baestar, (Side(run, FORWARD), Side(run, BACKWARD)), Turn.new())
