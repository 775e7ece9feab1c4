"""Tests a heuristic against its contract, and against its claims to be admissible and consistent."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import Kernel, kernel_of
from hsearch.jit.intrinsics import load
from hsearch.model.domain import Problem
from hsearch.model.estimator import Estimator
from hsearch.model.guarantees import backward_domain
from hsearch.model.heuristic import Heuristic, check_goal, data_for_target, estimator_of
from hsearch.model.packing import Key
from hsearch.model.rules import Rules, data_of, rules_of
from hsearch.model.types import DomainData, HeuristicData, KernelState
from hsearch.support.errors import InputError
from hsearch.tools.checking.findings import TOLERANCE, Observation, Observations
from hsearch.tools.checking.pinpointing import over_states
from hsearch.tools.checking.spaces import ExplicitSpace, Keys

_WALK = 8  # the random moves after which an updated memo is compared with a fresh one
_BACKWARD_TARGET = 20  # the target of the backward test, by its number among the listed states
_BACKWARD_STATES = 3000
_SMALL_TABLES = 10_000_000  # bytes; no larger ones are built for another target


def observe(space: ExplicitSpace, heuristic: Heuristic) -> Observations:
    """Evaluates the heuristic at every listed state and after every move, and tests the values."""
    domain, distances, names = space.domain, space.distances, space.domain.move_names
    estimator = estimator_of(heuristic, domain)
    values, after, stepped = np.zeros(len(space.keys)), np.zeros(space.edges.shape), np.zeros(space.edges.shape)
    drifts = np.zeros(len(space.keys), np.bool_)

    def evaluate(first: int, end: int) -> None:
        kernel = kernel_of(_compose, rules_of(domain), estimator_of(heuristic, domain), len(names))
        heuristic_data = data_for_target(heuristic, domain, space.problem.goal)
        kernel(
            data_of(domain), heuristic_data, space.keys, first, end, space.goal_key, (values, after, stepped, drifts)
        )

    over_states(evaluate, len(space.keys), space.show)

    def verdict(
        test: str, faulty: NDArray[np.bool_], complaint: Callable[..., str], promised: bool = True
    ) -> Observation:
        if (fault := space.nearest(faulty)) is None:
            return Observation(test, promised=promised)
        return Observation(test, f"at {space.show(fault[0])}, {complaint(*fault)}", distances[fault[0]], promised)

    yield verdict("values", ~(values >= 0), lambda state: f"it is {values[state]:g}, which is not 0 or more")
    if estimator.integer_valued:
        yield verdict(
            "values", values % 1 > 0, lambda state: "it is not whole, so the Estimator needs integer_valued=False"
        )
    values, after, stepped = (array / heuristic.scale for array in (values, after, stepped))
    wrong = ~np.isclose(stepped, after, rtol=0, atol=TOLERANCE)
    yield verdict(
        "incremental update",
        wrong,
        lambda *edge: f"the move {names[edge[1]]} gives {stepped[edge]:g} by the update, but {after[edge]:g} afresh",
    )
    if not wrong.any():
        yield verdict(
            "incremental update", drifts, lambda state: "several updates in a row drift from the value afresh"
        )
    yield verdict(
        "admissible" if heuristic.admissible else "overestimates (it makes no claim)",
        values > distances + TOLERANCE,
        lambda state: f"it is {values[state]:g}, but a path costs {distances[state]:g}",
        heuristic.admissible,
    )
    if heuristic.consistent:
        costs = space.edges["cost"]
        yield verdict(
            "consistent",
            space.edges["legal"] & (values[:, None] > after + costs + TOLERANCE),
            lambda *edge: (
                f"the move {names[edge[1]]} costs {costs[edge]:g}, "
                f"but it falls from {values[edge[0]]:g} to {after[edge]:g}"
            ),
        )


def observe_both_ways(space: ExplicitSpace, heuristic: Heuristic) -> Observations:
    """Tests the heuristic for the goal, and then as a backward search uses it: for another target, in reverse."""
    yield from observe(space, heuristic)
    domain, start = backward_domain(space.domain), space.problem_at(min(_BACKWARD_TARGET, len(space.keys) - 1)).start
    if not heuristic.admissible or domain is None or domain.has_goal_test:
        return
    if (domain is not space.domain and heuristic.holds_backward is False) or heuristic.unbuilt_bytes(
        domain, start
    ) > _SMALL_TABLES:
        return
    problem = Problem(domain, space.problem.goal, start)
    try:
        check_goal(heuristic, problem)
    except InputError:
        return
    advice = (
        "" if domain is space.domain or heuristic.holds_backward else "; if that is meant, say holds_backward=False"
    )
    backward = ExplicitSpace(problem, _BACKWARD_STATES)
    for seen in observe(backward, heuristic):
        fault = (
            seen.counterexample and f"in a backward search, toward {backward.show(0)}, {seen.counterexample}{advice}"
        )
        yield seen._replace(counterexample=fault, distance=math.inf)  # so that a forward fault is shown first


def _compose(rules: Rules, h: Estimator, branching: int) -> Kernel:
    """Returns the kernel that fills in four arrays for a range of states.

    `values` has each state's value. `after` has each child's value from scratch, and `stepped` has it by the
    incremental update. `drifts` says whether the two ways disagree after a short random walk.
    """

    def afresh(data: DomainData, heuristic_data: HeuristicData, state: KernelState) -> float:
        return h.value(heuristic_data, h.start(heuristic_data, rules.unpack(data, rules.pack(data, state))))

    def evaluate_states(
        data: DomainData, heuristic_data: HeuristicData, keys: Keys, first: int, end: int, goal_key: Key, results: Any
    ) -> None:
        values, after, stepped, drifts = results
        for index in range(first, end):
            state = rules.unpack(data, load(keys, index, goal_key))
            memo = h.start(heuristic_data, state)
            values[index] = h.value(heuristic_data, memo)
            for move in range(branching):
                if rules.legal(data, state, move):
                    child = rules.apply(data, state, move)
                    after[index, move] = afresh(data, heuristic_data, child)
                    stepped[index, move] = h.value(heuristic_data, h.step(heuristic_data, memo, state, move, child))
            # A memo can be wrong in a way that shows only some moves later.
            seed = index
            for _ in range(_WALK):
                seed = (seed * 48271 + 11) % 2147483647
                move = seed // 7 % branching
                if rules.legal(data, state, move):
                    child = rules.apply(data, state, move)
                    state, memo = child, h.step(heuristic_data, memo, state, move, child)
            drifts[index] = abs(h.value(heuristic_data, memo) - afresh(data, heuristic_data, state)) > TOLERANCE

    return evaluate_states
