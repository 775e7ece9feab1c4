"""The speed of A*, IDA* and the paper's BA*, and how long the command takes to start."""

import shutil

import hsearch
from processes import ROSETTA, peak_megabytes, run

KORF = hsearch.suite("korf100")


def test_idastar_md_korf_1(in_yardsticks):
    time, result = in_yardsticks(lambda: hsearch.solve(KORF[0], search="idastar", heuristic="md"))
    assert result.generated == 276_361_932 and time <= 1


def test_astar_md_korf_2(in_yardsticks, note):
    time, result = in_yardsticks(lambda: hsearch.solve(KORF[1], search="astar", heuristic="md"))
    board = KORF[1].domain.write(KORF[1])
    peak, _ = peak_megabytes("solve", board, "--goal", "blank-first", "-s", "astar", "-H", "md")
    note("process in MB", peak)
    assert result.length == 55 and time <= 0.6 and peak <= 450


def test_bastar_hh_korf100(in_yardsticks):
    time, results = in_yardsticks(lambda: [hsearch.solve(problem, search="bastar", heuristic="hh") for problem in KORF])
    assert all(result.moves for result in results) and time <= 0.25


def test_command_with_a_warm_cache(in_yardsticks):
    run("solve", ROSETTA, "--compile", "always")
    time, process = in_yardsticks(lambda: run("solve", ROSETTA), rounds=5)
    assert process.returncode == 0 and time <= 0.6


def test_command_with_an_empty_cache(in_yardsticks, tmp_path):
    time, process = in_yardsticks(
        lambda: run("solve", ROSETTA, cache=tmp_path), 1, 0, lambda: shutil.rmtree(tmp_path, ignore_errors=True)
    )
    assert process.returncode == 0 and time <= 2


def test_interpreted_command_with_an_empty_cache(in_yardsticks, tmp_path):
    command = "solve", "4 1 3/7 2 6/0 5 8", "--interpret", "-s", "astar", "-H", "md"
    time, process = in_yardsticks(
        lambda: run(*command, cache=tmp_path), 5, 0, lambda: shutil.rmtree(tmp_path, ignore_errors=True)
    )
    assert process.returncode == 0 and "Compiling" not in process.stderr and time <= 0.4
