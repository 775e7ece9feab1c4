"""Problems in plain Python."""

import itertools
import json
import math
import random
import sys
import time
import traceback
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import hsearch
from hsearch import Problem
from hsearch.plugins import registry
from romania import DISTANCES, ROADS
from support import spawn

SEARCHES = [
    *(name for name, search in registry.everything("search").items() if search.takes_goal_tests),
    "idastar(batch=3, threads=2, prune=true)",
    "beam(width=2)",
]


def roads(city):
    return [(("to", other), other, km) for other, km in ROADS[city].items()]


def romania(admissible=True, successors=roads, heuristic=DISTANCES.get):
    return Problem.from_functions("Arad", successors, lambda city: city == "Bucharest", heuristic, admissible)


def endless(pause=0):
    def successors(number):
        time.sleep(pause)
        return [(step, 3 * number + step, 1) for step in (1, 2, 3)]

    return Problem.from_functions(0, successors, lambda number: False)


def test_romania_as_in_the_textbook(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    result = hsearch.solve(romania(), trace=9)
    assert (result.cost, result.optimal, result.heuristic) == (418, True, "own")
    assert result.states == ["Arad", "Sibiu", "Rimnicu", "Pitesti", "Bucharest"]
    assert result.moves == [("to", city) for city in result.states[1:]]
    assert [step.g + step.h for step in result.trace] == [366, 393, 413, 415, 417]
    assert hsearch.verify(romania(), result.moves) == 418 and hsearch.evaluate(romania(), "own/2") == 183
    assert json.loads(json.dumps(result.to_dict()))["moves"][0] == ["to", "Sibiu"] and "Sibiu" in result.to_html()
    assert not list(tmp_path.iterdir())


def test_a_heuristic_is_trusted_only_if_it_is_vouched_for():
    assert not hsearch.solve(romania(False)).optimal
    assert hsearch.solve(romania(False), optimal=True).heuristic == "zero"
    assert hsearch.solve(romania(False, heuristic=None)).optimal
    assert not hsearch.solve(romania(), heuristic="max(3*own, zero)").optimal


@pytest.mark.parametrize("search", SEARCHES)
def test_against_networkx(search):
    for seed in range(25):
        rng = random.Random(seed)
        graph = nx.MultiDiGraph(nx.empty_graph(9))
        for _ in range(16):
            graph.add_edge(rng.randrange(9), rng.randrange(9), weight=rng.choice([0, 1, 2.5, Fraction(1, 3), 7]))
        left = nx.multi_source_dijkstra_path_length(graph.reverse(), {7, 8})
        estimates = {node: left.get(node, math.inf) * rng.uniform(0.1, 1) for node in graph}

        def successors(node, graph=graph):
            return [((node, other), other, cost) for _, other, cost in graph.out_edges(node, "weight")]

        problem = Problem.from_functions(0, successors, lambda node: node >= 7, estimates.get, admissible=True)
        best = left.get(0, math.inf)
        for limit in (None, rng.randint(1, 12)):
            result = hsearch.solve(problem, search=search, node_limit=limit)
            assert (math.inf if result.lower_bound is None else result.lower_bound) <= best + 1e-9
            assert result.generated <= (limit or math.inf)
            assert not result.optimal or result.cost == pytest.approx(best)
            assert result.moves is None or result.moves == list(itertools.pairwise(result.states))
            if limit is None and hsearch.config.expressions.parse("search", search).optimal:
                assert result.optimal if best < math.inf else result.status == "unsolvable"


@pytest.mark.parametrize("search", ["astar", "idastar", "beam"])
def test_limits(search):
    assert hsearch.solve(endless(), search=search, node_limit=100).status == "node-limit"
    slow = hsearch.solve(endless(0.01), search=search, time_limit=0.02)
    assert slow.status == "time-limit" and slow.expanded < 20


def test_the_memory_limit_and_ctrl_c():
    assert hsearch.solve(endless(), memory_limit="2MB").status == "memory-limit"

    def interrupted(city):
        raise KeyboardInterrupt

    assert hsearch.solve(romania(successors=interrupted)).status == "interrupted"


@pytest.mark.parametrize("search", ["astar", "idastar", "beam"])
@pytest.mark.parametrize("error", [TypeError, KeyError])
def test_the_users_exception_arrives_as_it_was_raised(search, error):
    def faulty(city):
        yield from roads(city)
        raise error("mine")

    with pytest.raises(error, match="mine") as caught:
        hsearch.solve(romania(successors=faulty), search=search)
    assert traceback.extract_tb(caught.tb)[-1].name == "faulty"


@pytest.mark.parametrize("search", ["astar", "idastar", "beam"])
@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([("on", ["a list"], 1)], "cannot be hashed.*use a tuple"),
        ([("Sibiu", 140)], r"must yield \(move, state, cost\)"),
        (None, "it returns 'None'"),
        *(([("on", "Sibiu", cost)], "not a number of 0 or more") for cost in (-1, math.nan, None, "1")),
    ],
)
def test_bad_successors(search, steps, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(romania(successors=lambda city: steps, heuristic=None), search=search)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Problem.from_functions([1], roads, bool), "cannot be hashed"),
        (lambda: Problem.from_functions("Arad", roads, "Bucharest"), "is_goal must be a function"),
        (lambda: hsearch.solve(romania(heuristic={"Arad": 1}.get)), "must return a number, but for 'Zerind'"),
        (lambda: hsearch.solve(romania(), search="baestar"), "needs one goal state"),
        (lambda: hsearch.solve(romania(), heuristic="md"), "md is for tiles"),
        (lambda: hsearch.solve("1 2/0 3", heuristic="own"), "own is for problems in plain Python"),
        (lambda: Problem.from_object(Aima), "make one"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        attempt()


class Aima:
    initial = "Arad"

    def actions(self, city):
        return ROADS[city]

    def result(self, city, action):
        return action

    def goal_test(self, city):
        return city == "Bucharest"

    def path_cost(self, so_far, city, action, other):
        return so_far + ROADS[city][other]

    def h(self, node):
        return DISTANCES[node.state]


class SimpleAi:
    initial_state, actions, result, is_goal = "Arad", Aima.actions, Aima.result, Aima.goal_test

    def cost(self, city, action, other):
        return ROADS[city][other]

    def heuristic(self, city):
        return DISTANCES[city]


@pytest.mark.parametrize("thing", [Aima(), SimpleAi()])
def test_textbook_problems(thing):
    direct, vouched = hsearch.solve(thing), hsearch.solve(Problem.from_object(thing, admissible=True))
    assert (direct.cost, direct.expanded, direct.optimal, vouched.optimal) == (418, 5, False, True)


def test_a_path_cost_that_is_no_sum_is_refused():
    class Widest(Aima):
        def path_cost(self, so_far, city, action, other):
            return max(so_far, ROADS[city][other])

    with pytest.raises(hsearch.InputError, match="path_cost must add"):
        hsearch.solve(Widest())


def test_check():
    assert hsearch.check(romania(), search="idastar").ok
    (fault,) = hsearch.check(problems=[romania(heuristic=(DISTANCES | {"Pitesti": 102}).get)]).faults
    assert "at 'Pitesti', it is 102, but a path costs 101" in fault
    turns = itertools.count()
    (fault,) = hsearch.check(romania(successors=lambda city: roads(city)[:: (-1) ** next(turns)])).faults
    assert "successors repeat" in fault


def test_a_function_may_solve_a_compiled_problem():
    def by_tiles(city):
        return hsearch.solve("1 2/0 3", search="astar", heuristic="zero", interpret=True).length

    assert hsearch.solve(romania(False, heuristic=by_tiles)).cost == 418


BENCH = """
import dataclasses, hsearch

@dataclasses.dataclass(frozen=True)
class Count:
    value: int

def successors(count):
    return [(step, Count(count.value + step), 1) for step in (1, 3)]

problems = [hsearch.Problem.from_functions(Count(n), successors, lambda count: count == Count(9)) for n in (0, 2)]
rows = hsearch.bench({"suites": [problems], "searches": ["astar", "idastar"]}, "out", progress=print)
print([row["moves"] and sum(row["moves"]) for row in rows], [row["length"] for row in rows])
"""


def test_bench_runs_and_resumes(tmp_path):
    (tmp_path / "script.py").write_text(BENCH)
    first, second = (spawn([sys.executable, "script.py"], cwd=tmp_path) for _ in range(2))
    assert first.out.endswith("[9, 7, 9, 7] [3, 3, 3, 3]\n") and first.out.startswith("0 4\n"), first.err
    assert second.out.startswith("4 4\n"), second.err


@pytest.mark.parametrize("kind", [np.uint8, np.float16, np.float32, Decimal])
def test_numbers_of_other_kinds_neither_wrap_nor_round(kind):
    def successors(n):
        return [("dear", n + 1, kind(202)), ("cheap", n + 1, kind(201))]

    problem = Problem.from_functions(0, successors, lambda n: n == 41, lambda n: kind(200 * (n < 41)), admissible=True)
    result = hsearch.solve(problem)
    assert (result.optimal, set(result.moves)) == (True, {"cheap"})
    assert json.dumps(result.cost) in ("8241", "8241.0")
