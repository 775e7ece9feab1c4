"""What sets each best-first search apart. test_claims.py checks that their claims are true."""

import math
import random
from collections import Counter

import networkx as nx
import pytest

import hsearch
import reference
from hsearch import Problem
from hsearch.searches.best_first.astar import AStar
from hsearch.solving.solver import Solver
from hsearch_domains.tiles import Tiles

GOAL = (1, 2, 3, 4, 5, 0)
FAR = list(reference.distances(GOAL, 3))[-40::8]


def plain(edges, goal, estimates=None):
    def successors(node):
        return [(other, other, cost) for one, other, cost in edges if one == node]

    return Problem.from_functions(
        0, successors, lambda node: node == goal, estimates and estimates.get, admissible=True
    )


def on_board(start, search, cost="unit", heuristic="md", **options):
    problem = Problem(Tiles("2x3", cost=cost), start, GOAL)
    return hsearch.solve(problem, search=search, heuristic=heuristic, interpret=True, **options)


def test_bfs_finds_the_fewest_moves_and_claims_no_more():
    result = hsearch.solve(plain([(0, 1, 2), (1, 2, 2), (2, 3, 2), (0, 4, 9), (4, 3, 9)], 3), search="bfs")
    assert (result.moves, result.optimal, result.lower_bound) == ([4, 3], False, 4)


@pytest.mark.parametrize("cost", [1, 0.1])
def test_bfs_proves_a_plain_problem_whose_moves_cost_the_same(cost):
    edges = [(node, node + step, cost) for node in range(30) for step in (1, 4)]
    result = hsearch.solve(plain(edges, 27), search="bfs")
    assert (result.length, result.optimal) == (9, True)


def test_greedy_follows_h_and_expands_no_state_twice():
    edges = [(0, 1, 50), (0, 2, 1), (1, 3, 1), (2, 1, 1), (2, 4, 1), (3, 5, 1), (4, 5, 1)]
    result = hsearch.solve(plain(edges, 5, {0: 2, 1: 0, 2: 0.5, 3: 1, 4: 0.75, 5: 0}), search="greedy", trace=9)
    assert [step.state for step in result.trace] == [0, 1, 2, 4]


def test_dijkstra_within_another_search_leaves_the_heuristic_alone():
    result = on_board(FAR[0], "shorten(dijkstra)", heuristic="9*md")
    assert (result.cost, result.optimal) == (reference.distances(GOAL, 3)[FAR[0]], True)


def test_the_spellings_of_astar():
    assert (str(AStar()), str(AStar(2))) == ("astar(weight=1)", "astar(weight=2)")
    assert on_board(FAR[0], 'astar(2, priority="xdp")').search == 'astar(weight=2, priority="xdp")'
    for search, complaint in [('astar(priority="xup")', 'be "xdp"'), ('astar(0.5, priority="xdp")', "1 or more")]:
        with pytest.raises(hsearch.InputError, match=complaint):
            on_board(FAR[0], search)


def test_xdp_expands_in_the_order_of_the_papers_formula():
    rng, w = random.Random(0), 2
    leaves = {leaf: (rng.uniform(0, 9), rng.uniform(0, 9)) for leaf in range(1, 30)}
    problem = plain(
        [(0, leaf, g) for leaf, (g, _) in leaves.items()], -1, {0: 0} | {n: h for n, (_, h) in leaves.items()}
    )
    trace = hsearch.solve(problem, search=f'astar({w}, priority="xdp")', trace=99).trace
    order = [(s.g + (2 * w - 1) * s.h + math.sqrt((s.g - s.h) ** 2 + 4 * w * s.g * s.h)) / (2 * w) for s in trace]
    assert len(order) == 30 and order == sorted(order)


@pytest.mark.parametrize(("weight", "moves"), [(1.2, [1, 4]), (1.5, [2, 4]), (3, [3, 4])])
def test_focal_takes_the_least_h_within_the_weight(weight, moves):
    edges = [(0, 1, 1), (1, 4, 9), (0, 2, 10), (2, 4, 4), (0, 3, 28), (3, 4, 1)]
    result = hsearch.solve(plain(edges, 4, {0: 10, 1: 9, 2: 4, 3: 1, 4: 0}), search=f"focal({weight})")
    assert (result.moves, result.lower_bound) == (moves, 10)


@pytest.mark.parametrize("search", ["astar(1.5)", 'astar(1.5, priority="xdp")', "focal(1.5)", "arastar(1.5)"])
def test_bounds_with_inconsistent_estimates_on_dense_graphs(search):
    for seed in range(40):
        rng, graph = random.Random(seed), nx.DiGraph()
        edges = [(one, one + step, rng.randint(1, 9) * step) for one in range(25) for step in (1, 2, 3)]
        graph.add_weighted_edges_from(edges)
        left = nx.shortest_path_length(graph, target=25, weight="weight")
        problem = plain(edges, 25, {node: left.get(node, math.inf) * rng.choice([1e-9, 1]) for node in graph})
        whole = hsearch.solve(problem, search=search)
        assert whole.lower_bound <= left[0] and whole.cost <= 1.5 * whole.lower_bound + 1e-9
        assert hsearch.solve(problem, search=search, node_limit=rng.randint(3, whole.generated)).lower_bound <= left[0]


def test_arastar_offers_ever_better_solutions_and_reuses_its_work():
    improved = 0
    for problem in hsearch.generate(4, size=3, seed=2):
        offers = {}

        def watch(run, offers=offers):
            if run.path:
                offers.setdefault(run.cost, run.lower_bound)

        result = Solver("arastar", "md + lc").solve(problem, watch)
        assert result.optimal and list(offers) == sorted(offers, reverse=True)
        assert all(cost <= 3 * bound for cost, bound in offers.items())
        afresh = [hsearch.solve(problem, search=AStar(w / 2), heuristic="md + lc").expanded for w in range(2, 7)]
        assert result.expanded < sum(afresh)
        improved += len(offers) > 1
    assert improved


def test_arastar_expands_a_state_once_in_a_round():
    for start in FAR:
        trace = on_board(start, "arastar(weight=9, step=8)", "heavy", trace=9999).trace
        assert max(Counter(step.state for step in trace).values()) <= 2
