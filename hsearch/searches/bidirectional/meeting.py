"""What bidirectional searches share: a `Side` for each direction, and the `Meeting`, the best path that joins them.

When may such a search stop? Each time that one side generates a state which the other has reached, the two paths join
into a solution. The first is not always the cheapest, so `Meeting` keeps the best, and the search goes on until it can
rule out a cheaper one.

Suppose that an optimal path costs C, and has not been found. Then the forward side has an open state u on that path,
and the backward side has an open state v further along it, each with its optimal g. (This needs either that states are
reopened, or a consistent heuristic.) With an admissible heuristic, it follows that:

- C >= f(u), so C is at least the least f of the forward side;
- C >= f(v), so C is at least the least f of the backward side;
- C >= g(u) + g(v) + the cost of the cheapest move, so C is at least the sum of the sides' least g, plus `Side.gap`.

Each search builds its own lower bound from facts like these, and its file says how. It stops when that bound reaches
the cost of the best meeting (`Meeting.settles`), or when either side has no open state left.
"""

import math

from hsearch.engine import probes
from hsearch.engine.bounds import Premise
from hsearch.engine.run import Run
from hsearch.engine.slices import EXHAUSTED
from hsearch.jit import Kernel
from hsearch.jit.structure import Record, Structure
from hsearch.model.types import Cost, Move, NodeId
from hsearch.structures.frontier import Frontier
from hsearch.structures.reached import NOWHERE, OPEN, Reached
from hsearch.structures.space import Child, Node, Space
from hsearch.support.tolerance import exceeds

FORWARD, BACKWARD = 0, 1


class Side(Structure):
    """One direction of a bidirectional search, with its own space, table of states and frontier."""

    direction: int
    space: Space
    reached: Reached
    frontier: Frontier

    def __init__(self, run: Run, direction: int, reached: Reached | None = None, newest_first: bool = True) -> None:
        """Makes an empty side. Two sides may share one `reached`, if they tell their states apart by the marks."""
        self.direction, self.space = direction, Space(run) if direction == FORWARD else Space.backward(run)
        self.reached, self.frontier = reached or Reached(self.space), Frontier(self.space, newest_first)

    def begin(self) -> None:
        """Queues the root by its h, unless an earlier slice has done so."""
        if self.reached.size() == 0:
            self.frontier.push(self.reached.add_root(self.space), self.space.h(self.space.root()))

    def push(self, node_id: NodeId, g: Cost, f: Cost, /) -> None:
        """Queues a state by its f. A side with another order overrides this."""
        self.frontier.push(node_id, f)

    def has_open(self, queue: Frontier) -> bool:
        """Drops stale entries from the front of one of this side's queues, and returns whether any entry is left."""
        while not queue.is_empty():
            if self.reached.mark(queue.first()) == OPEN:
                return True
            queue.pop()
        return False

    def close(self, node_id: NodeId, theirs: "Side", /) -> Node:
        """Marks a state as expanded, and returns it as a node. It prefetches the children's slots on both sides."""
        node = self.reached.close(node_id, self.space)
        theirs.reached.prefetch_children(self.space, node)
        return node

    def f(self, node: Node, child: Child) -> Cost:
        """Returns the f of a child of `node`, times the heuristic's scale."""
        return self.space.scale * child.g + self.space.estimate(node, child)

    def gap(self) -> int:
        """Returns a lower bound on the cost of any move, and so on the distance between sides that have not met."""
        return 1 if self.space.unit_costs else 0


class _Connection(Record):
    """The move at which a path crosses from one side's states to the other's, and the cost of that path."""

    cost: Cost
    direction: int  # of the side that made the move
    parent: NodeId  # on that side
    move: Move
    back: Move  # the reverse of `move`
    met: NodeId  # on the other side


