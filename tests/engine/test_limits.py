"""Limits on nodes, time and memory stop a search, and so does Ctrl-C."""

import functools
import json
import os
import signal
import subprocess

import pytest

import hsearch
from hsearch.engine.limits import parse_bytes
from support import EIGHTY, HSEARCH, environment

SEARCHES = ["astar", "idastar", "bastar", "baestar", "idastar(prune=true, threads=2, batch=64)"]


@pytest.mark.slow
@pytest.mark.parametrize("search", SEARCHES)
def test_a_node_limit_is_never_passed(search):
    result = hsearch.solve(EIGHTY, search=search, heuristic="md", node_limit=10_000)
    assert (result.status, result.moves, result.optimal) == ("node-limit", None, False)
    assert 9_990 < result.generated <= 10_000
    assert hsearch.evaluate(EIGHTY, "md") <= result.lower_bound <= 80


@pytest.mark.slow
@pytest.mark.parametrize("search", SEARCHES)
def test_a_time_limit(search):
    result = hsearch.solve(EIGHTY, search=search, heuristic="md", time_limit=0.05)
    assert result.status == "time-limit" and result.seconds >= 0.05


@pytest.mark.slow
@pytest.mark.parametrize("search", ["astar", "bastar", "baestar"])
def test_a_memory_limit(search):
    result = hsearch.solve(EIGHTY, search=search, heuristic="md", memory_limit="20MB")
    assert result.status == "memory-limit" and 100_000 < result.stored < 20_000_000 / 16


@pytest.mark.slow
def test_the_default_memory_limit_follows_what_is_available(monkeypatch):
    monkeypatch.setattr("hsearch.engine.memory.available", lambda: 60_000_000)
    assert hsearch.solve(EIGHTY, search="astar", heuristic="md").status == "memory-limit"


def test_sizes():
    assert [parse_bytes(size) for size in ("4GB", "1.5 kb", "2MiB", 512)] == [4 * 10**9, 1500, 2 << 20, 512]


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("search", SEARCHES)
def test_progress_shows_on_a_terminal_and_ctrl_c_gives_a_result(search):
    screen, terminal = os.openpty()
    command = [*HSEARCH, "solve", EIGHTY, "-s", search, "-H", "md", "--json", "--time-limit", "20"]
    streams = {"stdout": subprocess.PIPE, "stderr": terminal}
    # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
    listen = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, **streams, env=environment(TERM="xterm"), preexec_fn=listen) as process:
        os.close(terminal)
        shown = b""
        while b"lower bound" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        row = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, row["status"]) == (130, "interrupted")
    assert row["generated"] > 0 and 0 < row["lower_bound"] <= 80
