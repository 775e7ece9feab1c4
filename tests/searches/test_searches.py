"""The main searches on the sliding puzzle, against breadth-first search and published counts."""

import random

import pytest

import hsearch
import reference
from hsearch_domains.tiles import Tiles
from support import HARD_8, published, slow_case

# Each configuration, and whether it must prove its answers optimal.
CONFIGURATIONS = [
    ("astar", "md + lc", True),
    ("astar(weight=2.5)", "md + lc", False),
    ("idastar", "md + lc", True),
    ("idastar(prune=true, batch=1)", "md + lc", True),
    ("idastar(prune=true, batch=8)", "md + lc", True),
    ("baestar", "md + lc", True),
    ("beam(width=30)", "md + lc", False),
    ("anytime", "md + lc", True),
    ("shorten(bastar(first=20, then=5), window=10)", "md + lc", False),
    ("constructive(corner=2)", "zero", False),
    ("bastar(first=20, then=5)", "md + lc", False),
]
OTHER_HEURISTICS = [
    ("astar", "lc", True),  # admissible but not consistent, so states are reopened
    ("astar", "hh", False),
    ("astar", "pdb", True),
    ("idastar(batch=64)", "pdb", True),
    ("shallow", "zero", True),
]
# These pair kernels that are each compiled above, so they only run as Python.
OTHER_PAIRS = [
    ("baestar", "wd/2", True),
    ("idastar", "hh", False),
    ("bastar", "hh", False),
    ("beam(width=30)", "hh", False),
    ("anytime", "hh", True),
    ("astar", "1.0001*md", False),  # priorities too large for buckets
]


def assert_true_to_breadth_first_search(search, heuristic, proves, rows, columns, blank, interpret=False):
    goal = reference.goal_with_blank_at(rows, columns, blank)
    distances = reference.distances(goal, columns)
    starts = list(distances)  # nearest first
    options = {"search": search, "heuristic": heuristic, "interpret": interpret}
    for start in [goal, starts[-1], *random.Random(7).sample(starts, 3 if interpret else 15)]:
        problem = hsearch.Problem(Tiles((rows, columns)), start, goal)
        result = hsearch.solve(problem, **options)
        assert reference.replay(start, columns, result.moves) == goal
        assert result.lower_bound <= distances[start] <= result.length == result.cost
        assert result.optimal or not proves
        assert not result.optimal or result.length == distances[start]
        assert hsearch.solve(problem, **options, node_limit=40).lower_bound <= distances[start]


@pytest.mark.parametrize(
    ("search", "heuristic", "proves"), CONFIGURATIONS + [slow_case(*case) for case in OTHER_HEURISTICS]
)
def test_searches_against_breadth_first_search(search, heuristic, proves):
    for blank in (8, 1, 4):
        assert_true_to_breadth_first_search(search, heuristic, proves, 3, 3, blank)


@pytest.mark.parametrize(("search", "heuristic", "proves"), CONFIGURATIONS + OTHER_PAIRS)
def test_searches_on_oblong_boards(search, heuristic, proves):
    for board in [(2, 3, 1), (3, 2, 0)]:
        assert_true_to_breadth_first_search(search, heuristic, proves, *board, interpret=True)


@pytest.mark.slow
def test_idastar_generates_korfs_counts():
    rows = zip(hsearch.suite("korf100"), published("korf100"), strict=True)
    small = [(problem, row) for problem, row in rows if int(row["idastar_md_generated"]) < 5_000_000]
    assert len(small) > 15
    for problem, row in small:
        result = hsearch.solve(problem, search="idastar", heuristic="md")
        assert (result.length, result.generated) == (int(row["optimal"]), int(row["idastar_md_generated"]))


def test_bastar_beats_the_paper_on_korf100():
    results = [hsearch.solve(problem, search="bastar", heuristic="hh") for problem in hsearch.suite("korf100")]
    assert sum(result.length for result in results) == 5497  # as a separate implementation found; the paper: 5633
    assert sum(result.stored for result in results) / 100 < 87_382


def test_results_do_not_depend_on_where_kernels_pause(monkeypatch):
    def outcomes():
        results = [hsearch.solve(HARD_8, search=search, heuristic="md + lc") for search, _, _ in CONFIGURATIONS]
        return [(result.moves, result.expanded, result.generated, result.stored) for result in results]

    usual = outcomes()
    monkeypatch.setattr("hsearch.engine.run._pace_of", lambda *_: 1)
    monkeypatch.setattr("hsearch.engine.slices._SLICE_SECONDS", 0)
    assert outcomes() == usual


@pytest.mark.slow
@pytest.mark.parametrize("size", [(5, 5), (16, 16)])
def test_states_of_several_words(size):
    for problem in hsearch.generate(3, size=size, walk=18, seed=3, goal="snail"):
        results = [hsearch.solve(problem, search=search, heuristic="md") for search in ("astar", "idastar")]
        assert results[0].length == results[1].length <= 18
        assert all(reference.replay(problem.start, size[1], result.moves) == problem.goal for result in results)
