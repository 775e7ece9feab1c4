"""The speed of a heuristic that is written as one function, and of A* on a grid against networkx."""

import math
import time

import networkx as nx
import numpy as np

import hsearch
from functions import taxicab
from maps import as_graph
from outside import data_file


@hsearch.heuristic(consistent=True)
def taxicab_without_home(board, target):
    total, home, columns = 0, np.empty(board.size, np.int64), board.shape[1]
    for cell, tile in enumerate(target.ravel()):
        home[tile] = cell
    for cell, tile in enumerate(board.ravel()):
        if tile:
            total += abs(home[tile] // columns - cell // columns) + abs(home[tile] % columns - cell % columns)
    return total


def test_one_function_manhattan(benchmark, note):
    problem = hsearch.suite("korf100")[1]

    def seconds(heuristic):
        results = [hsearch.solve(problem, search="idastar", heuristic=heuristic) for _ in range(5)]
        assert results[0].generated == 15_300_441
        return min(result.seconds for result in results)

    built_in, ours, plainer = benchmark.pedantic(
        lambda: [seconds(one) for one in ("md", taxicab, taxicab_without_home)]
    )
    note("times md, with home", ours / built_in)
    note("times md, finding the homes in every call", plainer / built_in)
    assert ours / built_in <= 3


def test_astar_on_brc202d(in_yardsticks, note):
    path = data_file("grid/brc202d.map.scen")
    problems = list(hsearch.read(path, domain="grid"))
    hsearch.solve(problems[-1])
    yardsticks, results = in_yardsticks(lambda: [hsearch.solve(problem) for problem in problems], rounds=1, warm_up=0)
    rate = sum(result.expanded for result in results) / (2.7 * yardsticks) / 1e6
    note("million expansions a second, scaled to Y = 2.7 s", rate)

    def octile(one, other):
        across, down = abs(one[0] - other[0]), abs(one[1] - other[1])
        return max(across, down) + (math.sqrt(2) - 1) * min(across, down)

    graph, ours, theirs = as_graph(path.with_suffix("").read_text().splitlines()[4:], 8), 0, 0
    for problem in problems[::40]:
        began = time.perf_counter()
        nx.astar_path(graph, problem.start, problem.goal, octile)
        between = time.perf_counter()
        hsearch.solve(problem)
        theirs, ours = theirs + between - began, ours + time.perf_counter() - between
    note("times as fast as networkx", theirs / ours)
    assert rate >= 5 and theirs / ours >= 30
