"""Time and solution length on boards too large to solve optimally. The comparison with DeepCubeA takes 390 Y."""

import pytest

import hsearch
from outside import column, data_file
from processes import run


@pytest.mark.parametrize(
    ("size", "most"), [("5x5", 4), ("7x7", 4), ("10x10", 4), ("2x20", 4), ("3x7", 4), ("30x30", 4), ("100x100", 10)]
)
def test_with_no_flags(in_yardsticks, tmp_path, size, most):
    (tmp_path / "board").write_text(run("generate", "--size", size, "--seed", 2).stdout)
    run("solve", tmp_path / "board", "--compile", "always")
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
    ("tiles", "yardsticks", "heading", "most"),
    [(24, 1, "optimal", 0.2), (35, 4, "deepcubea_length", 1), (48, 8, "deepcubea_length", 3)],
)
def test_anytime_against_deepcubea(benchmark, yardstick, note, tiles, yardsticks, heading, most):
    path = data_file(f"deepcubea_{tiles}.csv")
    unit = min(yardstick(), yardstick())
    results = benchmark.pedantic(
        lambda: [
            hsearch.solve(problem, search="anytime", time_limit=yardsticks * unit) for problem in hsearch.read(path)
        ]
    )
    theirs = sum(column(path.name, heading))
    note("Y in seconds", unit)
    note(f"percent over {heading}", over := 100 * sum(result.length for result in results) / theirs - 100)
    note("longest overrun in seconds", max(result.seconds for result in results) - yardsticks * unit)
    assert over <= most
