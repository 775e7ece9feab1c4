"""Every search against a plain reference. Whatever cuts a run short or misleads it, what it claims is true."""

import math
import random

import attrs
import numpy as np
import pytest

import hsearch
import reference
from built_ins import every, search_of, searches_for, small_problem_for
from graphs import Graph, dijkstra, random_graph, random_network
from hsearch.engine.search import CONSISTENT, REVERSIBLE, UNIT_COSTS
from hsearch_domains.tiles import Tiles

DEPTH = 10


@attrs.frozen
class Tree(hsearch.Domain):
    """Of 200 moves, 3 are legal, so a limit leaves room for far more children than an expansion has."""

    packing = hsearch.Packing(1, 2**40)
    move_names = tuple(f"m{number}" for number in range(200))

    def rules(self):
        return hsearch.Rules(
            legal=lambda data, state, move: move < 3 and state[0] < 3**DEPTH,
            apply=lambda data, state, move: (3 * state[0] + move,),
        )


@attrs.frozen
class Wild(hsearch.Heuristic):
    """Any values at all, and no claim."""

    values: tuple
    whole: bool

    def data(self, domain, target):
        return np.array(self.values, int if self.whole else float)

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=self.whole)


@attrs.frozen
class Share(hsearch.Heuristic):
    """A part of the true distance in a network: the same part everywhere, or all of it here and none there."""

    even: bool
    admissible = True

    @property
    def consistent(self):
        return self.even

    def data(self, domain, target):
        rng, far = random.Random(target[0]), domain.reversed_domain().distances(target[0])
        return np.array([min(one, 99.0) * (0.75 if self.even else rng.choice([0, 0.5, 1, 1])) for one in far])

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=False)


def assert_true(result, best):
    assert result.status != "unsolvable" and result.lower_bound <= best + 1e-9
    assert not result.optimal or result.cost == pytest.approx(best)


@pytest.fixture
def eager_threads(monkeypatch):
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._WORTH_SHARING", 0)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._SHARED_LEVEL", 8)


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_that_run_out_of_nodes_have_not_exhausted_the_tree(threads):
    problem, statuses = hsearch.Problem(Tree(), (1,), (2 * 3**DEPTH - 1,)), set()
    for limit in range(50_000, 400_001, 25_000):
        result = hsearch.solve(problem, search=f"idastar(threads={threads})", heuristic="zero", node_limit=limit)
        assert_true(result, DEPTH)
        assert result.generated <= limit
        statuses.add(result.status)
    assert statuses == {"node-limit", "solved"}


def cases(search):
    """Problems, each with a heuristic and its least cost."""
    plugin = search_of(search)
    if not issubclass(Tiles, plugin.domain):
        problem = small_problem_for(plugin)
        return [(problem, None, hsearch.solve(problem, search="astar", heuristic="zero").cost)]
    boards = hsearch.generate(3, size=3, seed=5)
    return [(one, "md + lc", reference.distances(one.goal, 3)[one.start]) for one in boards]


@pytest.mark.parametrize("search", [*every("search"), *(f"idastar(prune=true, threads={n})" for n in (3, 8))])
def test_a_run_cut_short_claims_only_what_is_true(search, eager_threads):
    rng = random.Random(search)
    for problem, heuristic, best in cases(search):
        whole = hsearch.solve(problem, search=search, heuristic=heuristic).generated
        nodes = {1, 2, 5, *range(max(whole - 3, 1), whole + 5), *(rng.randint(1, whole + 1) for _ in range(12))}
        limits = [{"node_limit": count} for count in nodes]
        limits += [{"memory_limit": size} for size in (1, 30_000, 100_000, 300_000)]
        limits += [{"time_limit": seconds} for seconds in (1e-9, 1e-4, 1e-3)]
        for limit in limits:
            result = hsearch.solve(problem, search=search, heuristic=heuristic, **limit)
            assert_true(result, best)
            # IDA*'s iteration asks only when it goes deeper, and may first make the untried children along its path.
            slack = 3 * best if search in ("idastar", "bts") else 0
            assert result.generated <= limit.get("node_limit", math.inf) + slack


WITH_COSTS = [search for search in searches_for(Graph) if UNIT_COSTS not in search_of(search).needs]


def assert_keeps_its_word(problem, best, search, cuts, **options):
    """A whole run, and some that are cut short. The heuristic is admissible."""
    plugin, whole = search_of(search), hsearch.solve(problem, search=search, **options)
    rng = random.Random(whole.generated)
    for limit in (rng.randint(1, whole.generated + 1) for _ in range(cuts)):
        cut = hsearch.solve(problem, search=search, node_limit=limit, **options)
        if best < math.inf:
            assert_true(cut, best)
    bounded = plugin.name in ("astar", "focal")
    if whole.moves is None:
        may_give_up = not (plugin.optimal or bounded or plugin.name in ("bfs", "greedy"))
        assert (whole.status, best) == ("unsolvable", math.inf) or (whole.status == "gave-up" and may_give_up)
        return
    assert_true(whole, best)
    assert whole.cost >= best - 1e-9
    assert whole.optimal or not (plugin.optimal or (plugin.name == "bfs" and problem.domain.unit_costs))
    assert not bounded or whole.cost <= plugin.weight * whole.lower_bound + 1e-9


