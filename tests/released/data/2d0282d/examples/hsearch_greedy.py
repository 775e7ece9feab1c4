"""A third-party search in plain Python. Install it with `pip install ./examples/greedy`, or pass it to --plugin."""

import heapq
import math

import attrs

from hsearch import Run, Search

BYTES_PER_STATE = 400  # about what the dictionary and the heap take, for the memory limit


@attrs.frozen
class Greedy(Search):
    """Greedy best-first search: expands the state that looks nearest to the goal."""

    name = "greedy"

    def run(self, run: Run) -> None:
        start, goal = run.problem.start, run.problem.goal
        frontier, ways = [(0.0, start)], {start: (start, -1)}
        while frontier and goal not in ways:
            _, state = heapq.heappop(frontier)
            for move, child, _cost in run.successors(state):
                if child not in ways:
                    run.memory.charge(BYTES_PER_STATE)
                    ways[child] = state, move
                    heapq.heappush(frontier, (run.estimate(child), child))
            run.tally["stored"] = len(ways)
        if goal not in ways:
            return run.prove(math.inf)
        state, moves = goal, []
        while state != start:
            state, move = ways[state]
            moves.append(move)
        run.offer(moves[::-1])
