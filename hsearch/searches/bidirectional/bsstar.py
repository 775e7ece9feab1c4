"""BS* (Kwa, 1989).

The stopping rule is that of `bhpa`: the larger of the two sides' least f must reach the cost of the best meeting. With
a consistent heuristic, a closed state has its optimal g. So once both sides have closed a state, the best path through
it is known, and neither side needs to search beyond it. That is why nipping and pruning lose no solution.
"""

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import CONSISTENT, TWO_WAYS, Search
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, NOWHERE, PAUSED, Frontier

_PRUNED = 2  # the mark of a dropped state; CLOSED would tell the other side that its g is optimal


def bsstar(sides: tuple[Side, Side], meeting: Meeting, to_prune: Frontier) -> int:
    """Runs BS*. `to_prune` holds the node ids whose open descendants are yet to be dropped.

    The priority of each is the direction of its side. They are queued so that the kernel can pause while it prunes.
    """
    forward, backward = sides
    forward.begin()
    backward.begin()
    while forward.space.goes_on():
        if not to_prune.is_empty():
            _prune(sides[int(to_prune.least())], to_prune)
            continue
        if not (forward.has_open(forward.frontier) and backward.has_open(backward.frontier)):
            return EXHAUSTED
        least_f = max(forward.frontier.least(), backward.frontier.least())
        if meeting.ends_at(least_f / forward.space.scale, forward.space):
            return EXHAUSTED  # trimming would leave that side nothing
        direction = FORWARD if forward.frontier.size() <= backward.frontier.size() else BACKWARD
        _expand(sides[direction], sides[1 - direction], meeting, to_prune)
    return PAUSED


def _expand(ours: Side, theirs: Side, meeting: Meeting, to_prune: Frontier) -> None:
    node_id = ours.frontier.pop()
    node = ours.close(node_id, theirs)
    if (met := theirs.reached.find(ours.reached.key(node_id))) >= 0 and theirs.reached.is_closed(met):
        return to_prune.push(met, theirs.direction)  # nipping: the best path through it is known
    for child in ours.space.children(node):
        if (f := ours.f(node, child)) >= ours.space.scale * meeting.cost():
            continue  # screening
        if (improved := meeting.improve(ours, node_id, child, theirs)) != NOWHERE:
            ours.frontier.push(improved, f)


def _prune(side: Side, to_prune: Frontier) -> None:
    """Takes one state from `to_prune`. An open one is dropped, and a closed one has its children queued in turn."""
    node_id, space, reached = to_prune.pop(), side.space, side.reached
    if not reached.is_closed(node_id):
        return reached.set_mark(node_id, _PRUNED)
    node = reached.close(node_id, space)
    for move in range(space.move_count(node)):
        if space.allows(node, move) and (child := reached.find(space.child(node, move).key)) >= 0:
            link = reached.entry(child)
            if link.parent == node_id and link.move == move:
                to_prune.push(child, side.direction)


@attrs.frozen
class BSStar(Search):
    """Kwa's BS* (1989): bhpa, with sides that do not pass through each other.

    A state that the other side has expanded is not expanded again (nipping), and its open descendants there are dropped
    (pruning). Once a path is known, a state whose f reaches its cost is neither stored (screening) nor expanded
    (trimming). A dropped state counts toward the length of its queue until it comes to the front. It proves its
    solution optimal. It needs a consistent heuristic, one goal state, and moves that can be followed backward.
    """

    name = "bsstar"
    needs = (TWO_WAYS, CONSISTENT)
    optimal = True

    def run(self, run: Run) -> None:
        sides = Side(run, FORWARD), Side(run, BACKWARD)
        Meeting().drive(bsstar, sides, Frontier(sides[FORWARD].space, integer_valued=True))
