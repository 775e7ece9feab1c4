"""A* that expands many states before it estimates their children (Agostinelli et al., 2019)."""

from hsearch.structures import EXHAUSTED, NOWHERE, PAUSED, Frontier, Reached, Space
from hsearch.structures.orderings import Ordering
from hsearch.structures.reached import OPEN
from hsearch.structures.waiting import Waiting


def astar_batches(space: Space, reached: Reached, frontier: Frontier, ordering: Ordering, waiting: Waiting) -> int:
    """A bound is proved, and a goal taken, only when no child is waiting, so the guarantees are those of A*."""
    root = space.root()
    if reached.size() == 0:
        frontier.push(reached.add_root(space), ordering.priority(0, space.h(root)))
    while space.goes_on() and waiting.has_room(space, root):
        if waiting.is_due() or (frontier.is_empty() and not waiting.is_empty()):
            place, node = waiting.take(space, root)
            frontier.push(place, ordering.priority(node.g, space.h(node)))
            continue
        if frontier.is_empty():
            return EXHAUSTED
        if reached.is_closed(place := frontier.first()):
            frontier.pop()
            continue
        if waiting.is_empty():
            space.prove(ordering.bound(frontier.least()))
        node = reached.close(place, space)
        if space.is_goal(node):
            if waiting.is_empty():
                return reached.found(place)
            reached.set_mark(place, OPEN)
            waiting.end_batch()
            continue
        frontier.pop()
        for child in space.children(node):
            if (improved := reached.improve(child, place)) != NOWHERE:
                waiting.add(improved, space.enter(node, child))
        waiting.count_expansion()
    return PAUSED
