"""Heuristics as one function, and plugins from files."""

import sys

import numpy as np
import pytest

import hsearch
from functions import taxicab
from hsearch_heuristics import LinearConflict
from support import COMPILING, HARD_8, HSEARCH, spawn

PLUGIN = """
import hsearch
from amounts import amount

@hsearch.heuristic
def steady(board, target):
    return amount() + {extra}
"""


@hsearch.heuristic
def half_misplaced(board, target):
    return np.sum((board != target) & (board != 0)) / 2


@pytest.mark.slow
@pytest.mark.parametrize("search", ["astar", "idastar", "bastar(first=50, then=50)"])
def test_a_function_generates_exactly_the_nodes_of_md(search):
    ours, built_in = (hsearch.solve(HARD_8, search=search, heuristic=one) for one in (taxicab, "md"))
    assert (ours.moves, ours.generated, ours.optimal) == (built_in.moves, built_in.generated, built_in.optimal)


@pytest.mark.slow
def test_it_composes_and_may_use_numpy_and_fractions():
    assert hsearch.evaluate(HARD_8, "half_misplaced") == 3.5
    assert hsearch.evaluate(HARD_8, taxicab / 3 + half_misplaced + LinearConflict()) == 7 + 3.5 + 2
    assert hsearch.solve(HARD_8, search="astar", heuristic="max(taxicab, half_misplaced)").length == 31
    assert half_misplaced(np.array([[1, 2]]), np.array([[2, 1]])) == 1


@pytest.mark.slow
def test_edits_to_the_file_and_its_helper_take_effect(tmp_path):
    def value(helper, extra):
        (tmp_path / "amounts.py").write_text(f"def amount():\n    return {helper}\n")
        (tmp_path / "mine.py").write_text(PLUGIN.format(extra=extra))
        command = [*HSEARCH, "evaluate", HARD_8, "--plugin", tmp_path / "mine.py", "-H", "steady", "--json"]
        return spawn(command, env=COMPILING).row["values"]

    assert [value(1, 0), value(2, 0), value(2, 5)] == [{"steady": 1}, {"steady": 2}, {"steady": 7}]


def test_cells_of_a_notebook():
    notebook = {"__name__": "cells", "hsearch": hsearch}
    exec("def amount(): return 1\n@hsearch.heuristic\ndef celled(board, target): return amount()", notebook)
    assert hsearch.evaluate(HARD_8, "celled") == 1
    exec("def amount(): return 2", notebook)
    assert hsearch.evaluate(HARD_8, "celled") == 2
    exec("@hsearch.heuristic\ndef celled(board, target): return 3", notebook)
    assert hsearch.evaluate(HARD_8, "celled") == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return board.sum() + 'x'", "mine.py, line 4: cannot compile `return board.sum() + 'x'`"),
        ("return distanse(board)", "mine.py, line 4"),
        ("total = 0", "must always return a number"),
        ("return board[5, 5]", "out of bounds"),
    ],
)
def test_an_error_is_short_and_points_at_the_users_line(tmp_path, body, cause):
    (tmp_path / "mine.py").write_text(f"import hsearch\n@hsearch.heuristic\ndef broken(board, target):\n    {body}\n")
    outcome = spawn([*HSEARCH, "evaluate", HARD_8, "--plugin", tmp_path / "mine.py", "-H", "broken"])
    error = outcome.err.splitlines()[-1]
    assert outcome.status == 2 and cause in error and len(error) < 400 and "Traceback" not in outcome.err


@pytest.mark.slow
def test_a_script_runs_its_function_on_local_workers(tmp_path):
    (tmp_path / "amounts.py").write_text("def amount():\n    return 1\n")
    bench = 'rows = hsearch.bench({"suites": [{"size": "2x3", "count": 2}], "heuristics": [steady]}, "out", jobs=2)'
    (tmp_path / "script.py").write_text(f'{PLUGIN.format(extra=1)}\n{bench}\nprint([row["estimate"] for row in rows])')
    assert spawn([sys.executable, "script.py"], cwd=tmp_path).out == "[2, 2]\n"
