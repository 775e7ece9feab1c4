"""ARA*, anytime repairing A* (Likhachev, Gordon and Thrun, 2003)."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.jit.modes import interpreting
from hsearch.model.task import Guarantee
from hsearch.model.types import Cost, NodeId
from hsearch.plugins.plugin import between, rational
from hsearch.searches.best_first.orderings import Weighting
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Child, Frontier, Reached, Record, Space
from hsearch.structures.reached import OPEN

DEFERRED = 2  # improved after it was closed in this round: the paper's INCONS
SETTLED = 3  # closed in an earlier round


class Round(Record):
    """The state of one round, which is the search with one weight."""

    cost: Cost  # of the best solution so far
    reopens: int  # whether a closed state that is improved is opened again at once
    proves: int  # whether the least priority gives a lower bound
    unsorted: int  # how many states, the last in the table, are yet to be queued by the new weight
    stride: int  # how many of them to queue in one slice
    least_f: Cost  # of the states that have been queued again


def arastar(space: Space, reached: Reached, frontier: Frontier, weighting: Weighting, current: Round, /) -> int:
    """Runs one round. Returns FOUND at a goal, or EXHAUSTED once no priority is below that of the best solution."""
    if reached.size() == 0:
        current.unsorted = reached.add_root(space) + 1
    if current.unsorted and not _requeue(space, reached, frontier, weighting, current):
        return PAUSED
    ceiling = weighting.priority(current.cost, 0)
    while space.goes_on():
        least = math.inf if frontier.is_empty() else frontier.least()
        if current.proves:
            space.prove(weighting.bound(min(least, ceiling)))
        if frontier.is_empty() or (least >= ceiling and current.cost < math.inf):
            return EXHAUSTED
        node_id = frontier.pop()
        if reached.mark(node_id) != OPEN:
            continue
        node = reached.close(node_id, space)
        if space.is_goal(node):
            return reached.found(node_id)
        for child in space.children(node):
            if (improved := _improve(reached, child, node_id, current)) != NOWHERE:
                frontier.push(improved, weighting.priority(child.g, max(space.estimate(node, child), 0)))
    return PAUSED


def _improve(reached: Reached, child: Child, parent: NodeId, current: Round) -> NodeId:
    """Like `Reached.improve`, except that a state which was closed in this round is deferred to the next."""
    node_id = reached.find(child.key)
    if node_id < 0:
        return reached.add(node_id, child, parent, OPEN)
    if child.g >= reached.g(node_id):
        return NOWHERE
    waits = not current.reopens and (reached.is_closed(node_id) or reached.mark(node_id) == DEFERRED)
    reached.link(node_id, child, parent, DEFERRED if waits else OPEN)
    return NOWHERE if waits else node_id


def _requeue(space: Space, reached: Reached, frontier: Frontier, weighting: Weighting, current: Round) -> bool:
    """Starts a round by queueing the open and the deferred states under the new weight. Returns whether it is done.

    Their least f is a lower bound, since every cheaper solution passes through one of them.
    """
    for _ in range(min(current.unsorted, current.stride)):
        if not space.goes_on():
            break
        node_id, current.unsorted = NodeId(reached.size() - current.unsorted), current.unsorted - 1
        if reached.mark(node_id) == OPEN or reached.mark(node_id) == DEFERRED:
            g, h = reached.g(node_id), max(reached.h(node_id, space), 0)
            reached.set_mark(node_id, OPEN)
            frontier.push(node_id, weighting.priority(g, h))
            current.least_f = min(current.least_f, g + h / space.scale)
        else:
            reached.set_mark(node_id, SETTLED)
    if not current.unsorted:
        space.prove(min(current.least_f, current.cost))
    return not current.unsorted


@attrs.frozen
class ARAStar(Search):
    """Anytime repairing A*: weighted A* in rounds, each with a lower weight, and each going on from the last.

    It reports each better solution as it finds it. With an admissible heuristic, the last round, at weight 1, proves
    the solution optimal, and the lower bound tells how far off an earlier one can be. Before that round, a state is
    expanded at most once in each. With a consistent heuristic, a round's solution costs at most its weight times the
    optimum.
    weight: the weight of the first round.
    step: how much the weight falls from one round to the next.
    """

    name = "arastar"
    optimal = True
    takes_goal_tests = True
    weight: float = attrs.field(default=3, validator=between(1, 1000))
    step: float = attrs.field(default=0.5, validator=between(0.01, 1000))

    def run(self, run: Run) -> None:
        run.improving = True
        space, weight = Space(run), self.weight
        reached, frontier = Reached(space), Frontier(space)
        while not run.proven:
            current = Round.new()
            current["cost"], current["least_f"], current["unsorted"] = run.cost, math.inf, reached.size()
            current["reopens"] = weight == 1
            current["proves"] = weight == 1 or Guarantee.CONSISTENT in run.task.guarantees
            current["stride"] = 50 if interpreting() else 50_000
            if run.finish(arastar, space, reached, frontier, Weighting(run, weight), current) == FOUND:
                run.offer(reached.solution())
            if run.path is None:
                return run.prove(math.inf)
            if weight == 1:
                return
            lower = rational(weight) - rational(self.step)
            weight = max(float(lower.limit_denominator(1000)), 1)  # a weight with many digits would be refused
            frontier.clear()
