"""Greedy best-first search (Doran and Michie, 1966)."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Frontier, Reached, Space


def greedy(space: Space, reached: Reached, frontier: Frontier) -> int:
    if reached.size() == 0:
        frontier.push(reached.add_root(space), 0)
        space.prove(space.h(space.root()) / space.scale)
    while space.goes_on():
        if frontier.is_empty():
            return EXHAUSTED
        node_id = frontier.pop()
        node = reached.close(node_id, space)
        if space.is_goal(node):
            return reached.found(node_id)
        for child in space.children(node):
            if (new := reached.discover(child, node_id)) != NOWHERE:
                frontier.push(new, space.estimate(node, child))
    return PAUSED


@attrs.frozen
class Greedy(Search):
    """Greedy best-first search: expands the state with the least h, the newest among equals.

    It takes any heuristic, and keeps the first path to each state. It is quick, but its solution may cost any amount
    more than the optimum. Its only lower bound is the start's h, if the heuristic is admissible.
    """

    name = "greedy"
    takes_goal_tests = True

    def run(self, run: Run) -> None:
        space = Space(run)
        reached = Reached(space)
        if run.finish(greedy, space, reached, Frontier(space)) == FOUND:
            run.offer(reached.solution())
        else:
            run.prove(math.inf)