# Each pair of a search and a domain takes seconds to compile, and test_graphs.py compiles these with unequal costs.
COMPILED_ELSEWHERE = ("anytime", "baestar", "bastar", "beam", "idastar", "shorten")


def ways(searches, compiles_anyway=False):
    """Each search interpreted, and compiled."""
    return [
        pytest.param(search, interpret, id=f"{search}-{'interpreted' if interpret else 'compiled'}")
        for search in searches
        for interpret in (True, False)
        if interpret or compiles_anyway or search_of(search).name not in COMPILED_ELSEWHERE
    ]


@pytest.mark.parametrize(("search", "interpret"), ways(WITH_COSTS, compiles_anyway=True))
def test_boards_against_breadth_first_search(search, interpret):
    assert_right_on_boards(search, "unit", "md + lc", interpret)


@pytest.mark.parametrize("cost", ["heavy", "inverse"])
@pytest.mark.parametrize("search", WITH_COSTS)
def test_weighted_boards_against_dijkstra(search, cost):
    assert_right_on_boards(search, cost, "md + lc", interpret=True)


# The others are compiled with unequal costs on networks, below, or in test_graphs.py.
NOT_ON_NETWORKS = [
    search
    for search in WITH_COSTS
    if REVERSIBLE in search_of(search).needs and search_of(search).name not in COMPILED_ELSEWHERE
]


@pytest.mark.parametrize("cost", ["heavy", "inverse"])
@pytest.mark.parametrize("search", ["astar", "bts", *NOT_ON_NETWORKS])
def test_weighted_boards_compiled(search, cost):
    assert_right_on_boards(search, cost, "md", interpret=False)


def assert_right_on_boards(search, cost, heuristic, interpret):
    """The goal, the boards next to it, some further ones, and one that cannot reach it."""
    tiles = Tiles("2x3" if interpret else "3x3", cost=cost)
    goal = (*range(1, 6 if interpret else 9), 0)
    costs, near = reference.least_costs(goal, 3, cost), list(reference.distances(goal, 3))
    far = random.Random(cost).sample(near[: 150 if interpret else 20_000], 2 if interpret else 4)
    for start in [*near[:3], *far, (2, 1, *goal[2:])]:
        problem, best = hsearch.Problem(tiles, start, goal), costs.get(start, math.inf)
        assert_keeps_its_word(problem, best, search, 2, heuristic=heuristic, interpret=interpret)


@pytest.mark.parametrize(
    ("search", "interpret"), ways(search for search in WITH_COSTS if REVERSIBLE not in search_of(search).needs)
)
def test_networks_with_free_edges(search, interpret, eager_threads):
    """Among the goals are the start, its neighbours, and some that it cannot reach."""
    heuristics = [Share(True)] + [Share(False)] * (CONSISTENT not in search_of(search).needs)
    for seed in range(3 if interpret else 8):
        network = random_network(10, seed, (0, 0, 0.1, 1, 2.5, 7))
        for goal, best in enumerate(dijkstra(network, 0)):
            for heuristic in heuristics:
                options = {"heuristic": heuristic, "interpret": interpret}
                assert_keeps_its_word(network.problem(0, goal), best, search, 1, **options)


@pytest.mark.parametrize("search", WITH_COSTS)
def test_node_limits_with_unequal_costs(search, eager_threads):
    for seed in range(2):
        graph = random_graph(12, seed)
        best = max(distances := dijkstra(graph, 3))
        problem, options = graph.problem(3, distances.index(best)), {"heuristic": "zero", "interpret": True}
        for limit in range(10 + 2 * seed, 90, 4):
            assert_true(hsearch.solve(problem, search=search, node_limit=limit, **options), best)


@pytest.mark.parametrize(
    ("values", "whole"),
    [
        ((0, 3, math.inf), False),
        ((math.inf,), False),
        ((-50, -1, 0, 90), False),
        ((-math.inf, 0, 1e300), False),
        ((-50, -1, 0, 2**40), True),
    ],
    ids=str,
)
@pytest.mark.parametrize("search", [search for search in WITH_COSTS if CONSISTENT not in search_of(search).needs])
def test_a_wild_heuristic_leads_to_no_false_claim(search, values, whole):
    for seed in range(3):
        graph, rng = random_graph(12, seed), random.Random(seed)
        for goal, best in list(enumerate(dijkstra(graph, 3)))[seed::3]:
            heuristic = Wild(tuple(rng.choices(values, k=12)), whole)
            options = {"search": search, "heuristic": heuristic, "node_limit": 1000, "interpret": True}
            assert_true(hsearch.solve(graph.problem(3, goal), **options), best)
