"""Boards beyond optimal search. The comparison with DeepCubeA takes 390 Y."""

import csv
import os
from pathlib import Path

import pytest

import hsearch
from processes import run


@pytest.mark.parametrize(
    ("size", "most"), [("5x5", 4), ("7x7", 4), ("10x10", 4), ("2x20", 4), ("3x7", 4), ("30x30", 4), ("100x100", 10)]
)
def test_with_no_flags(in_yardsticks, tmp_path, size, most):
    (tmp_path / "board").write_text(run("generate", "--size", size, "--seed", 2).stdout)
    time, process = in_yardsticks(lambda: run("solve", tmp_path / "board"), rounds=1)
    assert process.returncode == 0 and time <= most


def test_time_follows_length(benchmark, note):
    def cost(size):
        result = hsearch.solve(next(hsearch.generate(size=size, seed=1)))
        note(f"microseconds a move on {size}x{size}", each := 1e6 * result.seconds / result.length)
        return each

    small, _, large = benchmark.pedantic(lambda: [cost(size) for size in (25, 50, 100)])
    assert large <= 1.25 * small


@pytest.mark.parametrize(
    ("tiles", "yardsticks", "column", "most"),
    [(24, 1, "optimal", 1.5), (35, 4, "deepcubea_length", 4), (48, 8, "deepcubea_length", 8)],
)
def test_anytime_against_deepcubea(benchmark, yardstick, note, tiles, yardsticks, column, most):
    if not (path := Path(os.environ.get("HSEARCH_DATA", "")) / f"deepcubea_{tiles}.csv").exists():
        pytest.skip(f"set HSEARCH_DATA to a folder that holds {path.name}")
    run("cache", "build", "--size", "5x5", "-H", 'pdb("6-6-6-6")')
    unit = min(yardstick(), yardstick())
    results = benchmark.pedantic(
        lambda: [
            hsearch.solve(problem, search="anytime", time_limit=yardsticks * unit) for problem in hsearch.read(path)
        ]
    )
    theirs = sum(int(row[column]) for row in csv.DictReader(path.read_text().splitlines()))
    note("Y in seconds", unit)
    note(f"percent over {column}", over := 100 * sum(result.length for result in results) / theirs - 100)
    note("longest overrun in seconds", max(result.seconds for result in results) - yardsticks * unit)
    assert over <= most
