"""Whole commands from an empty cache, as a share of another release's time. See `test_releases` for the method."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import pytest

from outside import data_file, earlier_python
from processes import ROSETTA

TWENTY = "7 2 4/5 0 6/8 3 1"
KORF_1 = "14 13 15 7 11 12 9 5 6 0 2 1 4 8 10 3", "--goal", "blank-first"
README = (Path(__file__).parents[1] / "README.md").read_text()
STRAYS = "import hsearch\n" + next(one for one in re.findall(r"```python\n(.*?)```", README, re.S) if "strays" in one)


def solve(*arguments):
    return ["-m", "hsearch", "solve", *map(str, arguments)]


def on_den312d():
    *_, x, y, goal_x, goal_y, _ = data_file("grid/den312d.map.scen").read_text().split()
    return [solve(f"{x} {y} {goal_x} {goal_y}", "--domain", f'grid(map="{data_file("grid/den312d.map").absolute()}")')]


SEARCHES, HEURISTICS = ("astar", "idastar", "bastar", "greedy"), ("md", "md + lc", "wd")

# For each name: the commands, which share a cache, and the most that their share may be.
WORK = {
    "twelve combinations": ([solve(TWENTY, "-s", s, "-H", h) for s in SEARCHES for h in HEURISTICS], 0.15),
    "the first board": ([solve(ROSETTA)], 0.45),
    "a grid": (on_den312d, 0.25),
    "pancakes": ([solve("4 9 2 7 10 1 6 3 8 5", "--domain", "pancake", "--optimal")], 0.25),
    "strays": ([["-c", STRAYS]], 0.4),
    "the first board, optimally": ([solve(ROSETTA, "--optimal")], 0.7),
    "a long search": ([solve(*KORF_1, "-s", "idastar", "-H", "md")], 1.15),
    "hanoi": ([solve("A" * 12, "--domain", "hanoi(pegs=4)", "--optimal")], 1),
}


def seconds_for(python, commands, folder):
    began = time.perf_counter()
    for command in commands:
        environment = os.environ | {"HSEARCH_CACHE_DIR": folder}
        subprocess.run([python, *command], env=environment, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


@pytest.fixture
def share(benchmark, note):
    def measure(seconds_with, turns):
        pythons = earlier_python(), sys.executable
        pairs = benchmark.pedantic(lambda: [[seconds_with(python) for python in pythons] for _ in range(turns)])
        shares = [ours / theirs for theirs, ours in pairs]
        note("seconds", median(ours for _, ours in pairs))
        note("share of the earlier time", median(shares))
        note("its range", max(shares) - min(shares))
        return median(shares)

    return measure


@pytest.mark.parametrize("name", WORK)
def test_from_an_empty_cache(share, name):
    commands, most = WORK[name]
    commands = commands() if callable(commands) else commands

    def seconds_with(python):
        with tempfile.TemporaryDirectory() as folder:
            return seconds_for(python, commands, folder)

    assert share(seconds_with, 3 if len(commands) > 1 else 5) <= most


def test_the_fifth_run(share):
    def seconds_with(python):
        with tempfile.TemporaryDirectory() as folder:
            seconds_for(python, [solve(ROSETTA)] * 4, folder)
            return median(seconds_for(python, [solve(ROSETTA)], folder) for _ in range(5))

    assert share(seconds_with, 3) <= 1


@pytest.mark.parametrize("heuristic", ["md", "hh"])
def test_interpreting(share, tmp_path, heuristic):
    program = (
        f"import hsearch; print(hsearch.solve({ROSETTA!r}, search='astar', heuristic={heuristic!r}, "
        "node_limit=5000, interpret=True).seconds)"
    )
    environment = os.environ | {"HSEARCH_CACHE_DIR": str(tmp_path)}

    def seconds_with(python):
        return float(subprocess.run([python, "-c", program], env=environment, cwd=tmp_path, capture_output=True).stdout)

    assert share(seconds_with, 3) <= 0.2
