"""The bidirectional heuristic path algorithm (Pohl, 1971).

The stopping rule: each side is an A* search, so the least f of each is a lower bound by itself (see `meeting`). The
search stops when the larger of the two reaches the cost of the best meeting.
"""

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import TWO_WAYS, Search
from hsearch.searches.bidirectional.meeting import BACKWARD, FORWARD, Meeting, Side
from hsearch.structures import EXHAUSTED, PAUSED


def bhpa(sides: tuple[Side, Side], meeting: Meeting) -> int:
    forward, backward = sides
    forward.begin()
    backward.begin()
    while forward.space.goes_on():
        if not (forward.has_open(forward.frontier) and backward.has_open(backward.frontier)):
            return EXHAUSTED
        least_f = max(forward.frontier.least(), backward.frontier.least())
        if meeting.ends_at(least_f / forward.space.scale, forward.space):
            return EXHAUSTED
        direction = FORWARD if forward.frontier.size() <= backward.frontier.size() else BACKWARD
        meeting.expand(sides[direction], sides[direction].frontier.pop(), sides[1 - direction])
    return PAUSED


@attrs.frozen
class BHPA(Search):
    """Pohl's bidirectional search (1971): A* from each end, and the side with the shorter queue goes next.

    It stops when either side's least f reaches the cost of the best meeting. By then the sides have often passed
    through each other. It reopens states, so it proves its solution optimal with any admissible heuristic. It needs one
    goal state, and moves that can be followed backward.
    """

    name = "bhpa"
    needs = (TWO_WAYS,)
    optimal = True

    def run(self, run: Run) -> None:
        Meeting().drive(bhpa, (Side(run, FORWARD), Side(run, BACKWARD)))
