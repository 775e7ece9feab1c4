"""`Space`, through which a search generates and estimates states, and the `Node` and `Child` that it gives."""

from collections.abc import Iterator
from typing import Any, Final, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import Counters
from hsearch.jit.intrinsics import at, converted, item, lowest_bit, prefetch, split, unfold
from hsearch.jit.structure import Structure
from hsearch.model.domain import Domain, Problem
from hsearch.model.estimator import Estimator
from hsearch.model.rules import Rules
from hsearch.model.task import Task
from hsearch.model.types import Cost, DomainData, HeuristicData, KernelState, Key, Memo, Move, State, Untried
from hsearch.structures.growable_array import GrowableArray

NO_MOVE: Move = -1
_WORD_BITS = 64


class Node(NamedTuple):
    """A state with all that is needed to expand it: its g, and the heuristic's memo."""

    state: KernelState
    memo: Memo  # what the heuristic remembers of the state, from which it computes h
    g: Cost
    back: int  # the move back to the parent, which is not tried; with a move automaton, the automaton's state


class Child(NamedTuple):
    """A successor that has been generated but not yet estimated.

    A search can thus discard a duplicate before it pays for the heuristic. `Space.enter` makes a `Node` of it.
    """

    state: KernelState
    key: Key
    g: Cost
    move: Move  # from the parent
    back: int  # as in `Node`


