"""The swarms of examples/paper. Only 3×3 boards under md are compiled."""

import copy
import math
from importlib import import_module
from itertools import cycle
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import hsearch
from hsearch.plugins import definitions
from hsearch_domains.graph import Graph
from reference import distances, replay
from support import ROOT

GOAL = (1, 2, 3, 4, 5, 6, 7, 8, 0)
BOARD = (8, 6, 7, 2, 5, 4, 3, 0, 1)
PLUGIN = ROOT / "examples/paper/swarms.py"
every_swarm = pytest.mark.parametrize("name", ["abc", "fdo", "lpb", "ana"])


@pytest.fixture(scope="module", autouse=True)
def plugin():
    with pytest.MonkeyPatch.context() as patch:  # so that other tests do not see these searches
        patch.setattr(definitions, "defined", copy.deepcopy(definitions.defined))
        hsearch.load_plugin(PLUGIN)
        yield


def solve(search, board=BOARD, **options):
    return hsearch.solve(" ".join(map(str, board)), search=search, heuristic="md", **options)


def outcome(result):
    return result.status, result.moves, result.expanded, result.generated


@pytest.mark.slow
@every_swarm
def test_it_ends_by_itself_with_a_solution_and_no_claim(name):
    result = solve(f"{name}(iterations=20000)")
    assert replay(BOARD, 3, result.moves) == GOAL
    assert result.lower_bound <= distances(GOAL, 3)[BOARD] <= result.length <= 45 and not result.optimal
    assert result.generated > 20000 and solve(f"{name}(iterations=1)").status == "gave-up"
    assert solve(f"{name}(iterations=1000)", (1, 2, 3, 4, 5, 6, 7, 0, 8)).moves == ["R"]


@pytest.mark.slow
@every_swarm
def test_the_seed_decides_compiled_and_interpreted(name):
    def run(seed, **options):
        return outcome(solve(f"{name}(seed={seed}, iterations=60, cycles=6)", (4, 1, 3, 7, 2, 6, 5, 8, 0), **options))

    assert run(1)[0] == "solved" and run(1) == run(1) == run(1, interpret=True) != run(2)


@pytest.mark.slow
@every_swarm
def test_limits_and_ctrl_c(name):
    def interrupt(run):
        raise KeyboardInterrupt

    endless = f"{name}(iterations=1e15, cycles=1e9, length=5)"
    for limit in (1, 7, 1000, 54321):
        result = solve(endless, node_limit=limit)
        assert result.status == "node-limit" and limit - 4 <= result.generated <= limit
    assert solve(endless, time_limit=0.02).status == "time-limit"
    assert solve(f"{name}(population=1000, length=1000)", memory_limit="2MB").status == "memory-limit"
    assert solve(endless, progress=interrupt).status == "interrupted"
    result = solve(f"{name}(iterations=1e15)", progress=lambda run: run.path and interrupt(run))
    assert result.interrupted and replay(BOARD, 3, result.moves) == GOAL


@every_swarm
def test_graphs_with_costs_and_dead_ends(name):
    roads = nx.DiGraph()
    roads.add_weighted_edges_from([(0, 1, 0), (1, 0, 0), (1, 2, 2.5), (0, 3, 1), (0, 4, 9), (2, 4, 1), (5, 0, 1)])

    def travel(start, goal):
        return hsearch.solve((start, goal), domain=Graph(roads), search=f"{name}(iterations=30)", interpret=True)

    assert travel(0, 4).lower_bound <= 3.5 <= travel(0, 4).cost <= 9
    assert {travel(0, 5).status, travel(3, 4).status} <= {"gave-up", "unsolvable"}


@every_swarm
def test_a_problem_in_plain_python(name):
    def steps(n):
        return [("up", n + 1, 1), ("down", n - 1, 1)]

    problem = hsearch.Problem.from_functions(0, steps, lambda n: n == 30, lambda n: abs(30 - n))
    assert 30 <= hsearch.solve(problem, search=f"{name}(iterations=100, cycles=3)").length < 100


@pytest.mark.slow
def test_from_the_command_line(cli):
    words = "solve", "8 6 7/2 5 4/3 0 1", "--plugin", PLUGIN, "-H", "md", "--json", "--search"
    assert cli(*words, "abc(iterations=20000)").row["status"] == "solved"
    assert "population must be from 4" in cli(*words, "abc(population=1)").err


# The rules, on numbers worked out by hand


def rigged(genes, fitness, r, candidate_fitness=math.inf):
    """A swarm whose random numbers from −1 to 1 are `r` in turn, and which lists the candidates that it is given."""
    size, length, draws = len(genes), len(genes[0]), cycle(r)
    swarm = SimpleNamespace(size=size, length=length, tried=[], signed=lambda: next(draws), below=lambda count: 0)
    swarm.genes, swarm.fitness = np.array([*genes, [0] * length], float), np.array([*fitness, 0], float)
    swarm.numbers, swarm.vectors = np.zeros, lambda count: np.zeros((count, length))
    swarm.leader, swarm.reroutes = lambda: np.argmin(swarm.fitness[:size]), lambda *_: True

    def copy_row(source, row):
        swarm.genes[row], swarm.fitness[row] = swarm.genes[source], swarm.fitness[source]

    def evaluate(row):
        swarm.tried.append(pytest.approx(list(swarm.genes[row])))
        swarm.fitness[row] = candidate_fitness
        return candidate_fitness

    swarm.copy, swarm.evaluate = copy_row, evaluate
    return swarm


def test_a_bee_changes_one_gene_and_keeps_what_is_no_worse():
    for fitness, kept in ((8, 0.8), (9, 0.5)):
        swarm = rigged([[0.5, 0.2], [-0.1, 0.9]], [8, 4], [0.5], fitness)
        import_module("swarm_abc").Foraging(swarm, limit=5).turn(swarm, 0)
        assert swarm.tried == [[0.8, 0.2]] and swarm.genes[0, 0] == pytest.approx(kept)


def test_a_scouts_pace_follows_the_ratio_of_fitness():
    swarm = rigged([[0.2, 0.2], [0.6, -0.2]], [8, 2], [0.5, -0.5])
    rule = import_module("swarm_fdo").Scouting(swarm, weight_factor=0)
    rule.turn(swarm, 0)
    rule.turn(swarm, 1)
    assert swarm.tried == [[0.3, 0.3], [0.3, 0.1], [0.9, -0.1], [0.9, -0.1]]


def test_an_ants_step_follows_the_ratio_of_tendencies():
    swarm = rigged([[0.1, 0.4, 0.2], [0.4, 0.4, 0.6]], [2.4, 2], [0.5])
    rule = import_module("swarm_ana").Nesting(swarm)
    rule.previous[0], rule.previous_fitness[0] = [-0.2, 0, 0.2], 2.8
    rule.turn(swarm, 0)
    assert swarm.tried == [[0.1 + 0.5 * (0.5 / 1) * 0.3, 0.6, 0.4]]


def test_learners_are_admitted_by_group():
    swarm = rigged([[0]] * 8, [9, 3, 7, 5, 8, 6, 1, 2], [0])  # the sample is the first four
    rule = import_module("swarm_lpb").Studying(swarm, division=0.5)
    rule.order[:] = range(8)
    rule.turn(swarm, 0)
    assert list(swarm.fitness[rule.admitted]) == [1, 2, 3, 5]
