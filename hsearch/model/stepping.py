"""Calls a domain's kernels from Python: to make moves, test a goal or estimate a state."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hsearch.jit import Kernel
from hsearch.jit.kernels import kernel_as_written
from hsearch.model.estimator import Estimator
from hsearch.model.packing import Key, State
from hsearch.model.rules import Rules, data_of, replaying, rules_of, testing
from hsearch.support.errors import InvalidSolution, blaming_plugins
from hsearch.support.stopwatch import setting_up
from hsearch.support.tolerance import total_of


def replay(domain: Any, start: State, path: Sequence[int]) -> tuple[State, float]:
    """The state that the moves lead to, and their cost. An illegal move raises InvalidSolution."""
    names, packing = domain.move_names, domain.packing
    with setting_up():
        kernel = kernel_as_written(replaying, rules_of(domain), len(names))
    key, moves, done, costs = packing.pack(start), np.array(path, np.int64), 0, []
    while True:  # more than once only where the sum grows too large for a kernel to keep exact
        with blaming_plugins():
            made, key, cost = kernel(data_of(domain), key, moves[done:])
        done += abs(made)
        costs.append(cost)
        if made >= 0:
            break
    if done < len(path):
        name = names[path[done]] if 0 <= path[done] < len(names) else path[done]
        raise InvalidSolution(f"move {done + 1} ({name}) is illegal")
    return packing.unpack(key), total_of(costs)


def passes_goal_test(domain: Any, state: State, goal: State) -> bool:
    with blaming_plugins():
        return kernel_as_written(testing, rules_of(domain))(data_of(domain), *map(domain.packing.pack, (state, goal)))


def successors(domain: Any, state: State) -> list[tuple[int, State, float]]:
    """Each legal move, with the state that it leads to and its cost."""
    kernel, data, key = kernel_as_written(_attempting, rules_of(domain)), data_of(domain), domain.packing.pack(state)
    with blaming_plugins():
        count = kernel(data, key, -1)[2] if rules_of(domain).counts_moves else len(domain.move_names)
        outcomes = [(move, kernel(data, key, move)) for move in rules_of(domain).order or range(int(count))]
    return [(move, domain.packing.unpack(child), cost) for move, (legal, child, cost) in outcomes if legal]


def estimate(domain: Any, estimator: Estimator, heuristic_data: Any, state: State) -> float:
    """The estimator's value for a state, which is the estimate times the heuristic's scale."""
    with setting_up():
        kernel = kernel_as_written(_estimating, rules_of(domain), estimator)
    with blaming_plugins():
        return kernel(data_of(domain), heuristic_data, domain.packing.pack(state))


def _attempting(rules: Rules) -> Kernel:
    def attempt_move(data: Any, key: Key, move: int) -> tuple[bool, Key, float]:
        """Whether the move is legal, its child and its cost. The move -1 gives the number of moves as the cost."""
        state = rules.unpack(data, key)
        if move < 0 or not rules.legal(data, state, move):
            return False, key, rules.moves(data, state)
        return True, rules.pack(data, rules.apply(data, state, move)), rules.cost(data, state, move)

    return attempt_move


def _estimating(rules: Rules, estimator: Estimator) -> Kernel:
    def evaluate(data: Any, heuristic_data: Any, key: Key) -> Any:
        return estimator.value(heuristic_data, estimator.start(heuristic_data, rules.unpack(data, key)))

    return evaluate