class Space(Structure):
    """A problem as a search sees it: the start, the goal test, successors and estimates. It also counts the work.

    A heuristic such as `md/2` is computed times `scale`, so that its values stay integers. Every h and f here is in
    those units, while g is a plain cost.
    """

    rules: Final[Rules[DomainData, KernelState]]
    estimator: Final[Estimator[HeuristicData, KernelState, Memo]]
    branching: Final[int]  # the most moves that a state can have
    unit_costs: Final[bool]
    tests_goal: Final[bool]  # the rules have an `is_goal`
    counts_moves: Final[bool]  # the rules say how many moves to try in each state
    has_few_moves: Final[bool]  # a 64-bit word has a bit for each move
    has_order: Final[bool]  # the rules try the moves in another order than that of their numbers
    has_automaton: Final[bool]
    is_scaled: Final[bool]  # `scale` is not 1
    is_traced: Final[bool]  # expansions are recorded for playback
    counters: Counters
    data: DomainData
    heuristic_data: HeuristicData
    automaton: NDArray[np.int32]  # None unless `has_automaton`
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
        """Makes the space of the run's task, or of the same task with another start, goal or domain.

        `automaton`, from `Domain.move_automaton`, prunes redundant sequences of moves. Without one, only the move
        straight back to the parent is pruned.
        """
        task, parts = task or run.task, run.parts
        start, goal = task.problem.start if start is None else start, task.problem.goal if goal is None else goal
        if goal != task.problem.goal or not (domain is None or domain is task.domain):
            task = attrs.evolve(task, problem=Problem(domain or task.domain, start, goal))
        self.run, self.task, self.domain, self.counters = run, task, task.domain, run.counters
        self.rules, self.estimator, self.branching = parts.rules, parts.estimator, parts.branching
        self.unit_costs, self.tests_goal = self.rules.unit_costs, self.rules.tests_goal
        self.has_order, self.has_few_moves = bool(self.rules.order), self.branching < _WORD_BITS
        self.counts_moves = self.rules.counts_moves and not self.has_order  # `legal` heeds the count too
        self.has_automaton, self.automaton = automaton is not None, automaton  # type: ignore[assignment]
        self.start, self.goal = run.key(start), run.key(goal)
        self.scale = run.heuristic.scale
        self.integer_valued = parts.number is np.int64  # whether every f is an integer
        self.is_scaled, self.is_traced = self.scale != 1, run.trace is not None
        self.trace = run.trace and run.trace.for_kernels()
        self.data, self.heuristic_data = task.data, task.heuristic_data

    @classmethod
    def backward(cls, run: Run) -> "Space":
        """Returns the space of a backward search, which leads from the goal to the start."""
        return cls(run, task=run.reversed_task())

    # The run

    def goes_on(self) -> bool:
        """Whether there is time and room for one more expansion. If not, the kernel must return PAUSED."""
        return self.counters.generated < self.counters.pause

    def prove(self, bound: Cost) -> None:
        """Records that no solution costs less than `bound`, if the heuristic is admissible. It is not scaled."""
        if bound > self.counters.bound:
            self.counters.bound = bound

    # Nodes

    def root(self) -> Node:
        """Returns the start as a node."""
        state, g = self.rules.unpack(self.data, self.start), 0 if self.unit_costs else 0.0
        return self.node(state, g, 0 if self.has_automaton else NO_MOVE)

    def node(self, state: KernelState, g: Cost, back: int) -> Node:
        """Returns a node for a state, with its memo computed from scratch."""
        return Node(state, self.estimator.start(self.heuristic_data, state), g, back)

    def enter(self, node: Node, child: Child) -> Node:
        """Returns a child of `node` as a node, with its memo updated from the parent's."""
        memo = self.estimator.step(self.heuristic_data, node.memo, node.state, child.move, child.state)
        return converted(Node(child.state, memo, child.g, child.back), node)

    def reenter(self, node: Node, child: Child, memo: Memo) -> Node:
        """Like `enter`, for a child whose memo was computed earlier and kept."""
        return converted(Node(child.state, memo, child.g, child.back), node)

    def key(self, node: Node) -> Key:
        return self.rules.pack(self.data, node.state)

    def is_goal(self, node: Node) -> bool:
        if self.tests_goal:
            return bool(self.rules.is_goal(self.data, node.state, self.rules.unpack(self.data, self.goal)))
        return self.rules.pack(self.data, node.state) == self.goal

    # Estimates

    def h(self, node: Node) -> Cost:
        """Returns the node's estimate, times `scale`."""
        return self.estimator.value(self.heuristic_data, node.memo)

    def f(self, node: Node) -> Cost:
        """Returns the node's g + h, times `scale`."""
        g = self.scale * node.g if self.is_scaled else node.g
        return g + self.estimator.value(self.heuristic_data, node.memo)

    def estimate(self, node: Node, child: Child) -> Cost:
        """Returns the h of a child of `node`, times `scale`."""
        memo = self.estimator.step(self.heuristic_data, node.memo, node.state, child.move, child.state)
        return self.estimator.value(self.heuristic_data, memo)

    def prefetch_h(self, node: Node) -> None:
        """Announces that `h` will be asked of this node.

        A heuristic with tables starts to load the entries into the processor's cache. A batch heuristic collects the
        announced nodes, and estimates them together.
        """
        self.estimator.prefetch(self.heuristic_data, node.memo)

    # Expanding

    def children(self, node: Node) -> Iterator[Child]:
        """Expands a node, and yields its children in the order of the moves."""
        return unfold(self.next_child, node, self.expand(node))

    def expand(self, node: Node) -> Untried:
        """Starts to expand a node one child at a time, and returns its untried moves for `next_child`.

        They are encoded in one integer, which is 0 once none is left. With fewer than 64 moves it has a bit for each.
        With more, it is the next move plus one. Here moves are counted in the order in which they are tried.
        """
        self.counters.expanded += 1
        if self.is_traced:
            self.note_expansion(node)
        if not self.has_few_moves:
            return self._first_from(node, 0)
        untried = 0
        if self.has_order:
            for turn in range(self.branching):
                untried |= self.allows(node, item(self.rules.order, turn)) << turn
            return Untried(untried)
        for move in range(self.move_count(node)):
            allowed = self.allows(node, move) if self.has_automaton else self.rules.legal(self.data, node.state, move)
            untried |= bool(allowed) << move
        # Clearing the bit of the move back is quicker than comparing each move with it.
        has_way_back = not self.has_automaton and (node.back >= 0) & (node.back < self.branching)
        return Untried(untried & ~(has_way_back << (node.back & 63)))

    def next_child(self, node: Node, untried: Untried) -> tuple[Child, Untried]:
        """Generates the child of the first untried move. Returns it, and the moves that are still untried."""
        self.counters.generated += 1
        turn = lowest_bit(untried) if self.has_few_moves else untried - 1
        child = self.child(node, item(self.rules.order, turn) if self.has_order else turn)
        return child, Untried(untried & (untried - 1)) if self.has_few_moves else self._first_from(node, untried)

    # Expanding many nodes at once, or in some other way

    def list_moves(self, node: Node, number: int, links: GrowableArray, count: int) -> int:
        """Appends a link for each move of a node to the first `count` in `links`, and returns the new count.

        A link packs the caller's `number` for the node and a move into one integer; `unlink` takes it apart. No branch
        here depends on the state, so none is mispredicted. The caller must then call `add_counts`.
        """
        if self.is_traced:
            self.note_expansion(node)
        for turn in range(self.move_count(node)):
            move = item(self.rules.order, turn) if self.has_order else turn
            links.put(count, number * self.branching + move)
            count += self.allows(node, move)
        return count

    def add_counts(self, expanded: int, generated: int) -> None:
        """Counts work that was done without `children` or `expand`, which count their own."""
        self.counters.expanded += expanded
        self.counters.generated += generated

    def note_expansion(self, node: Node) -> None:
        """Adds a node to the trace, if there is one. `children`, `expand` and `list_moves` call this themselves."""
        if self.is_traced:
            self.trace.note(self.key(node), node.g, self.h(node) / self.scale)

    def prefetch_moves(self, node: Node) -> None:
        """Starts to load the row of the move automaton that expanding this node will read."""
        if self.has_automaton:
            prefetch(self.automaton, node.back * self.branching)

    def unlink(self, link: int) -> tuple[int, Move]:
        """Returns the node's number and the move that `list_moves` packed into a link."""
        return split(link, self.branching)

    def child(self, node: Node, move: Move) -> Child:
        """Returns the child that a move leads to, without counting it. The move must be legal."""
        move = int(move)  # a user's search may have read it from an array of bytes
        state, g = self.rules.apply(self.data, node.state, move), node.g + self.rules.cost(self.data, node.state, move)
        if self.has_automaton:
            back = at(self.automaton, node.back * self.branching + move)
        else:
            back = converted(self.rules.reverse(self.data, node.state, move), move)
        return Child(state, self.rules.pack(self.data, state), g, move, back)

    def move_count(self, node: Node) -> int:
        """Returns how many moves, from move 0, are worth testing with `allows`."""
        return self.rules.moves(self.data, node.state) if self.counts_moves else self.branching

    def allows(self, node: Node, move: Move) -> bool:
        """Whether a move is legal, and is not pruned as the move back or by the automaton."""
        move = int(move)
        legal = bool(self.rules.legal(self.data, node.state, move))
        if self.has_automaton:
            return legal & (at(self.automaton, node.back * self.branching + move) >= 0)
        return legal & (move != node.back)

    def _first_from(self, node: Node, first: int) -> Untried:
        """Returns one more than the first allowed move from `first` on, or 0 if there is none."""
        for turn in range(first, self.move_count(node)):
            if self.allows(node, item(self.rules.order, turn) if self.has_order else turn):
                return Untried(turn + 1)
        return Untried(0)
