"""A* that expands many states before it estimates their children (Agostinelli et al., 2019)."""

from hsearch.searches.best_first.orderings import Ordering
from hsearch.searches.best_first.waiting import WaitingChildren
from hsearch.structures import EXHAUSTED, NOWHERE, PAUSED, Frontier, Reached, Space
from hsearch.structures.reached import OPEN


def astar_batches(
    space: Space, reached: Reached, frontier: Frontier, ordering: Ordering, waiting: WaitingChildren
) -> int:
    """A* in which children wait for their estimates until a batch is full, and only then enter the frontier.

    The frontier's least priority says nothing about a child that is waiting. So a bound is proved, and a goal accepted,
    only when none is waiting, which keeps the guarantees of A*.
    """
    root = space.root()
    if reached.size() == 0:
        frontier.push(reached.add_root(space), ordering.priority(0, space.h(root)))
    while space.goes_on() and waiting.has_room(space, root):
        if waiting.is_due() or (frontier.is_empty() and not waiting.is_empty()):
            node_id, node = waiting.take(space, root)
            frontier.push(node_id, ordering.priority(node.g, space.h(node)))
            continue
        if frontier.is_empty():
            return EXHAUSTED
        if reached.is_closed(node_id := frontier.first()):
            frontier.pop()
            continue
        if waiting.is_empty():
            space.prove(ordering.bound(frontier.least()))
        node = reached.close(node_id, space)
        if space.is_goal(node):
            if waiting.is_empty():
                return reached.found(node_id)
            reached.set_mark(node_id, OPEN)
            waiting.end_batch()
            continue
        frontier.pop()
        for child in space.children(node):
            if (improved := reached.improve(child, node_id)) != NOWHERE:
                waiting.add(improved, space.enter(node, child))
        waiting.count_expansion()
    return PAUSED
