"""Searches of seconds to minutes. These build the 6-6-6-6 tables, 255 MB, in your cache."""

import shutil

import pytest

import hsearch
from clusters import local_cluster
from outside import column, data_file
from processes import run

BOARDS = "korf_felner_24.csv"


@pytest.fixture(scope="module")
def by_effort():
    """Korf and Felner's boards, the easiest first by their counts."""
    assert run("cache", "build", "--size", "5x5", "-H", 'pdb("6-6-6-6")').returncode == 0
    pairs = sorted(zip(column(BOARDS, "published_nodes"), hsearch.read(data_file(BOARDS)), strict=True))
    hsearch.solve(pairs[0][1], optimal=True)
    return pairs


def test_hardest28_with_an_empty_cache(in_yardsticks, tmp_path):
    time, process = in_yardsticks(lambda: run("solve", "--suite", "hardest28", "--optimal", cache=tmp_path), 1, 0)
    shutil.rmtree(tmp_path)
    assert process.returncode == 0 and "larger tables" in process.stderr and time <= 16


def test_the_ten_easiest_24_puzzles(in_yardsticks, note, by_effort):
    _, results = in_yardsticks(lambda: [hsearch.solve(problem, optimal=True) for _, problem in by_effort[:10]], 1, 0)
    for result in results:
        note(f"seconds for board {result.instance}, {result.length} moves", result.seconds)
        assert result.optimal and result.length == result.problem.optimal
    published, seconds = [nodes for nodes, _ in by_effort], sum(result.seconds for result in results)
    note("million states", sum(result.generated for result in results) / 1e6)
    note("million states, as published", sum(published[:10]) / 1e6)
    note("hours for all 50, in proportion", seconds * sum(published) / sum(published[:10]) / 3600)


@pytest.mark.parametrize("helpers", ["threads", "workers"])
def test_two_against_one(benchmark, yardstick, note, by_effort, helpers):
    def seconds(count):
        problem, search = by_effort[6][1], "idastar(prune=true, threads={})"
        if helpers == "threads":
            return hsearch.solve(problem, search=search.format(count)).seconds
        with local_cluster(count) as cluster:
            hsearch.solve(problem, search=search.format(1), scheduler=cluster.address, time_limit=5)  # loads the kernel
            return hsearch.solve(problem, search=search.format(1), scheduler=cluster.address).seconds

    one, two = benchmark.pedantic(lambda: [seconds(1), seconds(2)])
    note("time of one in Y", one / yardstick())
    note("speed-up", one / two)
    assert one / two >= {"threads": 1.7, "workers": 1.6}[helpers]
