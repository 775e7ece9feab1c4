"""Costs and options with more digits than usual."""

import math

import pytest

import hsearch
from hsearch.searches.best_first.arastar import ARAStar


@pytest.mark.parametrize("cost", [10**3, 10**14, 10**15])
def test_bts_tells_whole_costs_apart_by_one(cost):
    edges = {0: [(1, cost + 1), (2, cost // 2)], 1: [], 2: [(1, cost // 2)]}
    problem = hsearch.Problem.from_functions(0, lambda at: [(to, to, c) for to, c in edges[at]], lambda at: at == 1)
    result = hsearch.solve(problem, search="bts")
    assert result.cost == cost and result.optimal


def test_arastar_takes_a_step_with_many_digits():
    result = hsearch.solve("0 5 4/3 2 1", search=ARAStar(step=math.pi / 10), heuristic="md", interpret=True)
    assert result.cost == 15 and result.optimal


def test_a_decimal_option_at_its_limit_is_taken_and_one_past_it_is_shown_as_typed():
    assert hsearch.solve("1 2/0 3", search="arastar(step=0.01)", interpret=True).length == 1
    with pytest.raises(hsearch.InputError, match=r"not '0\.5'"):
        hsearch.solve("1 2/0 3", search="focal(weight=0.5)")
