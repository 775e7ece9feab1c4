"""ARA*, anytime repairing A* (Likhachev, Gordon and Thrun, 2003)."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.jit.modes import interpreting
from hsearch.model.task import Guarantee
from hsearch.plugins.plugin import between, rational
from hsearch.searches.best_first.orderings import Weighting
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Child, Frontier, Reached, Record, Space
from hsearch.structures.reached import OPEN

DEFERRED = 2  # improved after it was closed in this round: the paper's INCONS
SETTLED = 3  # closed in an earlier round


class Round(Record):
    """The search with one weight."""

    cost: float  # to beat
    reopens: int
    proves: int  # whether the least priority gives a bound
    unsorted: int  # the places below this have yet to be sorted by the new weight
    stride: int  # so many in a slice
    least_f: float  # of those that are sorted


def arastar(space: Space, reached: Reached, frontier: Frontier, weighting: Weighting, this: Round) -> int:
    if reached.size() == 0:
        this.unsorted = reached.add_root(space) + 1
    if this.unsorted and not _sort(space, reached, frontier, weighting, this):
        return PAUSED
    ceiling = weighting.priority(this.cost, 0)
    while space.goes_on():
        least = math.inf if frontier.is_empty() else frontier.least()
        if this.proves:
            space.prove(weighting.bound(min(least, ceiling)))
        if frontier.is_empty() or (least >= ceiling and this.cost < math.inf):
            return EXHAUSTED
        node_id = frontier.pop()
        if reached.mark(node_id) != OPEN:
            continue
        node = reached.close(node_id, space)
        if space.is_goal(node):
            return reached.found(node_id)
        for child in space.children(node):
            if (improved := _improve(reached, child, node_id, this)) != NOWHERE:
                frontier.push(improved, weighting.priority(child.g, max(space.estimate(node, child), 0)))
    return PAUSED


def _improve(reached: Reached, child: Child, parent: int, this: Round) -> int:
    """Like `Reached.improve`, except that a state which was closed in this round waits for the next."""
    node_id = reached.find(child.key)
    if node_id < 0:
        return reached.add(node_id, child, parent, OPEN)
    if child.g >= reached.g(node_id):
        return NOWHERE
    waits = not this.reopens and (reached.is_closed(node_id) or reached.mark(node_id) == DEFERRED)
    reached.link(node_id, child, parent, DEFERRED if waits else OPEN)
    return NOWHERE if waits else node_id


def _sort(space: Space, reached: Reached, frontier: Frontier, weighting: Weighting, this: Round) -> bool:
    """Queues the open and the deferred states, and says whether it is through. Their least f is a bound."""
    for _ in range(min(this.unsorted, this.stride)):
        if not space.goes_on():
            break
        node_id, this.unsorted = reached.size() - this.unsorted, this.unsorted - 1
        if reached.mark(node_id) == OPEN or reached.mark(node_id) == DEFERRED:
            g, h = reached.g(node_id), max(reached.h(node_id, space), 0)
            reached.set_mark(node_id, OPEN)
            frontier.push(node_id, weighting.priority(g, h))
            this.least_f = min(this.least_f, g + h / space.scale)
        else:
            reached.set_mark(node_id, SETTLED)
    if not this.unsorted:
        space.prove(min(this.least_f, this.cost))
    return not this.unsorted


@attrs.frozen
class ARAStar(Search):
    """Anytime repairing A*: weighted A* in rounds, each with a lower weight, and each going on from the last.

    It offers every better solution, and ends with a proof at weight 1. Until then, a state is expanded at most once in
    a round. With a consistent heuristic, a round's solution costs at most its weight times the optimum; with any
    admissible one, the lower bound tells how far off it can be.
    weight: of the first round.
    step: by which the weight falls.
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
            this = Round.new()
            this["cost"], this["least_f"], this["unsorted"] = run.cost, math.inf, reached.size()
            this["reopens"], this["proves"] = weight == 1, weight == 1 or Guarantee.CONSISTENT in run.task.guarantees
            this["stride"] = 50 if interpreting() else 50_000
            if run.finish(arastar, space, reached, frontier, Weighting(run, weight), this) == FOUND:
                run.offer(reached.solution())
            if run.path is None:
                return run.prove(math.inf)
            if weight == 1:
                return
            lower = rational(weight) - rational(self.step)
            weight = max(float(lower.limit_denominator(1000)), 1)  # a step's many digits must not end the run
            frontier.clear()
