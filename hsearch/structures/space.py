"""A problem as a search sees it: states, their children, their estimates, and the counters."""

from collections.abc import Iterator
from typing import Any, Final, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import Counters
from hsearch.jit.intrinsics import at, converted, lowest_bit, prefetch, split, unfold
from hsearch.jit.structure import Structure
from hsearch.model.domain import Domain, Problem
from hsearch.model.estimator import Estimator
from hsearch.model.packing import Key, State
from hsearch.model.rules import Rules
from hsearch.model.task import Task
from hsearch.structures.growable_array import GrowableArray

NO_MOVE = -1
_WORD_BITS = 64


class Node(NamedTuple):
    """A state that can be expanded."""

    state: Any
    memo: Any  # what the heuristic remembers of it
    g: float
    back: int  # the move that leads back, which is not tried; with an automaton, its state


class Child(NamedTuple):
    """A state that has been generated. Its estimate is worked out only if the search asks."""

    state: Any
    key: Key
    g: float
    move: int
    back: int


class Space(Structure):
    """The way from a start to a goal, by default those of the run's problem.

    Estimates are in the heuristic's units: times `scale`, which keeps fractions whole. So is `f`.
    """

    rules: Final[Rules]
    estimator: Final[Estimator]
    branching: Final[int]  # the most moves that a state can have
    unit_costs: Final[bool]
    tests_goal: Final[bool]
    counts_moves: Final[bool]
    has_few_moves: Final[bool]  # so that a word has a bit for each
    has_automaton: Final[bool]
    is_scaled: Final[bool]
    is_traced: Final[bool]
    counters: Counters
    data: Any
    heuristic_data: Any
    automaton: Any
    trace: Any
    start: Key
    goal: Key
    scale: int

    def __init__(
        self,
        run: Run,
        start: State | None = None,
        goal: State | None = None,
        *,
        automaton: NDArray[np.int32] | None = None,
        domain: Domain | None = None,
        task: Task | None = None,
    ) -> None:
        """`automaton`, from `Domain.move_automaton`, rules out more moves than the one straight back."""
        task, parts = task or run.task, run.parts
        start, goal = task.problem.start if start is None else start, task.problem.goal if goal is None else goal
        if goal != task.problem.goal or not (domain is None or domain is task.domain):
            task = attrs.evolve(task, problem=Problem(domain or task.domain, start, goal))
        self.run, self.task, self.domain, self.counters = run, task, task.domain, run.counters
        self.rules, self.estimator, self.branching = parts.rules, parts.estimator, parts.branching
        self.unit_costs, self.tests_goal = self.rules.unit_costs, self.rules.tests_goal
        self.counts_moves, self.has_few_moves = self.rules.counts_moves, self.branching < _WORD_BITS
        self.has_automaton, self.automaton = automaton is not None, automaton
        self.start, self.goal = run.key(start), run.key(goal)
        self.scale, self.integer_valued = (
            run.heuristic.scale,
            parts.number is np.int64,
        )  # whether every f is a whole number
        self.is_scaled, self.is_traced = self.scale != 1, run.trace is not None
        self.trace = run.trace and run.trace.for_kernels()
        self.data, self.heuristic_data = task.data, task.heuristic_data

    @classmethod
    def backward(cls, run: Run) -> "Space":
        """The way from the goal to the start."""
        return cls(run, task=run.reversed_task())

    # The run

    def goes_on(self) -> bool:
        """Whether there is time and room for one more expansion. If not, return PAUSED, and be called again."""
        return self.counters.generated < self.counters.pause

    def prove(self, bound: float) -> None:
        """Notes that, if the heuristic is admissible, no solution costs less."""
        if bound > self.counters.bound:
            self.counters.bound = bound

    # Nodes

    def root(self) -> Node:
        state, g = self.rules.unpack(self.data, self.start), 0 if self.unit_costs else 0.0
        return self.node(state, g, 0 if self.has_automaton else NO_MOVE)

    def node(self, state: Any, g: float, back: int) -> Node:
        """With its estimate worked out afresh."""
        return Node(state, self.estimator.start(self.heuristic_data, state), g, back)

    def enter(self, node: Node, child: Child) -> Node:
        """The child as a node, with its estimate updated from its parent's."""
        memo = self.estimator.step(self.heuristic_data, node.memo, node.state, child.move, child.state)
        return converted(Node(child.state, memo, child.g, child.back), node)

    def reenter(self, node: Node, child: Child, memo: Any) -> Node:
        """A child once more, with the memo that it had."""
        return converted(Node(child.state, memo, child.g, child.back), node)

    def key(self, node: Node) -> Key:
        return self.rules.pack(self.data, node.state)

    def is_goal(self, node: Node) -> bool:
        if self.tests_goal:
            return bool(self.rules.is_goal(self.data, node.state, self.rules.unpack(self.data, self.goal)))
        return self.rules.pack(self.data, node.state) == self.goal

    # Estimates

    def h(self, node: Node) -> float:
        return self.estimator.value(self.heuristic_data, node.memo)

    def f(self, node: Node) -> float:
        g = self.scale * node.g if self.is_scaled else node.g
        return g + self.estimator.value(self.heuristic_data, node.memo)

    def estimate(self, node: Node, child: Child) -> float:
        """The child's h."""
        memo = self.estimator.step(self.heuristic_data, node.memo, node.state, child.move, child.state)
        return self.estimator.value(self.heuristic_data, memo)

    def expect_h(self, node: Node) -> None:
        """Starts to load what `h` will read."""
        self.estimator.prefetch(self.heuristic_data, node.memo)

    # Expanding

    def children(self, node: Node) -> Iterator[Child]:
        """Expands a node."""
        return unfold(self.next_child, node, self.expand(node))

    def expand(self, node: Node) -> int:
        """For taking the children one at a time: the untried moves, as a word that is 0 once none is left."""
        self.counters.expanded += 1
        if self.is_traced:
            self.note_expansion(node)
        if not self.has_few_moves:
            return self._first_from(node, 0)
        untried = 0
        for move in range(self.move_count(node)):
            is_open = self.allows(node, move) if self.has_automaton else self.rules.legal(self.data, node.state, move)
            untried |= bool(is_open) << move
        # To clear the bit of the way back is quicker than to compare each move with it.
        has_way_back = not self.has_automaton and (node.back >= 0) & (node.back < self.branching)
        return untried & ~(has_way_back << (node.back & 63))

    def next_child(self, node: Node, untried: int) -> tuple[Child, int]:
        """The child by the first of the untried moves, and the rest of them."""
        self.counters.generated += 1
        child = self.child(node, lowest_bit(untried) if self.has_few_moves else untried - 1)
        return child, untried & (untried - 1) if self.has_few_moves else self._first_from(node, untried)

    def list_moves(self, node: Node, number: int, links: GrowableArray, count: int) -> int:
        """For expanding many nodes at once: adds a link for each move after the first `count`, and gives the new count.

        A link is the node's number and the move in one. No branch here depends on the state.
        """
        if self.is_traced:
            self.note_expansion(node)
        for move in range(self.move_count(node)):
            links.put(count, number * self.branching + move)
            count += self.allows(node, move)
        return count

    def add_counts(self, expanded: int, generated: int) -> None:
        """Follow `list_moves` with this."""
        self.counters.expanded += expanded
        self.counters.generated += generated

    def note_expansion(self, node: Node) -> None:
        """For the trace, from a search that expands nodes in some way of its own."""
        if self.is_traced:
            self.trace.note(self.key(node), node.g, self.h(node) / self.scale)

    def expect_moves(self, node: Node) -> None:
        """Starts to load what expanding it will read."""
        if self.has_automaton:
            prefetch(self.automaton, node.back * self.branching)

    def unlink(self, link: int) -> tuple[int, int]:
        return split(link, self.branching)

    def child(self, node: Node, move: int) -> Child:
        """It counts nothing, and the move must be legal."""
        state, g = self.rules.apply(self.data, node.state, move), node.g + self.rules.cost(self.data, node.state, move)
        if self.has_automaton:
            back = at(self.automaton, node.back * self.branching + move)
        else:
            back = converted(self.rules.reverse(self.data, node.state, move), move)
        return Child(state, self.rules.pack(self.data, state), g, move, back)

    def move_count(self, node: Node) -> int:
        return self.rules.moves(self.data, node.state) if self.counts_moves else self.branching

    def allows(self, node: Node, move: int) -> bool:
        legal = bool(self.rules.legal(self.data, node.state, move))
        if self.has_automaton:
            return legal & (at(self.automaton, node.back * self.branching + move) >= 0)
        return legal & (move != node.back)

    def _first_from(self, node: Node, first: int) -> int:
        """With more moves than bits, the word of untried moves is the next one plus one."""
        for move in range(first, self.move_count(node)):
            if self.allows(node, move):
                return move + 1
        return 0
