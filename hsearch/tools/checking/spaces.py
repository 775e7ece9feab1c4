"""Lists the states around a small problem, with every move between them and their distances to the goal."""

import heapq
import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.jit import Kernel, kernel_of
from hsearch.jit.intrinsics import load, store
from hsearch.jit.memo import remembered
from hsearch.model.domain import Domain, Problem
from hsearch.model.packing import Key
from hsearch.model.rules import Rules, data_of, given_rules, rules_of
from hsearch.model.types import DomainData
from hsearch.tools.checking.pinpointing import over_states

MAX_STATES = 200_000
MAX_EDGES = 2_000_000
ILLEGAL, OUTSIDE = -1, -2  # in `successors`: the move cannot be made, or leads to a state that is not listed

Keys = NDArray[np.int64]  # packed states, one a row


class ExplicitSpace:
    """The states that breadth-first search reaches from the goal and the start, numbered in that order.

    `keys` and `distances` are indexed by state, and `edges` and `successors` by state and move. If there are too many
    states to list, `is_complete` is false, and a distance may be too high but never too low.
    """

    def __init__(self, problem: Problem, most_states: int | None = None) -> None:
        self.problem, self.domain = problem, problem.domain
        packing, branching = self.domain.packing, len(self.domain.move_names)
        self.goal_key = packing.pack(problem.goal)
        most = min(MAX_STATES, most_states or MAX_STATES, MAX_EDGES // branching)
        seeds = (
            [packing.pack(problem.start)] if self.domain.has_goal_test else [self.goal_key, packing.pack(problem.start)]
        )
        numbers = {key: number for number, key in enumerate(dict.fromkeys(seeds))}
        layers, successors, layer = [], [], list(numbers)
        while layer:
            layers.append(self._expand(np.array(layer, np.int64)))
            legal, children, layer = layers[-1]["legal"], layers[-1]["child"], []
            found = []
            for key in map(tuple, children[legal].tolist()):
                if key not in numbers and len(numbers) < most:
                    numbers[key] = len(numbers)
                    layer.append(key)
                found.append(numbers.get(key, OUTSIDE))
            successors.append(np.full(legal.shape, ILLEGAL))
            successors[-1][legal] = found
        self.keys = np.array(list(numbers), np.int64)
        self.edges, self.successors = np.concatenate(layers), np.concatenate(successors)
        self.is_complete = not (self.successors == OUTSIDE).any()
        self.distances = self._distances()

    def __str__(self) -> str:
        extent = "all" if self.is_complete else "the nearest"
        way = "from" if self.domain.has_goal_test else "toward"
        return f"{extent} {len(self.keys):,} states of {self.domain} {way} {self.show(0)}"

    def problem_at(self, state: int) -> Problem:
        """Returns the problem that starts at the state of this number."""
        return self._problem_of(self.keys[state])

    def show(self, state: int) -> str:
        """Returns the state of this number as text."""
        return self.domain.write(self.problem_at(state))

    def nearest(self, faulty: NDArray[np.bool_]) -> tuple[int, ...] | None:
        """Returns the index of the true entry whose state is nearest to the goal, or None if none is true."""
        faults = np.argwhere(faulty)
        return tuple(faults[self.distances[faults[:, 0]].argmin()].tolist()) if len(faults) else None

    def _problem_of(self, key: NDArray[np.int64]) -> Problem:
        return Problem(self.domain, self.domain.packing.unpack(key.tolist()), self.problem.goal)

    def _expand(self, keys: Keys) -> NDArray[Any]:
        """Returns a record for each of these states and each move, with all that the rules say about it."""
        branching = len(self.domain.move_names)
        flags = [(name, np.bool_) for name in ("legal", "repacks", "undoes", "from_goal")]
        edge = np.dtype(
            [("child", np.int64, keys.shape[1:]), ("cost", float), ("back", int), ("back_cost", float), *flags], True
        )
        edges = np.zeros((len(keys), branching), edge)

        def evaluate(first: int, end: int) -> None:
            kernel = kernel_of(_compose, _unchecked_rules(self.domain), branching)
            kernel(data_of(self.domain), keys[first:end], self.goal_key, edges[first:end])

        over_states(evaluate, len(keys), lambda index: self.domain.write(self._problem_of(keys[index])))
        return edges

    def _distances(self) -> NDArray[np.float64]:
        moves = np.nonzero((self.successors >= 0) & (self.edges["cost"] >= 0))
        return distances_to(self.edges["from_goal"][:, 0], moves[0], self.successors[moves], self.edges["cost"][moves])


def distances_to(
    goals: NDArray[np.bool_], sources: NDArray[np.int64], targets: NDArray[np.int64], costs: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Returns each state's distance to the nearest goal, by Dijkstra's algorithm along the reversed edges."""
    order = np.argsort(targets)
    firsts = np.searchsorted(targets[order], np.arange(len(goals) + 1)).tolist()
    origins, weights, best = sources[order].tolist(), costs[order].tolist(), np.where(goals, 0, math.inf).tolist()
    heap = [(0.0, state) for state in np.flatnonzero(goals).tolist()]
    while heap:
        distance, state = heapq.heappop(heap)
        for edge in range(firsts[state], firsts[state + 1]) if distance == best[state] else ():
            if distance + weights[edge] < best[origins[edge]]:
                best[origins[edge]] = distance + weights[edge]
                heapq.heappush(heap, (distance + weights[edge], origins[edge]))
    return np.array(best)


@remembered
def _unchecked_rules(domain: Domain) -> Rules:
    """Returns the rules without the check on costs, so that a wrong cost is reported and not raised."""
    return attrs.evolve(rules_of(domain), cost=given_rules(domain).cost)


def _compose(rules: Rules, branching: int) -> Kernel:
    """Returns the kernel that fills in the records of `ExplicitSpace._expand`."""
    tests_goal = rules.tests_goal

    def evaluate_moves(data: DomainData, keys: Keys, goal_key: Key, edges: Any) -> None:
        for index in range(len(keys)):
            key = load(keys, index, goal_key)
            state = rules.unpack(data, key)
            is_goal = bool(rules.is_goal(data, state, rules.unpack(data, goal_key))) if tests_goal else key == goal_key
            for move in range(branching):
                edge = edges[index, move]
                edge.from_goal = is_goal
                edge.repacks = rules.pack(data, state) == key
                if rules.legal(data, state, move):
                    child, back = rules.apply(data, state, move), rules.reverse(data, state, move)
                    edge.legal, edge.cost, edge.back = True, rules.cost(data, state, move), back
                    store(edge.child, 0, rules.pack(data, child), goal_key)
                    if 0 <= back < branching and rules.legal(data, child, back):
                        edge.undoes = rules.pack(data, rules.apply(data, child, back)) == key
                        edge.back_cost = rules.cost(data, child, back)

    return evaluate_moves
