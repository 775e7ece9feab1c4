"""The `Space` for a problem in plain Python."""

import math
from bisect import bisect_left
from operator import attrgetter
from types import GeneratorType
from typing import Any, cast

from hsearch.engine.run import Run
from hsearch.model.estimator import as_function
from hsearch.model.plain import (
    MAX_SUCCESSORS,
    PlainDomain,
    as_number,
    check_state,
    check_steps,
    listed,
    too_many_successors,
)
from hsearch.model.types import Cost, Memo, Move
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import NO_MOVE, Child, Node, Space
from hsearch.support.errors import InputError, quote
from hsearch.support.tolerance import MAX_COST

_USUAL = (GeneratorType, list)  # what `successors` may return without a closer look


class PlainChild:
    """Stands in for `Child`. Having no constructor, it is made and read in a third of a named tuple's time."""

    __slots__ = ("g", "key", "move", "state")
    back = NO_MOVE


class PlainNode:
    """Stands in for `Node`. Once it is expanded it keeps its children, so that `successors` is called only once."""

    __slots__ = ("children", "g", "memo", "state")
    back = NO_MOVE


class PlainSpace(Space, counterpart=True):
    """A `Space` that calls the user's `successors`, goal test and heuristic directly.

    A state is its own key and its own memo, and a move is a position in what `successors` gives.
    """

    def __init__(self, run: Run, start: Any = None, goal: Any = None, **_: Any) -> None:
        domain = cast(PlainDomain, run.domain)
        self.run, self.task, self.domain, self.counters, self.trace = run, run.task, domain, run.counters, run.trace
        self.start = run.problem.start if start is None else start
        self.scale, self.integer_valued = run.heuristic.scale, False
        vars(self).update(branching=MAX_SUCCESSORS, unit_costs=False, is_scaled=self.scale != 1)
        self._successors, self._is_goal, self._check_costs = domain.successors, domain.is_goal, domain._check_costs
        self._node_limit = (run.limits.node_limit or 2**62) + run.generated_earlier
        self._h = as_function(run.heuristic.estimator(domain), run.heuristic.data(domain, run.problem.goal))

    def root(self) -> Node:
        return self.node(self.start, 0.0, NO_MOVE)

    def node(self, state: object, g: Cost, back: int) -> Node:
        node: Any = PlainNode()
        node.state, node.memo, node.g = state, state, g
        return node

    def enter(self, node: Node, child: Child) -> Node:
        return self.node(child.state, child.g, NO_MOVE)

    def reenter(self, node: Node, child: Child, memo: Memo) -> Node:
        return self.node(memo, child.g, NO_MOVE)

    def key(self, node: Node) -> Any:
        return node.state

    def is_goal(self, node: Node) -> bool:
        return self._is_goal(node.state)

    def h(self, node: Node) -> Cost:
        return self._checked(self._h(node.memo), node.memo)

    def f(self, node: Node) -> Cost:
        return self.scale * node.g + self.h(node)

    def estimate(self, node: Node, child: Child) -> Cost:
        h = self._h(child.state)
        return h if type(h) is int else self._checked(h, child.state)

    def children(self, node: Node) -> Any:
        g, children, move = node.g, [], 0
        if self._check_costs and g:
            self._check_costs(node.state, g)
        given = self._successors(node.state)
        for step in given if type(given) in _USUAL else listed(node.state, given):
            try:
                _, state, cost = step
                price = cost if type(cost) is int or type(cost) is float else as_number(cost)
            except (TypeError, ValueError):
                price = math.nan
            if 0 <= price <= MAX_COST:
                child: Any = PlainChild()
                child.state = child.key = state
                child.g = g + price
                child.move = move
                children.append(child)
            else:
                check_steps(node.state, [step])  # raises, unless the cost is infinite, which means no move
            move += 1
            if move == MAX_SUCCESSORS:
                raise too_many_successors(node.state)
        counters = self.counters
        if counters.generated + move > self._node_limit:
            self.run.stop_at_node_limit()
        counters.expanded += 1
        counters.generated += len(children)
        if self.trace is not None:
            self.note_expansion(node)
        return children

    def expand(self, node: Any) -> Any:
        node.children = self.children(node)
        for child in node.children:
            check_state(child.state)
        return len(node.children)

    def next_child(self, node: Any, untried: int) -> tuple[Child, Any]:
        return node.children[-untried], untried - 1

    def list_moves(self, node: Any, number: int, links: GrowableArray, count: int) -> int:
        self.expand(node)
        for index, child in enumerate(node.children, count):
            links.put(index, number * self.branching + child.move)
        return count + len(node.children)

    def child(self, node: Any, move: Move) -> Child:
        return node.children[bisect_left(node.children, move, key=attrgetter("move"))]

    def note_expansion(self, node: Node) -> None:
        if self.trace.is_open:
            self.trace.add(node.state, node.g, self.h(node) / self.scale)

    def _does_nothing(self, *_: Any) -> None:
        pass

    add_counts = prefetch_h = prefetch_moves = _does_nothing  # type: ignore[assignment]

    @staticmethod
    def _checked(h: object, state: object) -> Cost:
        number = h if type(h) is float else as_number(h)
        if number != number:
            raise InputError(f"the heuristic must return a number, but for {quote(state)} it returns {quote(h)}")
        return cast(float, number)
