import math
from collections import deque

import attrs

import hsearch
from hsearch.interfaces.search import UNIT_COSTS


@attrs.frozen
class BreadthFirst(hsearch.Search):
    """Breadth-first search."""

    name = "my_bfs"
    needs = (UNIT_COSTS,)
    optimal = True
    takes_goal_tests = True

    def run(self, run):
        waiting, seen = deque([(run.problem.start, [])]), {run.problem.start}
        while waiting:
            state, moves = waiting.popleft()
            for move, child, _cost in run.successors(state):
                if run.is_goal(child):
                    return run.offer([*moves, move], optimal=True)
                if child not in seen:
                    seen.add(child)
                    waiting.append((child, [*moves, move]))
        run.prove(math.inf)  # there is no path


assert hsearch.solve("4 5 0/1 2 3", search="my_bfs").length == 21
hsearch.assert_sound(search="my_bfs", size="2x3")

from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Frontier, Reached, Space


def nearest_first(space, reached, frontier):
    if reached.size() == 0:
        frontier.push(reached.add_root(space), 0)
    while space.goes_on():
        if frontier.is_empty():
            return EXHAUSTED
        place = frontier.pop()
        if reached.is_closed(place):
            continue
        node = reached.close(place, space)
        if space.is_goal(node):
            return reached.found(place)
        for child in space.children(node):
            if (improved := reached.improve(child, place)) != NOWHERE:
                frontier.push(improved, space.estimate(node, child))
    return PAUSED


@attrs.frozen
class NearestFirst(hsearch.Search):
    """Expands the state with the least h."""

    name = "nearest_first"
    takes_goal_tests = True

    def run(self, run):
        space = Space(run)
        reached = Reached(space)
        if run.finish(nearest_first, space, reached, Frontier(space)) == FOUND:
            run.offer(reached.solution())
        else:
            run.prove(math.inf)


result = hsearch.solve("1 2 3/0 5 6/4 7 8", search="nearest_first", heuristic="md", interpret=True)
assert result.moves == ["D", "R", "R"]
