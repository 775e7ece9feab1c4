"""The commands solve, evaluate, verify, generate and list, as a user types them."""

import sys
from collections import Counter

import numpy as np
import pytest

import hsearch
import reference
from support import FIGURE_1, HARD_8, spawn

FIELDS = "instance status moves length cost optimal lower_bound expanded generated stored seconds setup_seconds"


def test_json_has_every_field(cli):
    outcome = cli("solve", HARD_8, "-s", "astar", "-H", "md+lc", "--json")
    assert outcome.status == 0
    assert set(outcome.row) >= set(FIELDS.split())
    assert (outcome.row["search"], outcome.row["heuristic"], outcome.row["length"]) == (
        "astar(weight=1)",
        "md + lc",
        31,
    )


def test_text_names_what_ran_and_what_is_proven(cli):
    out = cli("solve", FIGURE_1).out
    assert "bastar(first=75000, then=15000) with md/3 + wd + lc" in out and "not proven optimal" in out
    assert "31 moves, proven optimal" in cli("solve", HARD_8).out


def test_a_file_is_solved_in_order_and_the_highest_status_stands(cli, tmp_path):
    (tmp_path / "boards").write_text(f"{HARD_8}\n1 2 3/4 5 6/8 7 0\n1 2 3/4 5 6/7 8 0\n")
    outcome = cli("solve", tmp_path / "boards", "--json")
    assert [(row["instance"], row["length"]) for row in outcome.rows] == [(1, 31), (2, None), (3, 0)]
    assert outcome.status == 3


def test_standard_input():
    assert spawn([sys.executable, "-m", "hsearch", "solve", "-", "--json"], input=HARD_8).row["length"] == 31


def test_flags_win_over_the_config(cli, tmp_path):
    config = tmp_path / "c.toml"
    config.write_text('search = "astar(weight=2)"\nheuristic = "md + lc"\ntime-limit = 60\njson = true\n')
    assert cli("solve", HARD_8, "--config", config).row["search"] == "astar(weight=2)"
    assert cli("solve", HARD_8, "-s", "astar", "--config", config).row["search"] == "astar(weight=1)"
    assert cli("evaluate", HARD_8, "--config", config).row["values"] == {"md + lc": 23}


@pytest.mark.parametrize(
    ("content", "cause"),
    [('serach = "astar"', "did you mean 'search'"), ("search = 3", "must be text"), ("search = ", "not valid TOML")],
)
def test_a_bad_config(cli, tmp_path, content, cause):
    (tmp_path / "c.toml").write_text(content)
    outcome = cli("solve", HARD_8, "--config", tmp_path / "c.toml")
    assert outcome.status == 2 and cause in outcome.err and "c.toml" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["1 2 3/4 5 5/7 8 0"], "tile 5 is repeated; tile 6 is missing"),
        (["1 2 3 4 5 6 7 0"], "8 tiles"),
        (["1 2 3 0", "--size", "3x3"], "9 tiles"),
        (["1 2 3/4 five 6/7 8 0"], "'five' is not a tile"),
        (["missing.txt"], "no file 'missing.txt'"),
        ([HARD_8, "--goal", "snale"], "did you mean 'snail'"),
        ([HARD_8, "--goal", "1 2/3 0"], "3x3"),
        ([HARD_8, "--domain", "tile"], "did you mean 'tiles'"),
        ([HARD_8, "--serach", "astar"], "--search"),
        ([HARD_8, "--time-limit", "-1"], "above 0"),
        ([HARD_8, "--memory-limit", "lots"], "such as 500MB"),
        ([HARD_8, "--optimal", "-H", "hh"], "not known to be admissible"),
        ([HARD_8, "--optimal", "-s", "bastar"], "does not prove"),
        (["--suite", "korf"], "did you mean 'korf100'"),
        (["--suite", "korf100", "--goal", "snail"], "its own goal"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    outcome = cli("solve", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err and outcome.err.count("\n") == 1


def test_an_unsolvable_board_says_why_and_what_it_can_reach(cli):
    outcome = cli("solve", "1 3 4/8 0 2/7 6 5")
    assert outcome.status == 3 and "odd number of swaps" in outcome.out and "--goal snail" in outcome.out
    assert cli("solve", "1 3 4/8 0 2/7 6 5", "--goal", "snail", "--json").row["length"] == 4


def test_evaluate_keys_are_as_typed(cli):
    outcome = cli("evaluate", FIGURE_1, "-H", "md", "-H", "md /2", "--json")
    assert outcome.row == {"instance": 1, "values": {"md": 9, "md /2": 4.5}}


def test_verify(cli):
    assert cli("verify", "1 2 3/4 0 6/7 5 8", "DR").status == 0
    illegal, short = cli("verify", "1 2 3/4 0 6/7 5 8", "DD"), cli("verify", "1 2 3/4 0 6/7 5 8", "D")
    assert illegal.status == 1 and "move 2 (D) is illegal" in illegal.out
    assert short.status == 1 and "not the goal" in short.out


def test_generate_is_seeded_solvable_and_uniform(cli):
    arguments = "generate", "--size", "2x2", "--count", 6000, "--seed", 5
    lines = cli(*arguments).out.splitlines()
    assert lines == cli(*arguments).out.splitlines()
    counts = Counter(tuple(map(int, line.replace("/", " ").split())) for line in lines)
    assert set(counts) == set(reference.distances((1, 2, 3, 0), 2))
    assert min(counts.values()) > 420 and max(counts.values()) < 580


def test_a_walk_stays_near_the_goal():
    problems = list(hsearch.generate(20, size="2x4", walk=5, seed=1))
    assert {reference.distances(problem.goal, 4)[problem.start] for problem in problems} == {5}


def test_list_shows_options_and_guarantees(cli):
    out = cli("list").out
    assert all(text in out for text in ("bastar(first=75000, then=15000)", "consistent", "korf100"))


def test_help_does_not_import_numba():
    outcome = spawn([sys.executable, "-X", "importtime", "-m", "hsearch", "solve", "--help"])
    assert "--heuristic" in outcome.out and "click" in outcome.err and "numba" not in outcome.err


def test_python_takes_strings_lists_and_arrays():
    rows = [[8, 6, 7], [2, 5, 4], [3, 0, 1]]
    results = [hsearch.solve(board) for board in (HARD_8, rows, np.array(rows))]
    assert results[0].moves == results[1].moves == results[2].moves
    assert hsearch.verify(rows, results[0].moves) == 31
