"""Near-optimal bidirectional search (Chen, Holte, Zilles and Sturtevant, 2017)."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import TWO_WAYS, Search
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, PAUSED, Frontier, Record


class Staged(Side):
    """A side whose states wait in the frontier, by f, until the bound reaches them. Then they are ready, by g."""

    ready: Frontier

    def __init__(self, run: Run, direction: int) -> None:
        super().__init__(run, direction)
        self.ready = Frontier(self.space)

    def least_f(self) -> float:
        return math.inf if self.frontier.is_empty() else self.frontier.least() / self.space.scale

    def promote(self) -> None:
        node_id = self.frontier.pop()
        if not self.reached.is_closed(node_id):
            self.ready.push(node_id, self.reached.g(node_id))


class Pair(Record):
    bound: float  # no path through an open state of each side costs less
    is_half_done: int  # its forward state has been expanded, and its backward state is next


def nbs(sides: tuple[Staged, Staged], meeting: Meeting, pair: Pair) -> int:
    forward, backward = sides
    forward.begin()
    backward.begin()
    while forward.space.goes_on():
        if not pair.is_half_done:
            if _is_spent(forward) or _is_spent(backward) or meeting.ends_at(pair.bound, forward.space):
                return EXHAUSTED
            if not _prepare(forward, backward, pair):
                continue
        direction = BACKWARD if pair.is_half_done else FORWARD
        meeting.expand(sides[direction], sides[direction].ready.pop(), sides[1 - direction])
        pair.is_half_done = 1 - pair.is_half_done
    return PAUSED


def _is_spent(side: Staged) -> bool:
    return not side.has_open(side.ready) and side.frontier.is_empty()


def _prepare(forward: Staged, backward: Staged, pair: Pair) -> bool:
    """Whether the first ready states are a pair with the least bound. If not, it takes a step toward that."""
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
    pair for which that bound is least. It reopens states, so it is optimal with any admissible heuristic.
    """

    name = "nbs"
    needs = (TWO_WAYS,)
    optimal = True

    def run(self, run: Run) -> None:
        Meeting().drive(nbs, (Staged(run, FORWARD), Staged(run, BACKWARD)), Pair.new())
