"""Walking distance on large boards: ranked tables, and the relaxation into runs."""

from itertools import product

import numpy as np
import pytest

import hsearch
import reference
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import Manhattan, WalkingDistance
from hsearch_heuristics.tiles import contingency, walking_runs
from surveys import InRuns, assert_claims_hold, survey, whole_space


def patterns(lines, width):
    return contingency.diagram([width] * lines, [1, width - 1] + [width] * (lines - 1), [])[1]


def test_a_table_that_will_not_fit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("hsearch.jit.cache.available", lambda: 10**8)
    with pytest.raises(hsearch.InputError, match="needs 394 MB of memory, but 100 MB is available"):
        hsearch.evaluate(next(hsearch.generate(size=5)), "wd")


def test_every_table_has_its_own_rank():
    rows, columns, edges = np.array([2, 3, 4]), np.array([1, 1, 3, 4]), []
    root, size = contingency.diagram(rows.tolist(), columns.tolist(), edges)
    lines = ([line for line in product(range(5), repeat=4) if sum(line) == total] for total in rows)
    tables = [table for table in product(*lines) if (np.sum(table, axis=0) == columns).all()]
    assert size == len(tables)
    for number, table in enumerate(tables):
        counts = np.zeros((8, 8), np.int64)
        contingency.unrank(np.array(edges), root, number, rows, columns, counts)
        assert (counts[:3, :4] == table).all() and contingency.rank(np.array(edges), root, counts, 3, 4) == number


@pytest.mark.slow
def test_just_the_axes_within_the_limit_are_exact():
    assert (patterns(4, 4), patterns(5, 5)) == (24_964, 65_650_495)
    for lines in range(2, 9):
        width = walking_runs.WIDEST_EXACT.get(lines, 1)
        assert patterns(lines, width) <= walking_runs.MAX_EXACT_PATTERNS
        assert lines * (width + 1) > 256 or patterns(lines, width + 1) > walking_runs.MAX_EXACT_PATTERNS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "columns", "blank"), [(3, 3, 8), (3, 3, 4), (3, 3, 1), (2, 4, 7), (2, 4, 1), (4, 2, 2)]
)
def test_relaxations_are_consistent_and_lie_between_md_and_the_exact_value(rows, columns, blank):
    domain, goal = Tiles((rows, columns)), reference.goal_with_blank_at(rows, columns, blank)
    for most in (1, 2):
        assert_claims_hold(InRuns(most), rows, columns, blank)
    heuristics = Manhattan(), InRuns(1), InRuns(2), InRuns(3), WalkingDistance()
    md, ones, twos, whole, exact = (survey(one, domain, goal, whole_space(goal, columns)[0])[0] for one in heuristics)
    assert (md <= ones).all() and (md <= twos).all() and (twos <= whole).all() and (whole == exact).all()
    assert md.sum() < twos.sum()


@pytest.mark.slow
@pytest.mark.parametrize("size", ["2x8", "10x10"])
def test_large_boards(size):
    for problem in hsearch.generate(5, size=size, goal="snail", seed=1, walk=30):
        assert hsearch.evaluate(problem, "md") <= hsearch.evaluate(problem, "wd") <= 30
    result = hsearch.solve(problem, search="bastar", heuristic="hh")
    assert result.length <= 40
