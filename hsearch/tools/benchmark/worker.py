"""What a worker process does for a benchmark: it solves one instance for each order."""

from collections.abc import Callable
from fractions import Fraction

import attrs

from hsearch.engine import probes
from hsearch.model.domain import Problem
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError, PluginError
from hsearch.tools.benchmark.plan import Order, Outcome, Setup


def start(setups: list[Setup], memory: int) -> Callable[[Order], Outcome]:
    """Returns the function that runs a task's order. A setup with no memory limit of its own gets `memory` bytes."""
    limited = [Setup(domain, _with_memory_limit(solver, memory)) for domain, solver in setups]

    def solve(order: Order) -> Outcome:
        setup, *instance = order
        domain, solver = limited[setup]
        problem = Problem(domain, *instance)  # type: ignore[arg-type]
        outcome = solver.solve(problem).to_dict()
        return outcome | {"status": str(outcome["status"]), "estimate": _estimate(solver, problem)}

    return solve


def _with_memory_limit(solver: Solver, memory: int) -> Solver:
    return attrs.evolve(solver, limits=attrs.evolve(solver.limits, memory_limit=solver.limits.memory_limit or memory))


def _estimate(solver: Solver, problem: Problem) -> float | None:
    """Returns the heuristic's value at the start, or None if the instance is too large for kernels."""
    assert solver.heuristic is not None  # the plan has chosen it
    try:
        value = probes.estimate(solver.heuristic, problem)
    except PluginError:
        raise
    except InputError:
        return None
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else float(value)
