"""Fixtures and options for all tests. The folders mirror those of the source, and helpers/ has what tests share.

Compiling takes some seconds for each combination of search, domain, size and heuristic, so most tests solve small
problems, which stay in Python. A test compiles first if it is marked `compiled` or `slow`, or if it has a parameter
`interpret` that is false. All tests share one kernel cache.
"""

import os
from contextlib import suppress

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


@pytest.fixture(autouse=True)
def compiling_first(request, monkeypatch):
    """Gives the tests that are about compiled code the effect of `compile="always"`, in this process."""
    parameters = getattr(getattr(request.node, "callspec", None), "params", {})
    if parameters.get("interpret") is False or any(map(request.node.get_closest_marker, ("compiled", "slow"))):
        with suppress(ImportError, AttributeError):  # the generated tests run on earlier releases too
            monkeypatch.setattr("hsearch.solving.routes.starting_in_python", lambda work, *given: work(*given[:2]))
            monkeypatch.setattr("hsearch.jit.trial._BRIEF_SECONDS", -1)


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process."""
    from hsearch.cli import run
    from support import Outcome

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
