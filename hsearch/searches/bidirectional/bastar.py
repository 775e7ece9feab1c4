"""BA*: Algorithm 1 of Hasan, Aladdin, Talabani, Rashid and Mirjalili's paper on the fifteen puzzle.

The stopping rule: it stops as soon as one side generates a state that the other has reached. Nothing rules out a
cheaper path at that point; see `meeting`.
"""

from itertools import chain, cycle, repeat

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import TWO_WAYS, Search
from hsearch.plugins.plugin import between
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, FOUND, PAUSED, GrowableArray

_TURN_IS_OVER = 3


def bastar(sides: tuple[Side, Side], meeting: Meeting, memos: GrowableArray, direction: int, until: int) -> int:
    """Runs one side's turn, which ends when the run has expanded `until` states in all.

    The sides share one table, in which each state's mark is the direction that reached it. `memos` keeps the
    heuristic's memo of each state, since updating a memo is faster than computing it from scratch.
    """
    side = sides[direction]
    space, reached, frontier, root = side.space, side.reached, side.frontier, side.space.root()
    if reached.size() == 0:
        _begin(sides, memos)
    while space.counters.expanded < until:
        if frontier.is_empty():
            return EXHAUSTED
        if not (space.goes_on() and memos.fits(reached.size() + space.branching, root.memo)):
            return PAUSED
        node_id = frontier.pop()
        node = reached.node(node_id, space, memos.get(node_id, root.memo))
        for child in space.children(node):
            known = reached.find(child.key)
            if known < 0:
                new, successor = reached.add(known, child, node_id, direction), space.enter(node, child)
                memos.put(new, successor.memo)
                frontier.push(new, space.f(successor))
            elif reached.mark(known) != direction:
                meeting.note(side, node_id, child, side, known)
                return FOUND
    return _TURN_IS_OVER


def _begin(sides: tuple[Side, Side], memos: GrowableArray) -> None:
    """Queues the root of each side, and proves the h of each as a lower bound."""
    for direction in (FORWARD, BACKWARD):
        side = sides[direction]
        root, node_id = side.space.root(), side.reached.add_root(side.space, direction)
        memos.put(node_id, root.memo)
        side.frontier.push(node_id, side.space.h(root))
        side.space.prove(side.space.h(root) / side.space.scale)


@attrs.frozen
class BAStar(Search):
    """The paper's bidirectional A*: two searches take turns, and stop where they first meet.

    It is fast, but not optimal: its only lower bound is the h of the two ends, if the heuristic is admissible. A state
    is never reopened, and the oldest goes first among equals. It needs one goal state, and moves that can be followed
    backward.
    first: how many states each side expands in its first turn.
    then: how many it expands in each later turn.
    """

    name = "bastar"
    needs = (TWO_WAYS,)
    first: int = attrs.field(default=75_000, validator=between(1, 10**15))
    then: int = attrs.field(default=15_000, validator=between(1, 10**15))

    def run(self, run: Run) -> None:
        forward = Side(run, FORWARD, newest_first=False)
        sides = forward, Side(run, BACKWARD, forward.reached, newest_first=False)
        memos, meeting = GrowableArray(run), Meeting()
        budgets = chain([self.first, self.first], repeat(self.then))
        for direction, budget in zip(cycle([FORWARD, BACKWARD]), budgets):
            if meeting.drive(bastar, sides, memos, direction, int(run.counters["expanded"]) + budget) != _TURN_IS_OVER:
                return
