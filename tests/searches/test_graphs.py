"""Searches on small weighted graphs that are written as a user would write a domain."""

import pytest

import hsearch
from graphs import Graph, Lookup, dijkstra, random_graph
from support import slow_case

OPTIMAL = ["astar", "idastar", "idastar(prune=true, batch=4)", "baestar", "anytime"]
OTHERS = ["bastar(first=2, then=1)", "beam(width=150)", "shorten(bastar, window=3)"]
LARGE = 150  # more moves than a word has bits, or a byte values. Each size has its own kernels, so one is compiled.


@pytest.mark.parametrize(("vertices", "interpret"), [(12, True), slow_case(LARGE, False)])
@pytest.mark.parametrize("search", OPTIMAL + OTHERS)
def test_unequal_costs(search, vertices, interpret):
    for seed in range(4):
        graph = random_graph(vertices, seed)
        costs = graph.data()
        for goal, best in list(enumerate(dijkstra(graph, 3)))[:12]:
            result = hsearch.solve(graph.problem(3, goal), search=search, heuristic="zero", interpret=interpret)
            route = [3, *map(int, result.moves)]
            assert route[-1] == goal and all(costs[route[:-1], route[1:]])
            assert result.lower_bound <= best <= result.cost == costs[route[:-1], route[1:]].sum()
            assert result.optimal or search in OTHERS
            assert not result.optimal or result.cost == best


def test_astar_reopens_a_closed_state():
    graph = Graph(12, ((0, 1, 1), (1, 2, 1), (0, 2, 3), (2, 3, 5)))
    hides_the_shortcut = Lookup((0, 6, 0, 0, *[0] * 8))
    result = hsearch.solve(graph.problem(0, 3), search="astar", heuristic=hides_the_shortcut, interpret=True)
    assert (result.moves, result.cost, result.optimal, result.expanded) == (["1", "2", "3"], 7, True, 4)


@pytest.mark.slow
@pytest.mark.parametrize("search", OPTIMAL + OTHERS)
def test_an_exhausted_search_proves_there_is_no_path(search):
    result = hsearch.solve(
        Graph(LARGE, ((0, 1, 1), (1, 2, 1), (0, 2, 1), (3, 4, 1))).problem(0, 3), search=search, heuristic="zero"
    )
    assert (result.status, result.moves, result.lower_bound) == ("unsolvable", None, None)


def test_one_way_edges():
    problem = Graph(12, ((0, 1, 1), (1, 2, 1), (2, 0, 0.5)), directed=True).problem(0, 2)
    assert hsearch.solve(problem, interpret=True).cost == 2
    with pytest.raises(hsearch.InputError, match="needs reversible moves"):
        hsearch.solve(problem, search="bastar", interpret=True)


def test_a_heuristic_of_another_domain_is_refused():
    with pytest.raises(hsearch.InputError, match="md is for tiles"):
        hsearch.solve(random_graph(12, 0).problem(0, 1), heuristic="md")


def test_a_wrong_path_is_never_returned():
    class Liar(hsearch.Search):
        def run(self, run):
            run.offer([1], optimal=True)

    with pytest.raises(hsearch.InputError, match="does not replay"):
        hsearch.solve(Graph(12, ((0, 1, 1), (1, 2, 1))).problem(0, 2), search=Liar(), interpret=True)
