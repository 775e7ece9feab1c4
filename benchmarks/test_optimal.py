"""The speed of `optimal=True` on the 15-puzzle. These build the 7-8 tables, 577 MB, in your cache."""

import csv
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import hsearch
from processes import ROSETTA, peak_megabytes, run

KORF, HARDEST = hsearch.suite("korf100"), hsearch.suite("hardest28")


def solve_all(problems, **options):
    return [hsearch.solve(problem, **options) for problem in problems]


@pytest.fixture(scope="module")
def tables_7_8():
    assert run("cache", "build", "-H", 'pdb("7-8")').returncode == 0
    hsearch.solve(KORF[0], optimal=True)


def test_korf100(in_yardsticks, note, tables_7_8):
    time, results = in_yardsticks(lambda: solve_all(KORF, optimal=True), rounds=7)
    note("generated", sum(result.generated for result in results))
    assert sum(result.length for result in results) == 5305 and time <= 0.05


def test_korf100_with_small_tables(in_yardsticks):
    _, results = in_yardsticks(lambda: solve_all(KORF, optimal=True, heuristic='pdb("6-6-3")'))
    assert sum(result.length for result in results) == 5305


def test_hardest28(in_yardsticks, note, tables_7_8):
    time, alone = in_yardsticks(lambda: solve_all(HARDEST, optimal=True), rounds=1, warm_up=0)
    assert {result.length for result in alone} == {80} and time <= 7


def test_hardest28_on_two_threads(benchmark, note, tables_7_8):
    def seconds(problem):
        """The times of one thread, of two, and of two separate searches at once, which is the best possible."""
        one, two = (hsearch.solve(problem, search=f"idastar(prune=true, threads={threads})") for threads in (1, 2))
        with ThreadPoolExecutor(2) as pool:
            twins = list(pool.map(lambda _: hsearch.solve(problem, search=one.search).seconds, range(2)))
        assert two.length == 80
        return one.seconds, two.seconds, sum(twins) / 4

    # Board by board, so that the machine's drift falls on all alike.
    one, two, separate = map(sum, zip(*benchmark.pedantic(lambda: list(map(seconds, HARDEST))), strict=True))
    note("speed-up", one / two)
    note("speed-up of two separate searches", one / separate)
    assert one / two >= 1.7


@pytest.mark.parametrize(("partition", "most"), [("6-6-3", 1.5), ("7-8", 35)])
def test_building(in_yardsticks, note, tmp_path, partition, most):
    run("cache", "build", "--size", "2x3", "-H", "pdb", cache=tmp_path)  # compiles the builder
    time, (peak, _) = in_yardsticks(
        lambda: peak_megabytes("cache", "build", "-H", f'pdb("{partition}")', cache=tmp_path), rounds=1, warm_up=0
    )
    shutil.rmtree(tmp_path)
    note("process in MB", peak)
    assert time <= most and peak <= 4000


def test_optimal_with_an_empty_cache(in_yardsticks, tmp_path):
    time, process = in_yardsticks(lambda: run("solve", ROSETTA, "--optimal", cache=tmp_path), rounds=1, warm_up=0)
    assert "52 moves, proven optimal" in process.stdout and time <= 10


def test_pruning_md_korf_1(in_yardsticks, note):
    time, result = in_yardsticks(lambda: hsearch.solve(KORF[0], search="idastar(prune=true)", heuristic="md"))
    note("generated", result.generated)
    assert result.length == 57 and time <= 0.5


def test_korf_taylor_on_the_easier_45(benchmark, note):
    lines = KORF[0].domain.suites()["korf100"].read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    easier = [problem for problem, row in zip(KORF, rows, strict=True) if int(row["idastar_md_generated"]) < 40_000_000]
    plain = solve_all(easier, search="idastar", heuristic="md + lc")
    results = benchmark.pedantic(lambda: solve_all(easier, search="idastar", heuristic="korf_taylor"))
    share = sum(result.generated for result in results) / sum(result.generated for result in plain)
    note("share of the states of md + lc", share)
    note("share of its time", sum(result.seconds for result in results) / sum(result.seconds for result in plain))
    assert all(result.optimal and result.length == result.problem.optimal for result in results)
    assert len(easier) == 45 and share <= 0.6


def test_baestar_md_korf100(in_yardsticks, note):
    _, results = in_yardsticks(lambda: solve_all(KORF, search="baestar", heuristic="md"), rounds=1, warm_up=0)
    note("mean expansions", sum(result.expanded for result in results) / 100)
    assert all(result.optimal and result.length == result.problem.optimal for result in results)
