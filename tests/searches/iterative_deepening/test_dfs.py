"""Depth-first search follows the textbook's order, and claims only what it has seen."""

import random

import pytest

import exact_spaces
import hsearch
from built_ins import both_ways

GOAL, STEPS = (1, 2, 3, 4, 5, 0), exact_spaces.slides(2, 3, 1)


def textbook(board, order, depth, seen):
    if board == GOAL:
        return []
    for move in order if depth != 0 else "":
        if move in STEPS(board) and (child := STEPS(board)[move][0]) not in seen:
            seen.add(child)
            if (rest := textbook(child, order, depth and depth - 1, seen)) is not None:
                return [move, *rest]
            if depth:
                seen.remove(child)
    return None


@both_ways
@pytest.mark.parametrize("depth", [None, 9, 14])
def test_the_moves_are_those_of_a_recursive_search(depth, interpret):
    distances = dict(exact_spaces.dijkstra(STEPS, [GOAL]))
    for board in random.Random(depth).sample(sorted(distances), 15):
        search = "dfs" if depth is None else f"dfs(depth={depth})"
        result = hsearch.solve(board, size="2x3", order="UDLR", search=search, interpret=interpret)
        assert result.moves == textbook(board, "UDLR", depth, {board})
        assert result.lower_bound <= distances[board]
        if result.moves is None:
            assert result.status == "gave-up" and distances[board] > depth < result.lower_bound


def test_only_a_search_that_never_met_its_depth_proves_that_there_is_no_solution():
    line = hsearch.Problem.from_functions(0, lambda n: [("on", n + 1, 1)] * (n < 5) + [("home", 0, 1)], (9).__eq__)
    statuses = [hsearch.solve(line, search=search).status for search in ("dfs", "dfs(depth=6)", "dfs(depth=3)")]
    assert statuses == ["unsolvable", "unsolvable", "gave-up"]


@pytest.mark.parametrize("depth", ["-1", "2.5", '"deep"'])
def test_the_depth_is_checked(depth):
    with pytest.raises(hsearch.InputError):
        hsearch.solve("1 2/0 3", search=f"dfs(depth={depth})")
