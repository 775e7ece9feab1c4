"""What bidirectional searches share: a side for each direction, and the best place where the two have met."""

import math
from typing import Any

from hsearch.engine import probes
from hsearch.engine.bounds import Premise
from hsearch.engine.run import Run
from hsearch.engine.slices import EXHAUSTED
from hsearch.jit import Kernel
from hsearch.jit.structure import Record, Structure
from hsearch.structures.frontier import Frontier
from hsearch.structures.reached import NOWHERE, OPEN, Reached
from hsearch.structures.space import Child, Node, Space
from hsearch.support.tolerance import exceeds

FORWARD, BACKWARD = 0, 1


class Side(Structure):
    """The search in one direction."""

    direction: int
    space: Space
    reached: Reached
    frontier: Frontier

    def __init__(self, run: Run, direction: int, reached: Reached | None = None, newest_first: bool = True) -> None:
        """Two sides may share one table, and tell their states apart by the marks."""
        self.direction, self.space = direction, Space(run) if direction == FORWARD else Space.backward(run)
        self.reached, self.frontier = reached or Reached(self.space), Frontier(self.space, newest_first)

    def begin(self) -> None:
        """Queues the root by its h, unless that has been done."""
        if self.reached.size() == 0:
            self.frontier.push(self.reached.add_root(self.space), self.space.h(self.space.root()))

    def push(self, node_id: int, g: float, f: float, /) -> None:
        """Queues a state by its f. A side with another order overrides this."""
        self.frontier.push(node_id, f)

    def has_open(self, queue: Frontier) -> bool:
        """Whether a queue of this side's places holds an open one. If so, that one is now first."""
        while not queue.is_empty():
            if self.reached.mark(queue.first()) == OPEN:
                return True
            queue.pop()
        return False

    def close(self, node_id: int, theirs: "Side", /) -> Node:
        """Marks a state as expanded, and gives it as a node whose children will be looked for on both sides."""
        node = self.reached.close(node_id, self.space)
        theirs.reached.expect_children(self.space, node)
        return node

    def f(self, node: Node, child: Child) -> float:
        """The child's, in the heuristic's units."""
        return self.space.scale * child.g + self.space.estimate(node, child)

    def gap(self) -> int:
        """The least that a move is known to cost, and so the least that lies between sides that have not met."""
        return 1 if self.space.unit_costs else 0


class _Bridge(Record):
    cost: float
    direction: int  # of the side that made the move
    parent: int
    move: int
    back: int
    met: int


class Meeting(Structure):
    """The cheapest known path: along one side's states, over one move, and along the other's."""

    best: _Bridge

    def __init__(self) -> None:
        self.best = _Bridge.new()
        self.best["cost"] = self._offered = math.inf

    def cost(self) -> float:
        """Infinity until the sides have met."""
        return self.best.cost

    def note(self, ours: Side, parent: int, child: Child, theirs: Side, met: int) -> None:
        """Our child of `parent` is their state `met`. It is kept if no cheaper path is known."""
        best, cost = self.best, child.g + theirs.reached.g(met)
        if cost < best.cost:
            best.cost, best.direction, best.parent = cost, ours.direction, parent
            best.move, best.back, best.met = child.move, child.back, met

    def look(self, ours: Side, parent: int, child: Child, theirs: Side) -> None:
        """Notes the child if the other side has reached it."""
        if (met := theirs.reached.find(child.key)) >= 0:
            self.note(ours, parent, child, theirs, met)

    def improve(self, ours: Side, parent: int, child: Child, theirs: Side) -> int:
        """`Reached.improve` on our side, and then a `look` at a child that it has opened."""
        if (node_id := ours.reached.improve(child, parent)) != NOWHERE:
            self.look(ours, parent, child, theirs)
        return node_id

    def expand(self, ours: Side, node_id: int, theirs: Side, /) -> None:
        """Closes our state, and queues each child that it improves."""
        node = ours.close(node_id, theirs)
        for child in ours.space.children(node):
            if (improved := self.improve(ours, node_id, child, theirs)) != NOWHERE:
                ours.push(improved, child.g, ours.f(node, child))

    def settles(self, bound: float, space: Space) -> bool:
        """Whether the path is optimal, given that no other costs less than `bound`."""
        return exceeds(bound, self.best.cost - 1) if space.unit_costs else bound >= self.best.cost

    def ends_at(self, bound: float, space: Space) -> bool:
        """Whether there is a path and `bound` settles it. If not, the bound is noted as proven."""
        if self.best.cost < math.inf and self.settles(bound, space):
            return True
        space.prove(bound)
        return False

    # From Python

    def drive(self, search: Kernel, sides: tuple[Side, Side], *args: Any) -> int:
        """Like `run.finish(search, sides, meeting, *args)`, and each better path is offered as it is found.

        EXHAUSTED must mean that there is no path, or by the heuristic's word no cheaper one.
        """
        run = sides[FORWARD].space.run
        for signal in run.slices(search, sides, self, *args):
            self.offer(*sides)
            if signal == EXHAUSTED:
                run.prove(math.inf, Premise.SEARCH if self._offered == math.inf else Premise.HEURISTIC)
        return signal

    def offer(self, forward: Side, backward: Side) -> None:
        """Hands the run the path, if it is a new one."""
        best = self.best
        if best.cost >= self._offered:
            return
        self._offered, run = best.cost, forward.space.run
        if best.direction == FORWARD:
            run.offer([*forward.reached.path_to(best.parent), best.move, *_way_to_goal(backward, best.met)])
        else:
            run.offer(forward.reached.path_to(best.met) + _way_to_goal(backward, best.parent, (best.move, best.back)))


def _way_to_goal(backward: Side, node_id: int, *beyond: tuple[int, int]) -> list[int]:
    """The moves from a state of the backward side, or from one step beyond it, to the goal."""
    run, reached = backward.space.run, backward.reached
    if backward.space.domain is run.domain:
        return [back for _, back in beyond] + reached.path_from(node_id)
    # The moves of a domain that is turned around are not this one's, so they are found from the states.
    states = [run.problem.goal]
    for move in reached.path_to(node_id) + [move for move, _ in beyond]:
        states.append(
            next(state for made, state, _ in probes.successors(backward.space.domain, states[-1]) if made == move)
        )
    return [
        min((cost, move) for move, child, cost in probes.successors(run.domain, state) if child == following)[1]
        for state, following in zip(states[:0:-1], states[-2::-1], strict=True)
    ]
