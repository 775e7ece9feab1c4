"""Boards from 2x2 to 100x100: the constructive search, and the default for each size."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hsearch
import reference
from hsearch_domains.tiles import Tiles


@st.composite
def problems(draw, sides):
    rows, columns, seed = draw(sides), draw(sides), draw(st.integers(0, 999))
    tiles = random.Random(seed).sample(range(rows * columns), rows * columns)
    goal = draw(st.sampled_from(["blank-last", "blank-first", "snail", tiles]))
    return next(
        hsearch.generate(size=(rows, columns), goal=goal, seed=seed, walk=draw(st.none() | st.integers(0, 300)))
    )


def assert_replays(result):
    problem = result.problem
    assert reference.replay(problem.start, problem.domain.shape.columns, result.moves) == problem.goal
    assert result.lower_bound <= result.length


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(problems(st.integers(2, 11)))
def test_constructive_solves_any_shape_toward_any_goal(problem):
    assert_replays(hsearch.solve(problem, search="constructive(corner=2)"))


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(problems(st.sampled_from([4, 5, 9, 20])))
def test_constructive_with_its_last_corner(problem):
    assert_replays(hsearch.solve(problem, search="constructive"))


def test_constructive_solves_every_2x4_board():
    goal = reference.goal_with_blank_at(2, 4, 6)
    for start in list(reference.distances(goal, 4))[::-40]:
        assert_replays(hsearch.solve(hsearch.Problem(Tiles("2x4"), start, goal), search="constructive(corner=2)"))


@pytest.mark.slow
@pytest.mark.parametrize("size", ["2x2", "2x7", "3x4", "5x5", "3x7", "2x20", "30x30", "3x100"])
def test_every_size_has_a_default(size):
    for goal in ("blank-last", "snail"):
        result = hsearch.solve(next(hsearch.generate(size=size, goal=goal, seed=1)))
        assert_replays(result)
        assert result.optimal or len(result.problem.start) >= 16


@pytest.mark.slow
def test_the_largest_board_goes_through_generate_solve_and_verify(cli, tmp_path):
    (tmp_path / "board").write_text(cli("generate", "--size", "100x100", "--seed", 1).out)
    (tmp_path / "moves").write_text("".join(cli("solve", tmp_path / "board", "--json").row["moves"]))
    assert cli("verify", tmp_path / "board", tmp_path / "moves").status == 0
    assert "to 100x100, not 101x101" in cli("generate", "--size", "101x101").err
    assert "at most 256 cells" in cli("solve", tmp_path / "board", "-s", "astar").err


def test_an_easy_board_of_any_size_is_solved_optimally():
    problem = next(hsearch.generate(size=60, walk=20, seed=1))
    for result in (hsearch.solve(problem), hsearch.solve(problem, optimal=True)):
        assert_replays(result)
        assert result.optimal and result.length <= 20
