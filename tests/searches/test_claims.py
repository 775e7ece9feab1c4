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
from support import slow_case

DEPTH = 10


@attrs.frozen
class Tree(hsearch.Domain):
    """A ternary tree. It names 200 moves, so a search must allow for far more children than a state ever has."""

    packing = hsearch.Packing(1, 2**40)
    move_names = tuple(f"m{number}" for number in range(200))

    def rules(self):
        return hsearch.Rules(
            legal=lambda data, state, move: move < 3 and state[0] < 3**DEPTH,
            apply=lambda data, state, move: (3 * state[0] + move,),
        )


@attrs.frozen
class Wild(hsearch.Heuristic):
    """A heuristic that returns the given values, however absurd, and claims nothing."""

    values: tuple
    integer_valued: bool

    def data(self, domain, target):
        return np.array(self.values, int if self.integer_valued else float)

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=self.integer_valued)


@attrs.frozen
class Share(hsearch.Heuristic):
    """A fraction of the true distance in a network. With `even`, it is the same everywhere, and so consistent."""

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
    """Asserts that nothing in the result contradicts `best`, the least cost of a problem that has a solution."""
    assert result.status != "unsolvable" and result.lower_bound <= best + 1e-9
    assert result.cost >= best - 1e-9 if result.status == "solved" else result.moves is None and not result.optimal
    assert not result.optimal or result.cost == pytest.approx(best)


@pytest.fixture
def eager_threads(monkeypatch):
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._WORTH_SHARING", 0)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._SHARED_LEVEL", 8)


@pytest.mark.slow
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
    """Returns problems that the search takes, each with a heuristic and its least cost."""
    plugin = search_of(search)
    if not issubclass(Tiles, plugin.domain):
        problem = small_problem_for(plugin)
        return [(problem, None, hsearch.solve(problem, search="astar", heuristic="zero").cost)]
    boards = hsearch.generate(3, size=3, seed=5)
    return [(one, "md + lc", reference.distances(one.goal, 3)[one.start]) for one in boards]


@pytest.mark.parametrize("search", [*every("search"), *(f"idastar(prune=true, threads={n})" for n in (3, 8))])
def test_a_run_cut_short_claims_only_what_is_true(search, eager_threads):
    rng, statuses = random.Random(search), set()
    for problem, heuristic, best in cases(search):
        unlimited = hsearch.solve(problem, search=search, heuristic=heuristic)
        assert_true(unlimited, best)
        statuses.add(unlimited.status)
        needed = unlimited.generated
        nodes = {1, 2, 5, *range(max(needed - 3, 1), needed + 5), *(rng.randint(1, needed + 1) for _ in range(12))}
        limits = [{"node_limit": count} for count in nodes]
        limits += [{"memory_limit": size} for size in (1, 30_000, 100_000, 300_000)]
        limits += [{"time_limit": seconds} for seconds in (1e-9, 1e-4, 1e-3)]
        for limit in limits:
            result = hsearch.solve(problem, search=search, heuristic=heuristic, **limit)
            assert_true(result, best)
            # IDA*'s iteration asks only when it goes deeper, and may first make the untried children along its path.
            slack = 3 * best if search in ("idastar", "bts") else 0
            assert result.generated <= limit.get("node_limit", math.inf) + slack
            statuses.add("stopped early" if result.generated < needed else result.status)
    assert "solved" in statuses and ("stopped early" in statuses or not needed)


WITH_COSTS = [search for search in searches_for(Graph) if UNIT_COSTS not in search_of(search).needs]


def assert_guarantees_hold(problem, best, search, cuts, **options):
    """Checks one complete run and `cuts` runs with a node limit, and returns the first. The heuristic is admissible."""
    plugin, complete = search_of(search), hsearch.solve(problem, search=search, **options)
    rng = random.Random(complete.generated)
    for limit in (rng.randint(1, complete.generated + 1) for _ in range(cuts)):
        cut = hsearch.solve(problem, search=search, node_limit=limit, **options)
        if best < math.inf:
            assert_true(cut, best)
        else:
            assert cut.moves is None and not cut.optimal
    bounded = plugin.name in ("astar", "focal")
    if complete.moves is None:
        may_give_up = not (plugin.optimal or bounded or plugin.name in ("bfs", "greedy"))
        assert (complete.status, best) == ("unsolvable", math.inf) or (complete.status == "gave-up" and may_give_up)
        return complete
    assert_true(complete, best)
    assert complete.optimal or not (plugin.optimal or (plugin.name == "bfs" and problem.domain.unit_costs))
    assert not bounded or complete.cost <= plugin.weight * complete.lower_bound + 1e-9
    return complete


# Each pair of a search and a domain takes seconds to compile, and test_graphs.py compiles these with unequal costs.
COMPILED_ELSEWHERE = ("anytime", "baestar", "bastar", "beam", "idastar", "shorten")


