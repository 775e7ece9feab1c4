"""Near-optimal bidirectional search (Chen, Holte, Zilles and Sturtevant, 2017).

The stopping rule applies the bounds in `meeting` to a pair of open states, u forward and v backward: a path through
both costs at least max(f(u), f(v), g(u) + g(v) + gap). The least of this over all pairs is a lower bound, and the
search stops when it reaches the cost of the best meeting.

To find that pair without trying all, each side has two queues. A state waits, by f, until the bound reaches its f. It
is then ready, by g. If the two least ready g fit within the bound, they are the pair. Otherwise the bound rises to the
next value at which that could change.
"""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import TWO_WAYS, Search
from hsearch.model.types import Cost
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, PAUSED, Frontier, Record


class NBSSide(Side):
    """A side whose states wait in `frontier`, by f, until the bound reaches them. They then move to `ready`, by g."""

    ready: Frontier

    def __init__(self, run: Run, direction: int) -> None:
        super().__init__(run, direction)
        self.ready = Frontier(self.space)

    def least_f(self) -> Cost:
        """Returns the least f of the waiting states as a plain cost, or infinity if none waits."""
        return math.inf if self.frontier.is_empty() else self.frontier.least() / self.space.scale

    def promote(self) -> None:
        """Moves the first waiting state to `ready`."""
        node_id = self.frontier.pop()
        if not self.reached.is_closed(node_id):
            self.ready.push(node_id, self.reached.g(node_id))


class Pair(Record):
    """The progress on the current pair of states, which must be remembered from one slice to the next."""

    bound: Cost  # no path through an open state of each side costs less
    is_half_done: int  # its forward state has been expanded, and its backward state is next


def nbs(sides: tuple[NBSSide, NBSSide], meeting: Meeting, pair: Pair) -> int:
    forward, backward = sides
    forward.begin()
    backward.begin()
    while forward.space.goes_on():
        if not pair.is_half_done:
            if _has_run_out(forward) or _has_run_out(backward) or meeting.ends_at(pair.bound, forward.space):
                return EXHAUSTED
            if not _prepare(forward, backward, pair):
                continue
        direction = BACKWARD if pair.is_half_done else FORWARD
        meeting.expand(sides[direction], sides[direction].ready.pop(), sides[1 - direction])
        pair.is_half_done = 1 - pair.is_half_done
    return PAUSED


def _has_run_out(side: NBSSide) -> bool:
    return not side.has_open(side.ready) and side.frontier.is_empty()


def _prepare(forward: NBSSide, backward: NBSSide, pair: Pair) -> bool:
    """Returns whether the first ready states of the two sides are a pair with the least bound.

    If they are not, it takes one step: it raises the bound, or makes a waiting state ready.
    """
    least_f, both_ready = min(forward.least_f(), backward.least_f()), forward.ready.size() and backward.ready.size()
    by_costs = forward.ready.least() + backward.ready.least() + forward.gap() if both_ready else math.inf
    if both_ready and by_costs <= pair.bound <= least_f:
        return True
    if least_f > pair.bound:
        pair.bound = min(least_f, by_costs)
    else:
        for side in (forward, backward):
            if not side.frontier.is_empty() and side.least_f() == least_f:
                side.promote()
    return False


@attrs.frozen
class NBS(Search):
    """Chen, Holte, Zilles and Sturtevant's NBS (2017): expands states in pairs, one from each side.

    A path through a pair costs at least the f of each, and the sum of their g (plus 1, with unit costs). It takes a
    pair for which that bound is least. It reopens states, so it proves its solution optimal with any admissible
    heuristic. It needs one goal state, and moves that can be followed backward.
    """

    name = "nbs"
    needs = (TWO_WAYS,)
    optimal = True

    def run(self, run: Run) -> None:
        Meeting().drive(nbs, (NBSSide(run, FORWARD), NBSSide(run, BACKWARD)), Pair.new())
