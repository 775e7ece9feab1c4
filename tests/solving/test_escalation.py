"""`optimal` moves on to larger tables as a search grows. The domain here has small tables at each step."""

import logging
import random

import attrs
import pytest

import hsearch
import reference
from hsearch.jit import cache
from hsearch.solving.solver import Solver
from hsearch_domains.tiles import Tiles
from hsearch_heuristics.tiles.pdb import tables
from support import HARD_8

pytestmark = pytest.mark.slow

GOAL, LARGE = (*range(1, 9), 0), 'pdb("4-4")'


@attrs.frozen
class Laddered(Tiles):
    def defaults(self, problem, optimal, search):
        return "idastar(prune=true)", "md"

    def table_steps(self, problem):
        return [("misplaced", 0), ("md", 0), (LARGE, 5000)]


@pytest.fixture(autouse=True)
def nothing_built(monkeypatch, caplog):
    monkeypatch.setattr(tables.Table, "is_cached", lambda table: False)
    caplog.set_level(logging.INFO, "hsearch")


def hard(**options):
    return hsearch.solve(HARD_8, domain=Laddered(), **{"optimal": True} | options)


def test_it_says_so_and_goes_on_from_its_bound(caplog):
    result, direct = hard(), hard(heuristic=LARGE)
    assert (result.heuristic, result.length, result.optimal, result.moves) == (LARGE, 31, True, direct.moves)
    assert "After 5,00" in caplog.text and f"of larger tables for {LARGE}" in caplog.text
    assert 5000 < result.generated < 5000 + direct.generated and result.generated == hard().generated


def test_states_add_up_over_a_file_and_every_answer_is_optimal():
    far, solver = reference.distances(GOAL, 3), Solver(optimal=True)
    starts = [start for start in random.Random(1).sample(sorted(far), 150) if far[start] <= 22]
    results = [solver.solve(hsearch.Problem(Laddered("3x3"), start, GOAL)) for start in starts]
    assert all(result.optimal and result.length == far[result.problem.start] for result in results)
    first = [result.heuristic for result in results].index(LARGE)
    assert first > 2 and sum(result.generated for result in results[:first]) <= 5000


def test_it_resumes_across_a_step(tmp_path):
    assert hard(checkpoint=tmp_path, node_limit=4000).heuristic == "md"
    result = hard(checkpoint=tmp_path)
    assert (result.heuristic, result.moves, result.optimal) == (LARGE, hard().moves, True)


@pytest.mark.parametrize(
    "options", [{"max_tables": "1kB"}, {"max_tables": 0}, {"time_limit": 1000}, {"heuristic": "md"}, {"optimal": False}]
)
def test_what_keeps_it_on_the_small_tables(options, monkeypatch):
    monkeypatch.setattr("hsearch.solving.escalation.SMALL_BYTES", 1000)
    result = hard(**options)
    assert (result.heuristic, result.length, result.generated) == ("md", 31, hard(heuristic="md").generated)


def test_the_flag_lets_a_run_with_a_time_limit_build(monkeypatch):
    monkeypatch.setattr("hsearch.solving.escalation.SMALL_BYTES", 1000)
    assert hard(time_limit=1000, max_tables="1MB").heuristic == LARGE


def test_too_little_disk_or_memory_costs_only_time(monkeypatch, caplog):
    with monkeypatch.context() as patch:
        patch.setattr("hsearch.solving.escalation.free_disk", lambda: 10)
        assert hard().heuristic == "md" and "is free" in caplog.text
    monkeypatch.setattr(cache, "available", lambda: 10)
    monkeypatch.setattr("hsearch.solving.escalation.data_for_target", lambda *_: cache.table("none", list, memory=100))
    assert hard().optimal and "of memory" in caplog.text


def test_a_cap_below_the_small_tables_holds_too(cli):
    row = cli("solve", "--suite", "korf100", "--optimal", "--max-tables", "1MB", "--node-limit", 9, "--json").rows[0]
    assert row["heuristic"] == "md + lc"
    assert "max-tables must be a size" in cli("solve", HARD_8, "--max-tables", "lots").err
