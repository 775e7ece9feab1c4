"""Tests a domain against its contract."""

import random

import numpy as np
from numpy.typing import NDArray

from hsearch.model.rules import rules_of
from hsearch.support.errors import InvalidSolution
from hsearch.tools.checking.findings import TOLERANCE, Observation, Observations
from hsearch.tools.checking.spaces import ExplicitSpace

_SAMPLE = 300


def observe(space: ExplicitSpace) -> Observations:
    """Tests the packing, costs and reverse moves at every listed state, and the Python methods at a sample."""
    edges, legal, names = space.edges, space.edges["legal"], space.domain.move_names

    def on_moves(test: str, faulty: NDArray[np.bool_], complaint: str) -> Observation:
        if (fault := space.nearest(faulty)) is None:
            return Observation(test)
        back = edges["back"][fault]
        values = {
            "move": names[fault[1]],
            "cost": edges["cost"][fault],
            "back": names[back] if 0 <= back < len(names) else back,
        }
        return Observation(test, f"at {space.show(fault[0])}, {complaint.format(**values)}", space.distances[fault[0]])

    yield on_moves("packing", ~edges["repacks"], "pack(unpack(key)) is not the key")
    yield on_moves("costs", legal & ~(edges["cost"] >= 0), "the move {move} costs {cost:g}, which is not 0 or more")
    if (legal & ~(edges["cost"] >= 0)).any():
        return  # the tests below replay moves, and a replay refuses such a cost
    if rules_of(space.domain).reversible:
        wrong = ~edges["undoes"] | (abs(edges["cost"] - edges["back_cost"]) > TOLERANCE)
        yield on_moves("reverse moves", legal & wrong, "the move {move} is not undone, at its cost, by {back}")
    others = random.Random(0).choices(range(len(space.keys)), k=_SAMPLE)
    for state in [*range(min(_SAMPLE, len(space.keys))), *others]:
        yield from _in_python(space, state)


def _in_python(space: ExplicitSpace, state: int) -> Observations:
    """Tests that the domain's Python methods agree with its kernels and with the true distance, at one state."""
    domain, problem, distance = space.domain, space.problem_at(state), space.distances[state]

    def verdict(test: str, holds: bool, complaint: str) -> Observation:
        return Observation(test, None if holds else f"at {space.show(state)}, {complaint}", distance)

    fits = max(problem.start) < domain.packing.values and domain.packing.pack(problem.start) == tuple(space.keys[state])
    yield verdict("packing", fits, "the state does not fit the domain's packing")
    for move, edge in enumerate(space.edges[state]):
        try:
            end, cost = domain.replay(problem, [move])
            agrees = (
                edge["legal"]
                and domain.packing.pack(end) == tuple(edge["child"])
                and abs(cost - edge["cost"]) < TOLERANCE
            )
        except InvalidSolution:
            agrees = not edge["legal"]
        yield verdict("replay", agrees, f"replay and the kernels differ on the move {domain.move_names[move]}")
    if distance < np.inf:
        yield verdict(
            "solvability", not domain.why_unsolvable(problem), "a problem that has a solution is called unsolvable"
        )
        bound = domain.lower_bound(problem)
        yield verdict("lower bound", bound <= distance + TOLERANCE, f"it is {bound:g}, but a path costs {distance:g}")
