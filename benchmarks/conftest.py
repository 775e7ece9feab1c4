"""Fixtures that measure time in a unit that carries over between machines.

The unit, Y, is the time that the C program yardstick.c takes to solve the first of Korf's 100 boards. It is measured
just before and just after each benchmark.
"""

import shutil
import subprocess
from pathlib import Path

import pytest

KORF_1 = "14 13 15 7 11 12 9 5 6 0 2 1 4 8 10 3"
_lines = []


@pytest.fixture(autouse=True)
def compiling_first(monkeypatch):
    """Gives every search in this process the effect of `compile="always"`, so that one round warms it up."""
    monkeypatch.setattr("hsearch.solving.routes.starting_in_python", lambda work, *given: work(*given[:2]))


@pytest.fixture(scope="session")
def yardstick(tmp_path_factory):
    """A function that runs yardstick.c and returns Y in seconds."""
    if not (compiler := shutil.which("cc")):
        pytest.skip("the yardstick needs a C compiler")
    program = tmp_path_factory.mktemp("yardstick") / "yardstick"
    source = Path(__file__).with_name("yardstick.c")
    subprocess.run([compiler, "-O3", "-march=native", source, "-o", program], check=True)
    return lambda: float(subprocess.check_output(program, input=KORF_1, text=True).split()[2])


@pytest.fixture
def note(request, benchmark):
    """A function that adds a named figure to the benchmark's record and to the summary."""

    def add(name, value):
        benchmark.extra_info[name] = value
        _lines.append(f"{request.node.name}: {name} = {value:,.4g}")

    return add


@pytest.fixture
def in_yardsticks(benchmark, yardstick, note):
    """A function that runs `work`, and returns its median time in Y and its last result."""

    def measure(work, rounds=3, warm_up=1, setup=None):
        before = yardstick()
        outcome = benchmark.pedantic(work, setup=setup, rounds=rounds, warmup_rounds=warm_up)
        unit = (before + yardstick()) / 2
        note("Y in seconds", unit)
        note("time in Y", benchmark.stats["median"] / unit)
        return benchmark.stats["median"] / unit, outcome

    return measure


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    terminalreporter.write_line("\n".join(_lines))
