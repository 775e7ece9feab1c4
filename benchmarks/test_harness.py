"""The time that `bench` adds to the searches that it runs, and its speed-up with two jobs."""

import time

import hsearch

SMALL = {"searches": ["astar"], "heuristics": ["md + lc"]}


def timed_bench(experiment, folder, jobs=1):
    began = time.perf_counter()
    rows = hsearch.bench(experiment, folder, jobs=jobs)
    return time.perf_counter() - began, rows


def test_overhead_for_each_run(benchmark, note, tmp_path):
    def overhead(count):
        """The milliseconds a run spent outside its search: start-up, planning, pipes, disk and the report."""
        seconds, rows = timed_bench(SMALL | {"suites": [{"size": 3, "count": count}]}, tmp_path / str(count))
        return 1000 * (seconds - sum(row["seconds"] for row in rows)) / count

    overhead(10)
    small, large = benchmark.pedantic(lambda: (overhead(10_000), overhead(100_000)))
    note("ms a run at 10,000", small)
    note("ms a run at 100,000", large)
    assert small <= 2 and large <= 1.1 * small


def test_two_jobs(benchmark, note, tmp_path):
    def load(count):
        return {
            "suites": [{"size": 4, "count": count}],
            "searches": ["idastar"],
            "heuristics": ["md"],
            "node_limit": 2 * 10**7,
        }

    timed_bench(load(1), tmp_path / "warm")
    one, two = benchmark.pedantic(lambda: [timed_bench(load(200), tmp_path / str(jobs), jobs)[0] for jobs in (1, 2)])
    note("seconds with one job", one)
    note("speed-up", one / two)
    assert one / two >= 1.7
