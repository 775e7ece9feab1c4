"""The solution lengths that learned heuristics give, both the bundled ones and ones that are trained here."""

import os
from statistics import mean

import pytest

import hsearch
from outside import column, data_file


@pytest.fixture
def trained(yardstick, note, tmp_path):
    """Trains a guide for 40 Y on one core."""
    if not hasattr(os, "sched_setaffinity"):
        pytest.skip("this system cannot keep a process to one core")
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    note("Y in seconds", unit := min(yardstick(), yardstick()))
    yield lambda **options: hsearch.train(out=tmp_path / "guide.npz", time_limit=40 * unit, seed=2, **options)
    os.sched_setaffinity(0, cores)


def percent_over(name, heading, guide):
    results = [hsearch.solve(one, search="beam(1000)", heuristic=guide) for one in hsearch.read(data_file(name))]
    return 100 * sum(result.length for result in results) / sum(column(name, heading)) - 100


@pytest.mark.parametrize(
    ("tiles", "heading", "most"), [(24, "optimal", 2.2), (35, "deepcubea_length", 7), (48, "deepcubea_length", 12)]
)
def test_bundled_guides_at_width_1000(benchmark, note, tiles, heading, most):
    note(
        "percent over, with spread + tangle + lc",
        percent_over(f"deepcubea_{tiles}.csv", heading, "spread + tangle + lc"),
    )
    note("percent over", over := benchmark.pedantic(percent_over, (f"deepcubea_{tiles}.csv", heading, "learned")))
    assert over <= most


def test_5x5_from_nothing(benchmark, note, trained):
    data_file("deepcubea_24.csv")
    guide = benchmark.pedantic(trained, kwargs={"size": "5x5"})
    note("percent over", over := percent_over("deepcubea_24.csv", "optimal", guide))
    assert over <= 3


def test_4x7_at_equal_time(benchmark, note, trained):
    def mean_length(heuristic):
        problems = hsearch.generate(30, size="4x7", seed=7)
        return mean(
            hsearch.solve(one, search="anytime", heuristic=heuristic, time_limit=0.5).length for one in problems
        )

    note("mean length", learned := mean_length(benchmark.pedantic(trained, kwargs={"size": "4x7"})))
    note("mean length, with spread + tangle + lc", baseline := mean_length("spread + tangle + lc"))
    assert learned < baseline


def test_topspin_of_12(benchmark, note, trained):
    guide = benchmark.pedantic(trained, kwargs={"domain": "topspin(size=12)"})
    problems = hsearch.generate(100, domain="topspin(size=12)", seed=7)
    lengths = [hsearch.solve(problem, search="beam(1000)", heuristic=guide).length for problem in problems]
    assert None not in lengths
    note("mean length", mean(lengths))
