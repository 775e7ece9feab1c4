"""Grids that are given as arrays of walls or costs, against networkx."""

import math
import random

import attrs
import networkx as nx
import numpy as np
import pytest

import hsearch
from hsearch.playback.steps import drawn
from hsearch_domains.grid import Grid

COMPASS = {"N": (-1, 0), "S": (1, 0), "E": (0, 1), "W": (0, -1)}


def reference(costs, neighbours, corners):
    free = {tuple(cell) for cell in np.argwhere(costs < np.inf).tolist()}
    graph = nx.DiGraph()
    graph.add_nodes_from(free)
    for row, column in free:
        for cell in {(row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1)} & free:
            length = math.dist(cell, (row, column))
            sides = ((row, cell[1]) in free) + ((cell[0], column) in free)
            if length == 1 or (length and neighbours == 8 and sides >= {"avoid": 2, "touch": 1, "cut": 0}[corners]):
                graph.add_edge((row, column), cell, weight=length * costs[cell])
    return graph


@pytest.mark.slow
@pytest.mark.parametrize(("neighbours", "corners"), [(4, "cut"), (8, "avoid"), (8, "touch"), (8, "cut")])
@pytest.mark.parametrize(
    ("values", "search"), [([1], "astar"), ([0.2, 0.7, 3], "astar"), ([0, 1, 9], "baestar"), ([0.2, 5], "baestar")]
)
def test_costs_agree_with_networkx(neighbours, corners, values, search):
    rng = np.random.default_rng(neighbours)
    for _ in range(4):
        costs = np.where(rng.random((7, 11)) < 0.4, np.inf, rng.choice(values, (7, 11)))
        given = {"walls": np.isinf(costs)} if values == [1] else {"costs": costs}
        grid, graph = Grid(neighbours, corners=corners, **given), reference(costs, neighbours, corners)
        for seed in range(12):
            start, goal = random.Random(seed).sample(sorted(graph), 2)
            result = hsearch.solve((start, goal), domain=grid, search=search)
            if nx.has_path(graph, start, goal):
                assert result.optimal and result.cost == pytest.approx(nx.dijkstra_path_length(graph, start, goal))
                assert nx.path_weight(graph, result.states, "weight") == pytest.approx(result.cost)
                assert tuple(np.sum([start, *(COMPASS[way] for way in "".join(result.moves))], axis=0)) == goal
            else:
                assert (result.status, result.expanded) == ("unsolvable", 0)


def test_points_are_rows_and_columns():
    grid = Grid(4, walls=[[0, 0, 0], [1, 1, 0]])
    result = hsearch.solve("(0,0) (1,2)", domain=grid, trace=5)
    assert result.states == [(0, 0), (0, 1), (0, 2), (1, 2)] and result.moves == ["E", "E", "S"]
    assert [step.state for step in result.trace] == result.states[:-1]
    assert hsearch.solve(hsearch.Problem(grid, (0, 0), (1, 0))).reason == "the goal, (1, 0), is blocked"
    with pytest.raises(hsearch.InputError, match=r"\(2, 1\), is outside .*\(row, column\) goes up to \(1, 2\)"):
        hsearch.solve(((0, 0), (2, 1)), domain=grid)


def test_a_later_change_to_the_array_changes_nothing():
    costs = np.ones((3, 3), order="F")
    grid = Grid(4, costs=costs)
    costs[:] = 7
    assert [hsearch.solve((0, 0, 2, 2), domain=each).cost for each in (grid, Grid(4, costs=costs))] == [4, 28]
    assert grid.identity() != Grid(4, costs=costs).identity()


def test_a_subclass_with_cheaper_steps_stays_optimal():
    @attrs.frozen
    class Roads(Grid):
        def rules(self):
            plain = super().rules()
            return attrs.evolve(plain, cost=lambda data, state, move: plain.cost(data, state, move) / 4)

    result = hsearch.solve((0, 0, 0, 2), domain=Roads(4, costs=[[2, 9, 2], [2, 2, 2]]), interpret=True)
    assert (result.cost, result.heuristic) == (2, "zero")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"costs": [[1, math.nan]]}, r"\(0, 1\) holds nan"),
        ({"costs": [[1], [-1]]}, r"\(1, 0\) holds -1"),
        ({"costs": [[True]]}, "go in walls="),
        ({"walls": [[0, 5]]}, "go in costs="),
        ({"walls": [[0, 1], [0]]}, "differ in length"),
        ({"walls": np.zeros((2, 2, 3))}, "shape is"),
        ({"walls": np.broadcast_to(False, (10**5, 10**5))}, "8,192 cells a side"),
        ({"walls": [[0]], "costs": [[1]]}, "only one of"),
        ({"neighbours": np.zeros((2, 2))}, "goes in walls="),
        ({"map": [[0, 1]]}, "goes in walls="),
        ({"corners": "round"}, "avoid, touch or cut"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        Grid(**options)


def test_a_bare_array_is_told_what_to_write():
    with pytest.raises(hsearch.InputError, match=r"Grid\(walls=array\)"):
        hsearch.solve(np.zeros((3000, 3000)), domain="grid")


def picture(result, width=80):
    return "".join(drawn(result.problem, result.path, width)).splitlines()


def test_steps_draw_the_route():
    result = hsearch.solve((0, 0, 0, 2), domain=Grid(4, costs=[[1, 9, 1, math.inf], [1, 1, 1, 2]]))
    assert picture(result)[:2] == ["S9E#", "***2"]
    large = Grid(walls=np.zeros((400, 500)))
    near, far = (picture(hsearch.solve((10, 20, 10, column), domain=large)) for column in (23, 499))
    assert near[3] == "...S**E..." and near[-1] == "columns 17 to 26, rows 7 to 13"
    assert max(map(len, far)) <= 80 and far[0].startswith("S***") and far[0].endswith("*E")
