"""A third-party search in plain Python. Install it with `pip install ./examples/climbing`, or pass it to --plugin."""

from collections import deque

import attrs

from hsearch import Run, Search

BYTES_PER_STATE = 400  # about what the set and the queue take, for the memory limit


@attrs.frozen
class Climbing(Search):
    """Enforced hill-climbing (Hoffmann and Nebel, 2001): goes breadth first to a state with a lower h, again and again.

    It never turns back, so with one-way moves it may give up in a dead end.
    """

    name = "climbing"
    takes_goal_tests = True

    def run(self, run: Run) -> None:
        state, path = run.problem.start, []
        while not run.is_goal(state):
            with run.memory.scope():
                step = nearest_better(run, state)
            if step is None:
                return
            state, moves = step
            path += moves
        run.offer(path)


def nearest_better(run: Run, start: tuple) -> tuple[tuple, list[int]] | None:
    """The nearest state that is a goal or has a lower h, with the moves to it."""
    to_beat, seen, waiting = run.estimate(start), {start}, deque([(start, [])])
    while waiting:
        state, moves = waiting.popleft()
        for move, child, _cost in run.successors(state):
            if child not in seen:
                if run.is_goal(child) or run.estimate(child) < to_beat:
                    return child, [*moves, move]
                run.memory.charge(BYTES_PER_STATE)
                seen.add(child)
                waiting.append((child, [*moves, move]))
    return None
