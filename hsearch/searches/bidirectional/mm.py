"""MM, the search that meets in the middle (Holte, Felner, Sharon and Sturtevant, 2016).

The stopping rule uses all three bounds in `meeting`, and a fourth. Of the open states u and v on an optimal path of
cost C, one has a g of at most C / 2, and so a priority max(f, 2g) of at most C. The least priority of either side is
therefore a lower bound too. The search stops when the largest of the four reaches the cost of the best meeting.
"""

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import TWO_WAYS, Search
from hsearch.model.types import Cost, NodeId
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, PAUSED, Frontier


class MMSide(Side):
    """A side that has each open state in three queues, by priority, by f and by g, since MM needs the least of each."""

    by_f: Frontier
    by_g: Frontier

    def __init__(self, run: Run, direction: int) -> None:
        super().__init__(run, direction)
        self.by_f, self.by_g = Frontier(self.space), Frontier(self.space)

    def push(self, node_id: NodeId, g: Cost, f: Cost, /) -> None:
        self.frontier.push(node_id, max(f, 2 * self.space.scale * g))
        self.by_f.push(node_id, f)
        self.by_g.push(node_id, g)

    def is_alive(self) -> bool:
        """Whether the side has an open state. If so, the first entry of each queue is now an open one."""
        return self.has_open(self.frontier) and self.has_open(self.by_f) and self.has_open(self.by_g)


def mm(sides: tuple[MMSide, MMSide], meeting: Meeting) -> int:
    for side in sides:
        if side.reached.size() == 0:
            side.push(side.reached.add_root(side.space), 0, side.space.h(side.space.root()))
    forward, backward = sides
    while forward.space.goes_on():
        if not (forward.is_alive() and backward.is_alive()):
            return EXHAUSTED
        direction = FORWARD if forward.frontier.least() <= backward.frontier.least() else BACKWARD
        priority = min(forward.frontier.least(), backward.frontier.least())
        by_estimates = max(priority, forward.by_f.least(), backward.by_f.least()) / forward.space.scale
        by_costs = forward.by_g.least() + backward.by_g.least() + forward.gap()
        if meeting.ends_at(max(by_estimates, by_costs), forward.space):
            return EXHAUSTED
        meeting.expand(sides[direction], sides[direction].frontier.pop(), sides[1 - direction])
    return PAUSED


@attrs.frozen
class MM(Search):
    """Holte, Felner, Sharon and Sturtevant's MM (2016): neither side expands a state beyond half the optimal cost.

    It expands the state of either side with the least max(f, 2g), the newest among equals. It stops when the best
    meeting costs no more than that priority, or either side's least f, or the sum of their least g (plus 1, with unit
    costs). It reopens states, so it proves its solution optimal with any admissible heuristic. It needs one goal state,
    and moves that can be followed backward.
    """

    name = "mm"
    needs = (TWO_WAYS,)
    optimal = True

    def run(self, run: Run) -> None:
        Meeting().drive(mm, (MMSide(run, FORWARD), MMSide(run, BACKWARD)))
