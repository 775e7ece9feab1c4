"""Times with a warm cache, as a share of another release's. Both must give the same moves and counts.

HSEARCH_EARLIER names a Python interpreter that has that release installed. Each release runs in a process of its own,
with a cache of its own, and they take turns, so that the machine's drift falls on both.
"""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles

import pytest

from outside import data_file, earlier_python

MOST = 1.05

SERVER = """
import inspect, json, sys, time, hsearch
sys.path.append(sys.argv[1])
for line in sys.stdin:
    source, options = json.loads(line)
    if source:
        exec(source)
    if "compile" in inspect.signature(hsearch.solve).parameters:
        options["compile"] = "always" if source else "auto"  # the first run fills the cache
    began = time.perf_counter()
    results = [hsearch.solve(problem, **options) for problem in problems]
    seconds = time.perf_counter() - began
    print(json.dumps([seconds, [(one.cost, one.expanded, one.generated) for one in results]]), flush=True)
"""

KORF = "problems = hsearch.suite('korf100')"
GRID = "problems = sorted(hsearch.read(__import__('pathlib').Path({path!r}), domain='grid'), key=lambda p: p.optimal)"
ROADS = """
from hsearch_domains.graph import Graph
from networks import roads
matrix, points = roads(250_000)
graph = Graph(matrix, positions=points)
problems = [graph.convert((start, 249_999 - start)) for start in range(1001, 100_000, 5000)]
"""
PLANE = """
def steps(at):
    return [(move, (at[0] + x, at[1] + y), 1) for move, x, y in (("E", 1, 0), ("W", -1, 0), ("S", 0, 1), ("N", 0, -1))]
problems = [hsearch.Problem.from_functions((0, 0), steps, (150, 0).__eq__)]
"""


def drawn(count, **options):
    return f"problems = list(hsearch.generate({count}, seed=1, **{options}))"


# For each name: the code that sets `problems`, and the options of `solve`.
WORK = {
    "idastar": (KORF + "[:1]", {"search": "idastar", "heuristic": "md"}),
    "idastar with pruning": (KORF + "[:1]", {"search": "idastar(prune=true)", "heuristic": "md"}),
    "astar": (KORF + "[1:2]", {"search": "astar", "heuristic": "md"}),
    "bastar": (KORF, {"search": "bastar", "heuristic": "hh"}),
    "baestar": (KORF + "[1:2]", {"search": "baestar", "heuristic": "md"}),
    "nbs": (KORF + "[8:9]", {"search": "nbs", "heuristic": "md"}),
    "korf100 with 6-6-3": (KORF, {"search": "idastar(prune=true)", "heuristic": "pdb"}),
    "korf100 with 7-8": (KORF, {"optimal": True, "heuristic": 'pdb("7-8")'}),
    "hardest28": ("problems = hsearch.suite('hardest28')[:10]", {"optimal": True, "heuristic": 'pdb("7-8")'}),
    "beam with learned": (drawn(10, size="5x5"), {"search": "beam", "heuristic": "learned"}),
    "beam with tangle": (drawn(5, size="6x6"), {"search": "beam", "heuristic": "spread + tangle + lc"}),
    "constructive": (drawn(1, size="50x50"), {}),
    "pancakes": (drawn(20, domain="pancake(size=40)"), {"optimal": True}),
    "cube": (drawn(10, domain="cube", walk=12), {"optimal": True}),
    "astar on a grid": (GRID + "[::10]", {"search": "astar"}),
    "jps": (GRID + "[::2]", {"search": "jps"}),
    "short queries": (GRID + "[:250]", {}),
    "roads": (ROADS, {"heuristic": "euclid"}),
    "plain Python": (PLANE, {}),
}


@pytest.fixture(scope="module")
def servers(request):
    helpers, started = Path(__file__).parents[1] / "tests" / "helpers", []
    with ExitStack() as stack:
        for name, python in (("earlier", earlier_python()), ("current", sys.executable)):
            folder = request.config.cache.mkdir(f"{name}-release")
            settings = {"env": os.environ | {"HSEARCH_CACHE_DIR": str(folder)}, "cwd": folder, "text": True}
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            started.append(stack.enter_context(subprocess.Popen([python, "-c", SERVER, helpers], **pipes, **settings)))
        yield started


def ask(server, source, options):
    print(json.dumps([source, options]), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


@pytest.mark.parametrize("name", WORK)
def test_share_of_the_earlier_time(benchmark, note, servers, name):
    source, options = WORK[name]
    if "{path" in source:
        source = source.format(path=str(data_file("grid/brc202d.map.scen").absolute()))
    for server in servers:
        ask(server, source, options)  # which fills the cache
    (seconds, theirs), (_, ours) = (ask(server, None, options) for server in servers)
    assert ours == theirs

    def share(turn):
        order = servers if turn % 2 else servers[::-1]
        times = {server: ask(server, None, options)[0] for server in order}
        return times[servers[1]] / times[servers[0]]

    shares = benchmark.pedantic(lambda: [share(turn) for turn in range(min(max(int(6 / seconds), 6), 100))])
    low, _, high = quantiles(shares)
    note("share of the earlier time", median(shares))
    note("its interquartile range", high - low)
    assert median(shares) <= MOST
