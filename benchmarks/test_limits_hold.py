"""How closely the limits are kept, how soon Ctrl-C is obeyed, and whether long files stream."""

import os
import signal
import threading
import time

import pytest

import hsearch
from processes import EIGHTY, peak_megabytes, run

SEARCHES = [
    ("astar", 6),
    ("bastar", 6),
    ("baestar", 6),
    ("idastar", 6),
    ("idastar(prune=true, threads=2)", 6),
    ("beam(width=10000000)", 6),
    ("anytime", 6),
    ("shorten(constructive(corner=2), width=100000)", 6),
    ("constructive", 100),
    ("shallow", 6),
]


@pytest.mark.parametrize("cold", [False, True])
def test_the_memory_limit(benchmark, note, tmp_path, cold):
    command = "solve", EIGHTY, "-s", "astar", "-H", "md", "--json"
    run(*command, "--node-limit", 100_000)
    idle, _ = peak_megabytes(*command, "--node-limit", 100)
    peak, row = benchmark.pedantic(
        lambda: peak_megabytes(*command, "--memory-limit", "500MB", cache=tmp_path if cold else None)
    )
    note("growth in MB", peak - idle)
    assert row["status"] == "memory-limit" and peak - idle <= 500


@pytest.mark.parametrize(("search", "size"), SEARCHES)
def test_how_soon_a_search_answers(benchmark, note, monkeypatch, search, size):
    """The longest interval between two checks of the limits bounds the delay, wherever Ctrl-C or the limit falls."""
    problem, seconds = next(hsearch.generate(size=size, seed=1)), 4
    options = {"search": search, "heuristic": "md"}
    hsearch.solve(problem, node_limit=200_000, time_limit=1, **options)
    checks, check = [], hsearch.Run.check
    monkeypatch.setattr(hsearch.Run, "check", lambda self: checks.append(self.stopwatch.seconds) or check(self))
    result = benchmark.pedantic(lambda: hsearch.solve(problem, time_limit=seconds, **options))
    interval = max(later - earlier for earlier, later in zip(checks, [*checks[1:], result.seconds], strict=True))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.perf_counter()
    assert hsearch.solve(problem, **options).interrupted
    delay = time.perf_counter() - began - 1
    note("longest interval in seconds", interval)
    note("seconds after Ctrl-C", delay)
    assert max(interval, delay, result.seconds - seconds) <= 0.5


def test_a_long_file_streams(benchmark, note, tmp_path):
    def peak(count):
        (tmp_path / "boards").write_text(
            run("generate", "--size", 3, "--count", count, "--seed", 1, "--walk", 12).stdout
        )
        megabytes, last = peak_megabytes("solve", tmp_path / "boards", "--json")
        assert last["instance"] == count
        return megabytes

    peak(1000)
    short, long = benchmark.pedantic(lambda: (peak(1000), peak(100_000)))
    note("MB for 1,000 boards", short)
    note("MB for 100,000 boards", long)
    assert long < short + 10