class Meeting(Structure):
    """The cheapest known solution: a path through one side's states, one move, and a path through the other's.

    In its methods, `ours` is the side that is expanding a state, and `theirs` is the other.
    """

    best: _Connection

    def __init__(self) -> None:
        self.best = _Connection.new()
        self.best["cost"] = self._offered = math.inf

    def cost(self) -> Cost:
        """Returns the cost of the best solution, or infinity if the sides have not met."""
        return self.best.cost

    def note(self, ours: Side, parent: NodeId, child: Child, theirs: Side, met: NodeId) -> None:
        """Records that our child of `parent` is their state `met`, if that makes the cheapest solution so far."""
        best, cost = self.best, child.g + theirs.reached.g(met)
        if cost < best.cost:
            best.cost, best.direction, best.parent = cost, ours.direction, parent
            best.move, best.back, best.met = child.move, child.back, met

    def look(self, ours: Side, parent: NodeId, child: Child, theirs: Side) -> None:
        """Looks for our child among the other side's states, and calls `note` if it is there."""
        if (met := theirs.reached.find(child.key)) >= 0:
            self.note(ours, parent, child, theirs, met)

    def improve(self, ours: Side, parent: NodeId, child: Child, theirs: Side) -> NodeId:
        """Calls `Reached.improve` on our side and returns its result, after a `look` at a child that it has opened."""
        if (node_id := ours.reached.improve(child, parent)) != NOWHERE:
            self.look(ours, parent, child, theirs)
        return node_id

    def expand(self, ours: Side, node_id: NodeId, theirs: Side, /) -> None:
        """Closes our state, and queues each child that it improves."""
        node = ours.close(node_id, theirs)
        for child in ours.space.children(node):
            if (improved := self.improve(ours, node_id, child, theirs)) != NOWHERE:
                ours.push(improved, child.g, ours.f(node, child))

    def settles(self, bound: Cost, space: Space) -> bool:
        """Whether the best solution is optimal, given that no other costs less than `bound`.

        With unit costs a cheaper one would be cheaper by at least 1, so any bound above the cost minus 1 is enough.
        """
        return exceeds(bound, self.best.cost - 1) if space.unit_costs else bound >= self.best.cost

    def ends_at(self, bound: Cost, space: Space) -> bool:
        """Whether the search may stop: there is a solution, and `bound` settles it. If not, it proves the bound."""
        if self.best.cost < math.inf and self.settles(bound, space):
            return True
        space.prove(bound)
        return False

    # Called from Python

    def drive(self, search: Kernel, sides: tuple[Side, Side], *args: object) -> int:
        """Runs the kernel `search(sides, meeting, *args)` to its end, and returns its last signal.

        Each better solution is offered to the run after the slice that found it. The kernel may return EXHAUSTED only
        if there is no solution, or if the heuristic's being admissible rules out a cheaper one.
        """
        run = sides[FORWARD].space.run
        for signal in run.slices(search, sides, self, *args):
            self.offer(*sides)
            if signal == EXHAUSTED:
                run.prove(math.inf, Premise.SEARCH if self._offered == math.inf else Premise.HEURISTIC)
        return signal

    def offer(self, forward: Side, backward: Side) -> None:
        """Offers the best solution to the run, unless it has been offered already."""
        best = self.best
        if best.cost >= self._offered:
            return
        self._offered, run = best.cost, forward.space.run
        if best.direction == FORWARD:
            run.offer([*forward.reached.path_to(best.parent), best.move, *_way_to_goal(backward, best.met)])
        else:
            run.offer(forward.reached.path_to(best.met) + _way_to_goal(backward, best.parent, (best.move, best.back)))


def _way_to_goal(backward: Side, node_id: NodeId, *beyond: tuple[Move, Move]) -> list[Move]:
    """Returns the forward moves that lead from a state of the backward side to the goal.

    `beyond` may give one more backward step, as a move and its reverse. The path then starts where that step ends.
    """
    run, reached = backward.space.run, backward.reached
    if backward.space.domain is run.domain:
        return [back for _, back in beyond] + reached.path_from(node_id)
    # A reversed domain's moves are not those of the original, so list the states and find the moves between them.
    states = [run.problem.goal]
    for move in reached.path_to(node_id) + [move for move, _ in beyond]:
        states.append(
            next(state for made, state, _ in probes.successors(backward.space.domain, states[-1]) if made == move)
        )
    return [
        min((cost, move) for move, child, cost in probes.successors(run.domain, state) if child == following)[1]
        for state, following in zip(states[:0:-1], states[-2::-1], strict=True)
    ]
