"""Times as a share of another release's.

HSEARCH_EARLIER names a Python interpreter that has that release installed. It gets a cache of its own.
"""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from statistics import median

import pytest

import hsearch
from outside import data_file

SERVER = """
import json, sys, time, hsearch
for line in sys.stdin:
    boards, goal, options = json.loads(line)
    problems = list(hsearch.read("\\n".join(boards), goal=goal))
    began = time.perf_counter()
    lengths = [hsearch.solve(problem, optimal=True, **options).length for problem in problems]
    print(json.dumps([time.perf_counter() - began, lengths]), flush=True)
"""


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    if not (earlier := os.environ.get("HSEARCH_EARLIER")):
        pytest.skip("set HSEARCH_EARLIER to a Python that has another release")
    folder, servers = tmp_path_factory.mktemp("earlier"), []
    with ExitStack() as stack:
        for python, cache in ((earlier, {"HSEARCH_CACHE_DIR": str(folder)}), (sys.executable, {})):
            settings = {"env": os.environ | cache, "cwd": folder}
            for size, partition in (("4x4", "7-8"), ("5x5", "6-6-6-6")):
                build = "cache", "build", "--size", size, "-H", f'pdb("{partition}")'
                subprocess.run([python, "-m", "hsearch", *build], check=True, **settings)
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            servers.append(stack.enter_context(subprocess.Popen([python, "-c", SERVER], **pipes, **settings)))
        yield servers


@pytest.fixture
def share(benchmark, releases, note):
    """The releases take turns, on one group of boards after another, so that the machine's drift falls on both."""

    def ask(server, problems, options):
        domain = problems[0].domain
        goal = domain.write(hsearch.Problem(domain, problems[0].goal, problems[0].goal))
        print(json.dumps([list(map(domain.write, problems)), goal, options]), file=server.stdin, flush=True)
        return json.loads(server.stdout.readline())

    def seconds(problems, rounds, options):
        turns = [[ask(server, problems, options) for server in releases] for _ in range(rounds)]
        assert all(theirs[1] == ours[1] for theirs, ours in turns)
        return [median(answer[0] for answer in answers) for answers in zip(*turns, strict=True)]

    def measure(groups, rounds, **options):
        for server in releases:
            ask(server, groups[0], options | {"node_limit": 10**7})
        times = benchmark.pedantic(lambda: [seconds(group, rounds, options) for group in groups])
        theirs, ours = map(sum, zip(*times, strict=True))
        note("seconds", ours)
        note("share of the earlier time", ours / theirs)
        return ours / theirs

    return measure


@pytest.mark.parametrize(("search", "most"), [("idastar", 0.9), ("idastar(prune=true)", 1)])
def test_korf_1(share, search, most):
    assert share([hsearch.suite("korf100")[:1]], 5, search=search, heuristic="md") <= most


def test_korf100(share):
    assert share([hsearch.suite("korf100")], 31) <= 0.6


def test_random_boards(share):
    assert share([list(hsearch.generate(200, seed=77))], 21) <= 0.6


def test_hardest28(share):
    assert share([[problem] for problem in hsearch.suite("hardest28")], 3) <= 0.6


def test_three_24_puzzles(share):
    problems = hsearch.read(data_file("korf_felner_24.csv"))
    assert share([[problem] for problem in problems if problem.id in (25, 38, 40)], 3) <= 0.45
