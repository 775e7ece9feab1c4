"""Breadth-first search (Moore, 1959)."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.domain import Domain
from hsearch.model.types import Cost, NodeId
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Reached, Record, Space


class Queue(Record):
    """The first-in, first-out queue. Node ids count up in order of arrival, so it is only a position in `Reached`."""

    head: NodeId  # the next state to expand
    depth: int  # of the head
    deeper: int  # the first node id of the next depth
    cheapest: Cost  # the least cost of any move so far


def bfs(space: Space, reached: Reached, queue: Queue) -> int:
    if reached.size() == 0:
        queue.deeper, queue.cheapest = reached.add_root(space) + 1, math.inf
    while space.goes_on():
        node_id = queue.head
        if node_id == reached.size():
            return EXHAUSTED
        if node_id == queue.deeper:
            queue.depth, queue.deeper = queue.depth + 1, reached.size()
            space.prove(queue.depth * queue.cheapest)  # every solution starts with `depth` of the moves seen
        node, queue.head = reached.close(node_id, space), NodeId(node_id + 1)
        if space.is_goal(node):
            return reached.found(node_id)
        for child in space.children(node):
            queue.cheapest = min(queue.cheapest, child.g - node.g)
            new = reached.discover(child, node_id)
            if space.unit_costs and new != NOWHERE and space.is_goal(space.enter(node, child)):
                space.prove(child.g)
                return reached.found(new)
    return PAUSED


@attrs.frozen
class BreadthFirst(Search):
    """Breadth-first search: finds a path with the fewest moves. It ignores the heuristic.

    It proves the path optimal where all moves cost the same; otherwise its bound is the length times the cheapest move.
    With unit costs it stops when it generates the goal. With other costs, or in plain Python, it stops when the goal is
    next to be expanded, since only then has it seen the costs that the bound needs.
    """

    name = "bfs"
    takes_goal_tests = True
    informed = False

    def is_optimal_on(self, domain: Domain) -> bool:
        return domain.unit_costs

    def run(self, run: Run) -> None:
        space = Space(run)
        reached = Reached(space)
        if run.finish(bfs, space, reached, Queue.new()) == FOUND:
            run.offer(reached.solution())
        else:
            run.prove(math.inf)