@pytest.mark.parametrize("interpret", [False, True], ids=["compiled", "interpreted"])  # with the shared 3x3 kernels
@pytest.mark.parametrize("search", WITH_COSTS)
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


@pytest.mark.slow
@pytest.mark.parametrize("cost", ["heavy", "inverse"])
@pytest.mark.parametrize("search", ["astar", "bts", *NOT_ON_NETWORKS])
def test_weighted_boards_compiled(search, cost):
    assert_right_on_boards(search, cost, "md", interpret=False)


def assert_right_on_boards(search, cost, heuristic, interpret):
    """Solves the goal, the boards next to it, some further ones, and one that cannot reach it."""
    tiles = Tiles("2x3" if interpret else "3x3", cost=cost)
    goal = (*range(1, 6 if interpret else 9), 0)
    costs, near = reference.least_costs(goal, 3, cost), list(reference.distances(goal, 3))
    far = random.Random(cost).sample(near[: 150 if interpret else 20_000], 2 if interpret else 4)
    results = []
    for start in [*near[:3], *far, (2, 1, *goal[2:])]:
        problem, best = hsearch.Problem(tiles, start, goal), costs.get(start, math.inf)
        results.append(assert_guarantees_hold(problem, best, search, 2, heuristic=heuristic, interpret=interpret))
    # Even a search that may give up must solve the nearest boards.
    assert [result.status for result in [*results[:3], results[-1]]] == ["solved"] * 3 + ["unsolvable"]


ON_NETWORKS = [search for search in WITH_COSTS if REVERSIBLE not in search_of(search).needs]


@pytest.mark.parametrize("seeds", [range(1), slow_case(range(1, 3))], ids=["one", "more"])
@pytest.mark.parametrize("search", ON_NETWORKS)
def test_networks_with_free_edges(search, seeds, eager_threads):
    assert_right_on_networks(search, seeds, interpret=True)


@pytest.mark.slow
@pytest.mark.parametrize("search", [one for one in ON_NETWORKS if search_of(one).name not in COMPILED_ELSEWHERE])
def test_networks_compiled(search, eager_threads):
    assert_right_on_networks(search, range(8), interpret=False)


def assert_right_on_networks(search, seeds, interpret):
    """Solves for every goal. Among them are the start, its neighbours, and some that it cannot reach."""
    heuristics = [Share(True)] + [Share(False)] * (CONSISTENT not in search_of(search).needs)
    solved, unreachable = 0, 0
    for seed in seeds:
        network = random_network(10, seed, (0, 0, 0.1, 1, 2.5, 7))
        for goal, best in enumerate(dijkstra(network, 0)):
            for heuristic in heuristics:
                options = {"heuristic": heuristic, "interpret": interpret}
                result = assert_guarantees_hold(network.problem(0, goal), best, search, 1, **options)
                solved += bool(result.moves)
                unreachable += best == math.inf
    assert solved > 2 * len(seeds) and unreachable


@pytest.mark.parametrize("seed", [0, slow_case(1)])
@pytest.mark.parametrize("search", WITH_COSTS)
def test_node_limits_with_unequal_costs(search, seed, eager_threads):
    statuses = set()
    graph = random_graph(12, seed)
    best = max(distances := dijkstra(graph, 3))
    problem, options = graph.problem(3, distances.index(best)), {"heuristic": "zero", "interpret": True}
    for limit in [*range(10 + 2 * seed, 90, 4), None]:
        result = hsearch.solve(problem, search=search, node_limit=limit, **options)
        assert_true(result, best)
        statuses.add(result.status)
    assert statuses >= {"node-limit", "solved"}


@pytest.mark.parametrize(
    ("values", "integer_valued"),
    [
        ((0, 3, math.inf), False),
        slow_case((math.inf,), False),
        slow_case((-50, -1, 0, 90), False),
        slow_case((-math.inf, 0, 1e300), False),
        ((-50, -1, 0, 2**40), True),
    ],
    ids=str,
)
@pytest.mark.parametrize("search", [search for search in WITH_COSTS if CONSISTENT not in search_of(search).needs])
def test_a_wild_heuristic_leads_to_no_false_claim(search, values, integer_valued):
    solved = 0
    for seed in range(3):
        graph, rng = random_graph(12, seed), random.Random(seed)
        for goal, best in list(enumerate(dijkstra(graph, 3)))[seed::3]:
            heuristic = Wild(tuple(rng.choices(values, k=12)), integer_valued)
            options = {"search": search, "heuristic": heuristic, "node_limit": 1000, "interpret": True}
            result = hsearch.solve(graph.problem(3, goal), **options)
            assert_true(result, best)
            solved += bool(result.moves)
    # A search that always gave up would pass the rest. Iterative deepening must do so where every f is infinite.
    assert solved or (values == (math.inf,) and search_of(search).name in ("idastar", "bts"))
