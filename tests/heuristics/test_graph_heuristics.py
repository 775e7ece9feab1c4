"""Every optimal search, under each heuristic for graphs, against networkx."""

import itertools
import math
import random

import networkx as nx
import pytest

import hsearch
from hsearch.plugins import registry
from hsearch_domains.graph import Graph
from networks import roads, tangled

HEURISTICS = ["euclid", "landmarks(3)"]


def optimal_searches():
    path = Graph(nx.path_graph(2))
    for name in registry.names("search"):
        try:
            hsearch.solve((0, 0), domain=path, search=name, optimal=True, interpret=True)
        except hsearch.InputError:
            continue  # it proves nothing, or is not for weighted graphs
        yield name


def agrees(seeds, **settings):
    for seed in seeds:
        graph, positions = tangled(seed)
        domain, distances = Graph(graph, positions=positions), dict(nx.all_pairs_dijkstra_path_length(graph))
        for start, goal in random.Random(seed).sample(list(itertools.product(graph, graph)), 8):
            result = hsearch.solve((start, goal), domain=domain, time_limit=20, **settings)
            if goal not in distances[start]:
                assert result.status == "unsolvable", (seed, start, goal)
                continue
            assert result.optimal and result.cost == pytest.approx(distances[start][goal]), (seed, start, goal)
            assert (result.states[0], result.states[-1]) == (start, goal)
            assert nx.path_weight(graph, result.states, "weight") == pytest.approx(result.cost)


def test_the_searches_are_found():
    assert {"astar", "dijkstra", "idastar", "baestar"} <= set(optimal_searches())


@pytest.mark.parametrize("search", list(optimal_searches()))
def test_every_optimal_search_agrees_with_networkx(search):
    for heuristic in HEURISTICS:
        agrees(range(12), search=search, heuristic=heuristic, interpret=True)


@pytest.mark.slow
@pytest.mark.parametrize("search", ["astar", "baestar"])
def test_compiled_searches_agree_with_networkx(search):
    agrees(range(100, 160), search=search, heuristic="max(euclid, landmarks(3))")


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_they_are_consistent_both_ways_with_no_tolerance(heuristic):
    line = nx.path_graph(9, nx.DiGraph)  # on which euclid is exact, but for rounding
    nx.set_edge_attributes(line, 0.1, "weight")
    for graph, positions in [
        (line, {node: (1e3 + node * 0.06, node * 0.08) for node in line}),
        *map(tangled, range(16)),
    ]:
        forward = Graph(graph, positions=positions)
        for domain, is_turned in ((forward, False), (forward.reversed_domain(), True)):
            for goal in list(graph)[::4]:
                h = {node: hsearch.evaluate((node, goal), heuristic, domain=domain) for node in graph}
                assert h[goal] == 0 and all(0 <= value < math.inf for value in h.values())
                for tail, head, weight in graph.to_directed().edges(data="weight"):
                    assert (h[head] - h[tail] if is_turned else h[tail] - h[head]) <= weight


@pytest.mark.parametrize("spelled", [lambda e, n: (e, n), lambda e, n: (n, e), lambda e, n: (e * 1e6, n * 1e6)])
def test_euclid_follows_great_circles_across_the_date_line(spelled):
    places = {"a": (170, 60), "b": (-170, 60), "c": (-175, 20), "d": (100, -30)}

    def kilometres(one, other):
        (e1, n1), (e2, n2) = (map(math.radians, places[name]) for name in (one, other))
        return 6371 * math.acos(math.sin(n1) * math.sin(n2) + math.cos(n1) * math.cos(n2) * math.cos(e1 - e2))

    graph = nx.Graph([(*pair, {"weight": kilometres(*pair)}) for pair in ("ab", "bc", "cd")])
    domain = Graph(graph, positions={name: spelled(*place) for name, place in places.items()})
    assert hsearch.evaluate(("a", "d"), "euclid", domain=domain) == pytest.approx(kilometres("a", "d"))


def test_a_free_edge_does_not_void_euclid():
    graph = nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": 50})])
    domain = Graph(graph, positions=[(0, 0), (1, 0), (500, 0)])
    assert hsearch.evaluate((0, 2), "euclid", domain=domain) == pytest.approx(50)


@pytest.mark.slow
def test_they_save_effort():
    matrix, points = roads(2500)
    domain = Graph(matrix, positions=points)
    problems = list(hsearch.generate(10, seed=0, domain=domain))
    blind, euclid, landmarks = (
        sum(hsearch.solve(problem, heuristic=heuristic).expanded for problem in problems)
        for heuristic in ("zero", None, "landmarks")
    )
    assert blind > 1.5 * euclid > 3 * landmarks


def test_euclid_says_what_it_lacks():
    with pytest.raises(hsearch.InputError, match="needs the graph's positions"):
        hsearch.solve((0, 1), domain=Graph(nx.path_graph(2)), heuristic="euclid")
