"""Calls a domain's or a heuristic's kernels from Python, for one state at a time."""

from fractions import Fraction
from typing import Any

from hsearch.interfaces.domain import Problem, data_of, rules_of
from hsearch.interfaces.estimator import Estimator
from hsearch.interfaces.heuristic import Heuristic, data_toward, estimator_of
from hsearch.interfaces.rules import Rules
from hsearch.jit import Kernel, kernel_of
from hsearch.packing import Key


def estimate(heuristic: Heuristic, problem: Problem) -> Fraction | float:
    """The heuristic's value for the start. It is exact unless the heuristic works in floats."""
    domain = problem.domain
    kernel = kernel_of(_estimate, rules_of(domain), estimator_of(heuristic, domain))
    value = kernel(data_of(domain), data_toward(heuristic, domain, problem.goal), domain.packing.pack(problem.start))
    return Fraction(value, heuristic.scale) if isinstance(value, int) else value / heuristic.scale


def _estimate(rules: Rules, estimator: Estimator) -> Kernel:
    def evaluate(data: Any, toward: Any, key: Key) -> Any:
        return estimator.value(toward, estimator.start(toward, rules.unpack(data, key)))

    return evaluate
