"""The optimal bidirectional searches, on graphs with heuristics for both directions."""

import math
import random
from itertools import product

import attrs
import numpy as np
import pytest

import hsearch
from graphs import Network, random_network

ADMISSIBLE, CONSISTENT = ["bhpa", "mm", "nbs"], ["bsstar", "baestar"]
COSTS = [(1,), (0, 1, 2), (0, 0, 0.1, 0.7, 2.5), (1, 2, 3, 9)]


@attrs.frozen
class Shrunk(hsearch.Heuristic):
    """True distances, each times one of the factors. With `consistent`, they are lowered until they are consistent."""

    factors: tuple
    seed: int
    consistent: bool = False

    @property
    def admissible(self):
        return max(self.factors) <= 1

    def data(self, domain, target):
        rng = random.Random(self.seed + target[0])
        values = [min(far, 50) * rng.choice(self.factors) for far in domain.reversed_domain().distances(target[0])]
        for one, other, cost in domain.edges * (domain.vertices * self.consistent):
            values[one] = min(values[one], cost + values[other])
        return np.array(values, float)

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=False)


def cases(seeds, vertices=10):
    """Yields problems, each with its seed and its least cost."""
    for seed in seeds:
        network = random_network(vertices, seed, COSTS[seed % len(COSTS)])
        yield network.problem(0, 1), seed, network.distances(0)[1]


@pytest.mark.parametrize(
    ("search", "consistent"), [*product(ADMISSIBLE, [False]), *product(ADMISSIBLE + CONSISTENT, [True])]
)
def test_optimal_and_true_when_cut_short(search, consistent):
    for problem, seed, best in cases(range(24)):
        options = {"search": search, "heuristic": Shrunk((0, 0.5, 1), seed, consistent), "interpret": True}
        result = hsearch.solve(problem, **options)
        if best == math.inf:
            assert result.status == "unsolvable"
            continue
        assert result.optimal and result.cost == pytest.approx(best)
        cut = hsearch.solve(problem, node_limit=10 + seed % 8, **options)
        assert cut.lower_bound <= best + 1e-9 and (not cut.optimal or cut.cost == pytest.approx(best))


@pytest.mark.parametrize("search", ADMISSIBLE)
def test_an_overestimate_finds_a_path_and_claims_nothing(search):
    for problem, seed, best in cases(range(1, 40, 2)):
        result = hsearch.solve(problem, search=search, heuristic=Shrunk((0, 9), seed), interpret=True)
        assert result.status == ("solved" if best < math.inf else "unsolvable")
        assert not result.optimal or result.cost == 0


def test_bsstar_refuses_a_heuristic_that_is_only_admissible():
    with pytest.raises(hsearch.InputError, match="needs a consistent heuristic"):
        hsearch.solve(Network(2, ((0, 1, 1),)).problem(0, 1), search="bsstar", heuristic=Shrunk((1,), 0))


def test_bsstar_expands_no_state_from_both_sides_though_bhpa_does():
    def repeats(search, problem):
        states = hsearch.solve(problem, search=search, heuristic="zero", interpret=True, trace=100).traced_states
        return len(states) - len(set(states))

    problems = [problem for problem, _, _ in cases(range(20))]
    assert not any(repeats("bsstar", problem) for problem in problems)
    assert any(repeats("bhpa", problem) for problem in problems)


def test_mm_expands_nothing_beyond_half_the_optimal_cost():
    runs = [(problem, Shrunk((0, 0.5, 1), seed), best) for problem, seed, best in cases(range(40))]
    for board in hsearch.generate(4, size="2x3", seed=1):
        runs.append((board, "md", hsearch.solve(board, search="astar", heuristic="zero", interpret=True).cost))
    for problem, heuristic, best in runs:
        result = hsearch.solve(problem, search="mm", heuristic=heuristic, interpret=True, trace=1000)
        assert len(result.trace) == result.expanded > 0
        assert max(expansion.g for expansion in result.trace) <= best / 2 + 1e-9


def test_nbs_expands_in_pairs():
    expansions = [
        hsearch.solve(problem, search="nbs", heuristic=Shrunk((0, 1), seed), interpret=True).expanded
        for problem, seed, _ in cases(range(12))
    ]
    assert max(expansions) > 2 and all(count % 2 == 0 for count in expansions)
