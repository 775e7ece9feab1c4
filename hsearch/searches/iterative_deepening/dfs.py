"""Depth-first search, with or without a limit on its depth."""

import math

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.engine.status import Status, Stop
from hsearch.searches.iterative_deepening.stack import Stack
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Reached, Record, Space
from hsearch.support.errors import InputError, quote


class DepthLimit(Record):
    moves: int
    was_met: int  # 1 once a state has been left unexpanded because of it


def dfs(space: Space, stack: Stack, reached: Reached) -> int:
    """Follows the first move that leads to a new state, and backs up where there is none."""
    node = space.root()
    if reached.size() == 0:
        reached.add_root(space)
        stack.push(node, space.expand(node), 0)
    while space.goes_on():
        if stack.is_empty():
            return EXHAUSTED
        node, untried = stack.pop(node)
        if untried:
            child, untried = space.next_child(node, untried)
            stack.push(node, untried, child.move)
            if reached.discover(child, NOWHERE) != NOWHERE:
                node = space.enter(node, child)
                if space.is_goal(node):
                    return FOUND
                stack.push(node, space.expand(node), 0)
    return PAUSED


def depth_limited(space: Space, stack: Stack, limit: DepthLimit) -> int:
    """Like `dfs`, but a state counts as new unless it is on the path, since a shorter way to it may lead further."""
    node = space.root()
    if stack.is_empty():
        stack.push(node, space.expand(node), 0)
    while not stack.is_empty():
        if not space.goes_on():
            return PAUSED
        node, untried = stack.pop(node)
        if untried:
            child, untried = space.next_child(node, untried)
            stack.push(node, untried, child.move)
            node = space.enter(node, child)
            if stack.holds(space, node):
                continue
            if space.is_goal(node):
                return FOUND
            if stack.top.depth < limit.moves:
                stack.push(node, space.expand(node), 0)
            else:
                limit.was_met = 1
    return EXHAUSTED


@attrs.frozen
class DepthFirstSearch(Search):
    """Depth-first search: follows the first move in the domain's order, and tests a state as it enters it.

    It ignores the heuristic, and enters no state twice. Its solution may be very long. It proves only that there is
    none, or none within `depth`.
    depth: the most moves. The search then stores nothing, avoids only its own path, and finds a solution within that
    depth if there is one.
    """

    name = "dfs"
    takes_goal_tests = True
    informed = False
    depth: int | None = attrs.field(default=None)

    @depth.validator
    def _check_depth(self, _: object, depth: object) -> None:
        if depth is not None and (type(depth) is not int or not 0 <= depth <= 10**9):
            raise InputError(f"depth must be a whole number from 0 to 1,000,000,000, not {quote(depth)}")

    def run(self, run: Run) -> None:
        space, limit = Space(run), DepthLimit.new()
        stack = Stack(space, finds_cycles=True)
        if self.depth is None:
            signal = run.finish(dfs, space, stack, Reached(space))
        else:
            limit["moves"], limit["was_met"] = self.depth, self.depth == 0
            signal = run.finish(depth_limited, space, stack, limit) if self.depth else EXHAUSTED
        if signal == FOUND:
            run.offer(stack.path())
        elif not limit["was_met"]:
            run.prove(math.inf)
        else:
            run.prove(limit["moves"] + 1 if run.unit_costs else 0)
            raise Stop(Status.GAVE_UP, f"there is no solution within {self.depth:,} moves")
