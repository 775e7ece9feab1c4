"""The heuristics for sliding tiles, against true distances and published values."""

import random
from fractions import Fraction
from itertools import permutations

import pytest

import hsearch
import reference
from hsearch.config.expressions import parse
from hsearch.engine import probes
from hsearch_domains.tiles import Tiles, boards
from hsearch_heuristics import LinearConflict, Manhattan, WalkingDistance
from hsearch_heuristics.tiles import walking_tables
from reference import SMALL
from support import FIGURE_1, published
from surveys import assert_claims_hold, survey, whole_space

EXPRESSIONS = ["md", "lc", "wd", "misplaced", "zero", "md + lc", "hh", "max(md/2 + lc, 0.75*wd)"]


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "columns", "blank"), SMALL)
def test_claims_and_steps_hold_on_every_state(rows, columns, blank):
    for expression in EXPRESSIONS:
        assert_claims_hold(expression, rows, columns, blank)


@pytest.mark.parametrize(("rows", "columns", "blank"), SMALL)
def test_solvability_of_every_board(rows, columns, blank):
    domain, goal = Tiles((rows, columns)), reference.goal_with_blank_at(rows, columns, blank)
    reachable = reference.distances(goal, columns)
    solvable = {board for board in permutations(goal) if boards.solvable(domain.shape, board, goal)}
    assert solvable == set(reachable)


@pytest.mark.slow
def test_wd_plus_lc_overestimates_as_published():
    goal = (1, 2, 3, 4, 5, 6, 7, 8, 0)
    boards, distances, _ = whole_space(goal, 3)
    heuristic = WalkingDistance() + LinearConflict()
    assert (survey(heuristic, Tiles(3), goal, boards)[0] > distances).sum() == 990
    assert not heuristic.admissible


def test_korf100_values_are_the_published_ones():
    for problem, row in zip(hsearch.suite("korf100"), published("korf100"), strict=True):
        assert {name: hsearch.evaluate(problem, name) for name in ("md", "wd", "lc")} == {
            name: int(row[name]) for name in ("md", "wd", "lc")
        }


def test_figure_1():
    assert [hsearch.evaluate(FIGURE_1, name) for name in ("md", "lc", "wd", "hh")] == [9, 4, 11, 18]


@pytest.mark.slow
@pytest.mark.parametrize("size", [(2, 2), (5, 5), (3, 7), (9, 10)])
def test_other_sizes_match_the_reference(size):
    for problem in hsearch.generate(5, size=size, goal="snail", seed=1):
        arguments = problem.start, problem.goal, size[1]
        expected = reference.manhattan(*arguments) + reference.linear_conflict(*arguments)
        assert hsearch.evaluate(problem, "md + lc") == expected


@pytest.mark.parametrize("columns", [62, 63, 100])
def test_conflicts_in_long_rows(columns):
    rng, goal = random.Random(columns), (*range(1, 2 * columns), 0)
    for _ in range(20):
        row, longest = rng.sample(goal[:columns], columns), []
        for tile in row:  # the longest ascending subsequence that ends at each tile
            longest.append(
                1 + max((length for other, length in zip(row, longest, strict=False) if other < tile), default=0)
            )
        problem = hsearch.Problem(Tiles((2, columns)), (*row, *goal[columns:]), goal)
        assert hsearch.evaluate(problem, "lc", interpret=True) == 2 * (columns - max(longest))


@pytest.mark.slow
@pytest.mark.parametrize("expression", ["spread", "tangle"])
def test_the_guides_update_incrementally(expression):
    assert_claims_hold(expression, 3, 3, 4)


def test_thirds_are_exact():
    assert probes.estimate(Manhattan() / 3, next(hsearch.read("1 2 3/4 5 6/7 0 8"))) == Fraction(1, 3)


def test_walking_distance_has_the_published_patterns():
    distance = walking_tables.axis(4, 4, 3).distance
    assert (distance.nbytes, distance.max()) == (24_964, 35)
    assert len(walking_tables.axis(3, 3, 2).distance) == 105


@pytest.mark.parametrize(
    ("expression", "admissible", "consistent"),
    [
        ("md + lc", True, True),
        ("lc + md + zero", True, True),
        ("(md + lc)/2", True, True),
        ("max(md + lc, wd)", True, True),
        ("lc", True, False),
        ("md/2 + lc", True, False),
        ("max(md, lc)", True, False),
        ("md + lc + lc", False, False),
        ("md + md", False, False),
        ("md + 2*lc", False, False),
        ("max(md, 1.5*wd)", False, False),
        ("hh", False, False),
    ],
)
def test_combinations_derive_their_guarantees(expression, admissible, consistent):
    heuristic = parse("heuristic", expression).resolve(Tiles(3))
    assert (heuristic.admissible, heuristic.consistent) == (admissible, consistent)
