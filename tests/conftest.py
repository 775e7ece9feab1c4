"""Fixtures and options for all tests. The folders mirror those of the source, and helpers/ has what tests share.

Compiling takes most of the time: some seconds for each combination of search, domain, size and heuristic. All tests
share one kernel cache. The default run compiles each search on 3x3 boards with `md + lc`, and the defaults of the
15-puzzle, grids and graphs. A test that needs other kernels should pass `interpret=True`, or be marked `slow`.
"""

import os

import pytest


def pytest_addoption(parser):
    group = parser.getgroup("generated", "random problems (tests/generated)")
    group.addoption("--problems", type=int, metavar="N", help="how many to draw, for a long run")
    group.addoption("--first-seed", type=int, default=0, metavar="S", help="the seed of the first")
    group.addoption("--search", metavar="NAME", help="keep only the seeds that draw this search")
    group.addoption("--tally", action="store_true", help="run them as one test, with one tally of the faults by kind")


@pytest.fixture(scope="session", autouse=True)
def private_cache(request, tmp_path_factory):
    """Keeps the user's cache, and any large table in it, out of the tests. Reruns reuse what was compiled."""
    store = getattr(request.config, "cache", None)
    folder = store.mkdir("hsearch") if store else tmp_path_factory.mktemp("cache")
    os.environ["HSEARCH_CACHE_DIR"] = str(folder)


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process."""
    from hsearch.cli import run
    from support import Outcome

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
