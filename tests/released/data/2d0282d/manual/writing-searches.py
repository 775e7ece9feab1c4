import math
from collections import deque

import attrs

import hsearch
from hsearch.interfaces.search import UNIT_COSTS


@attrs.frozen
class BreadthFirst(hsearch.Search):
    """Breadth-first search."""

    name = "bfs"
    needs = (UNIT_COSTS,)
    optimal = True

    def run(self, run):
        waiting, seen = deque([(run.problem.start, [])]), {run.problem.start}
        while waiting:
            state, moves = waiting.popleft()
            for move, child, _cost in run.successors(state):
                if child == run.problem.goal:
                    return run.offer([*moves, move], optimal=True)
                if child not in seen:
                    seen.add(child)
                    waiting.append((child, [*moves, move]))
        run.prove(math.inf)  # there is no path


assert hsearch.solve("4 5 0/1 2 3", search="bfs").length == 21
hsearch.assert_sound(search="bfs", size="2x3")
import numpy as np

from hsearch.jit.intrinsics import load, store
from hsearch.run import EXHAUSTED, FOUND, PAUSED


def compose(parts):
    rules, h, branching = parts.rules, parts.estimator, parts.branching

    def descend(tally, here, path, data, toward, goal):
        state = rules.unpack(data, load(here, 0, goal))
        while tally.generated < tally.pause and tally.expanded < len(path):
            memo = h.start(toward, state)
            best, lowest = -1, h.value(toward, memo)
            for move in range(branching):
                if rules.legal(data, state, move):
                    tally.generated += 1
                    value = h.value(toward, h.step(toward, memo, state, move, rules.apply(data, state, move)))
                    if value < lowest:
                        best, lowest = move, value
            if best < 0:
                return EXHAUSTED
            path[tally.expanded] = best
            tally.expanded += 1
            state = rules.apply(data, state, best)
            store(here, 0, rules.pack(data, state), goal)
            if rules.pack(data, state) == goal:
                return FOUND
        return PAUSED

    return descend


@attrs.frozen
class Descent(hsearch.Search):
    """Steepest descent. It gives up at the first local minimum."""

    name = "descent"

    def run(self, run):
        kernel, goal = run.compile(compose), run.problem.goal
        here, path, signal = np.array(run.key(run.problem.start)), run.memory.zeros(64, np.int32), PAUSED
        while signal == PAUSED:
            if run.tally["expanded"] == len(path):
                path = run.memory.grow(path)
            signal = run.advance(kernel, here, path, run.data, run.toward(goal), run.key(goal))
        if signal == FOUND:
            run.offer(path[: run.tally["expanded"]])


assert hsearch.solve("1 2 3/0 5 6/4 7 8", search="descent", heuristic="md").moves == ["D", "R", "R"]
assert hsearch.solve("8 6 7/2 5 4/3 0 1", search="descent", heuristic="md").status == "gave-up"
