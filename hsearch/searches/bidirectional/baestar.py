"""BAE* (Sadhukhan, 2013)."""

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import CONSISTENT, TWO_WAYS, Search
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, NOWHERE, PAUSED, Record


class Turn(Record):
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


def _expand(ours: Side, node_id: int, theirs: Side, meeting: Meeting) -> None:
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

    The two sides alternate. Each orders its states by g + h, plus the amount by which the other side's
    heuristic falls short of g. It goes on after the first meeting, until no cheaper path can exist.
    """

    name = "baestar"
    needs = (TWO_WAYS, CONSISTENT)
    optimal = True

    def run(self, run: Run) -> None:
        Meeting().drive(baestar, (Side(run, FORWARD), Side(run, BACKWARD)), Turn.new())
