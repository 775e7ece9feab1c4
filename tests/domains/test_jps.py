"""Jump point search finds the costs that A* finds, and refuses grids that it cannot search."""

import random

import attrs
import numpy as np
import pytest

import hsearch
from hsearch_domains.grid import Grid
from hsearch_domains.grid.terrain import Terrain


def problems(seed, count):
    rng = random.Random(seed)
    width, weights = rng.randint(1, 30), (20, rng.choice([0, 1, 4, 9]), rng.choice([0, 0, 3, 20]))
    rows = ["".join(rng.choices(".@W", weights, k=width)) for _ in range(rng.randint(1, 30))]
    return hsearch.generate(count, seed=seed, domain=Grid(terrain=Terrain([*rows, "." * width])))


def test_costs_are_those_of_astar():
    for seed in range(100):
        for problem in problems(seed, 12):
            result = hsearch.solve(problem, search="jps")
            assert result.optimal and result.cost == hsearch.solve(problem, search="astar").cost


def test_a_run_cut_short_has_a_true_bound():
    stopped = 0
    for seed in range(30):
        for problem in problems(seed, 4):
            result = hsearch.solve(problem, search="jps", node_limit=20)
            assert result.generated <= 20 and result.lower_bound <= hsearch.solve(problem).cost
            stopped += result.status == "node-limit"
    assert stopped > 10


def test_interpreted_and_traced():
    walls = np.zeros((9, 20), bool)
    walls[:7, 10] = True
    result = hsearch.solve((0, 0, 0, 19), domain=Grid(walls=walls), search="jps", interpret=True, trace=99)
    assert result.cost == pytest.approx(5 + 14 * 2**0.5)
    assert len(result.trace) == result.expanded < 10 and result.trace[0].state == (0, 0)


@attrs.frozen
class Tolls(Grid):
    def rules(self):
        return attrs.evolve(super().rules(), cost=lambda data, state, move: 2.0)


@pytest.mark.parametrize(
    ("domain", "cause"),
    [
        (Grid(4, walls=[[0, 0]]), "8 neighbours"),
        (Grid(costs=[[1, 2]]), "has costs"),
        (Grid(walls=[[0, 0]], corners="cut"), 'corners="avoid"'),
        (Tolls(walls=[[0, 0]]), "Tolls has changed"),
    ],
)
def test_refusals(domain, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve((0, 0, 0, 1), domain=domain, search="jps", interpret=True)


def test_other_domains_are_refused():
    with pytest.raises(hsearch.InputError, match="jps is for grid"):
        hsearch.solve("1 2 0 3", search="jps")
