"""Budgeted tree search needs no more rounds than IDA*, and far fewer where costs vary."""

import pytest

import hsearch
from hsearch import Problem


def plain(edges, goal, estimates=None):
    def successors(node):
        return [(other, other, cost) for one, other, cost in edges if one == node]

    return Problem.from_functions(
        0, successors, lambda node: node == goal, estimates and estimates.get, admissible=True
    )


def test_bts_is_idastar_where_the_rounds_double():
    edges = [(node, 3 * node + step, 1) for node in range(121) for step in (1, 2, 3)]
    bts, idastar = (hsearch.solve(plain(edges, 300), search=search) for search in ("bts", "idastar"))
    assert (bts.moves, bts.generated, bts.optimal) == (idastar.moves, idastar.generated, True)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_bts_takes_few_rounds_where_every_f_is_new(unit):
    chain = plain([(node, node + 1, unit) for node in range(200)], 200)
    result = hsearch.solve(chain, search="bts")
    assert result.optimal and result.generated < 200**2 / 2 / 4  # IDA* takes a round for each state
