"""Calls a domain's or a heuristic's kernels from Python, for one state at a time."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from hsearch.binding import data_of, data_toward, estimator_of, kernel_of, rules_of
from hsearch.domain import Problem, Rules
from hsearch.errors import InvalidSolution
from hsearch.heuristic import Estimator, Heuristic
from hsearch.jit import Kernel
from hsearch.packing import Key, State


def follow(problem: Problem, moves: Sequence[int]) -> tuple[State, float]:
    """Where the moves lead from the start, and what they cost."""
    domain = problem.domain
    kernel = kernel_of(_follow, rules_of(domain), len(domain.move_names))
    made, end, cost = kernel(data_of(domain), domain.packing.pack(problem.start), np.array(moves, np.int64))
    if made < len(moves):
        name = domain.move_names[moves[made]] if 0 <= moves[made] < len(domain.move_names) else moves[made]
        raise InvalidSolution(f"move {made + 1} ({name}) is illegal")
    return domain.packing.unpack(end), cost


def estimate(heuristic: Heuristic, problem: Problem) -> Fraction | float:
    """The heuristic's value for the start. It is exact unless the heuristic works in floats."""
    domain = problem.domain
    kernel = kernel_of(_estimate, rules_of(domain), estimator_of(heuristic, domain))
    value = kernel(data_of(domain), data_toward(heuristic, domain, problem.goal), domain.packing.pack(problem.start))
    return Fraction(value, heuristic.scale) if isinstance(value, int) else value / heuristic.scale


def _follow(rules: Rules, branching: int) -> Kernel:
    def replay(data: Any, start: Key, moves: Any) -> tuple[int, Key, float]:
        state, total = rules.unpack(data, start), 0
        for made in range(len(moves)):
            move = moves[made]
            if not (0 <= move < branching and rules.legal(data, state, move)):
                return made, rules.pack(data, state), total
            total += rules.cost(data, state, move)
            state = rules.apply(data, state, move)
        return len(moves), rules.pack(data, state), total

    return replay


def _estimate(rules: Rules, estimator: Estimator) -> Kernel:
    def evaluate(data: Any, toward: Any, key: Key) -> Any:
        return estimator.value(toward, estimator.start(toward, rules.unpack(data, key)))

    return evaluate
