"""Benchmarks give the same rows wherever they run, resume after a kill, and notice edits to the code."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import psutil
import pytest

import hsearch
import hsearch_domains
import hsearch_heuristics
from clusters import local_cluster
from hsearch.searches.best_first.astar import AStar
from hsearch.tools.benchmark.experiment import Experiment
from hsearch.tools.benchmark.plan import Plan
from support import HSEARCH, spawn

SMALL = {"suites": [{"size": "3x3", "count": 4}], "searches": ["astar"], "heuristics": ["md + lc"]}
ONE = SMALL | {"suites": [{"size": "3x3", "count": 1}]}
TOML = 'plugins = ["mine.py"]\nsuites = [{size = 3, count = 1}]\nsearches = ["mine"]\nheuristics = ["md + lc"]'
# A plugin in a package, whose helpers are reached at import, through another helper, and only as it runs.
THIRD_PARTY = {
    "lent/__init__.py": """
import attrs, hsearch
from hsearch.searches.best_first.astar import AStar
from lent_helper import weight
__path__.append(hsearch.__path__[0])

@attrs.frozen
class Lent(hsearch.Search):
    def run(self, run):
        import lent_late
        AStar(weight() * lent_late.FACTOR).run(run)
""",
    "lent_helper.py": "import math, lent_deep as deep\ndef weight(): return deep.WEIGHT\n",
    "lent_deep.py": "import __main__\nWEIGHT = 1\n",
    "lent_late.py": "FACTOR = 1\n",
    "lent_alone.py": "import attrs, lent\n@attrs.frozen\nclass Alone(lent.Lent): pass\n",
}
KORF = {
    "suites": [{"suite": "korf100", "first": 12}],
    "configurations": [{"search": "bastar", "heuristic": "hh"}, {"search": "astar(weight=3)", "heuristic": "md + lc"}],
}


def untimed(rows):
    return [{name: value for name, value in row.items() if "seconds" not in name} for row in rows]


def on_disk(folder):
    return [json.loads(line) for line in (folder / "results.jsonl").read_text().splitlines()]


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    """Turns plots off. They take most of a small benchmark's time, and test_report.py covers them."""
    monkeypatch.setattr("hsearch.tools.benchmark.plots.draw", lambda comparison: ())


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A real scheduler and two workers on loopback. They have their own copy of the code, and none of our files."""
    site = tmp_path_factory.mktemp("cluster")
    for package in (hsearch, hsearch_domains, hsearch_heuristics):
        shutil.copytree(package.__path__[0], site / package.__name__)
    with local_cluster(site=site) as running:
        yield running


@contextmanager
def edited(path, text):
    """Appends `text` to a file within this context, or removes the file if `text` is None."""
    original = path.read_bytes()
    path.unlink() if text is None else path.write_bytes(original + text.encode())
    try:
        yield
    finally:
        path.write_bytes(original)


def install(site, files):
    """Lays modules out as an installer does, each in a distribution of its own."""
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
        about = site / f"{Path(name).parts[0].removesuffix('.py')}-1.dist-info"
        about.mkdir(exist_ok=True)
        (about / "METADATA").write_text(f"Name: {about.name.partition('-')[0]}\nVersion: 1\n")
        (about / "RECORD").write_text(f"{name},,\n")


def soon(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@attrs.frozen
class DiesOnThird(hsearch.Search):
    def run(self, run):
        if run.problem.id == 3:
            os.kill(os.getpid(), signal.SIGKILL)
        AStar().run(run)


def assert_one_crash(folder, **where):
    rows = hsearch.bench(SMALL | {"searches": [DiesOnThird()]}, folder, **where)
    assert [row["status"] for row in rows] == ["solved", "solved", "crashed", "solved"]
    assert "signal 9" in rows[2]["reason"]


@pytest.mark.slow
def test_one_job_two_jobs_and_dask_agree(tmp_path, cluster):
    alone = hsearch.bench(KORF, tmp_path / "one")
    assert len(alone) == 24 and {row["status"] for row in alone} == {"solved"}
    assert untimed(hsearch.bench(KORF, tmp_path / "two", jobs=2)) == untimed(alone)
    address = cluster.address
    assert untimed(hsearch.bench(KORF, tmp_path / "dask", scheduler=address)) == untimed(alone)
    assert_one_crash(tmp_path / "crash", scheduler=address)
    (tmp_path / "far_helper.py").write_text("def amount():\n    return 2\n")
    (tmp_path / "far.py").write_text(
        "import hsearch, far_helper\n@hsearch.heuristic\ndef far(b, t): return far_helper.amount()"
    )
    hsearch.load_plugin(tmp_path / "far.py")
    for name in ("far.py", "far_helper.py"):
        (tmp_path / name).unlink()
    (row,) = hsearch.bench(
        {"suites": [{"size": "2x3", "count": 1}], "heuristics": ["far"]}, tmp_path / "far", scheduler=address
    )
    assert (row["status"], row["estimate"]) == ("solved", 2)
    direct = [hsearch.solve(problem, search="bastar", heuristic="hh") for problem in hsearch.suite("korf100")[:12]]
    lengths = pd.DataFrame(alone).groupby("configuration")["length"].agg(list)
    assert lengths["bastar with hh"] == [result.length for result in direct]
    assert len(pd.read_csv(tmp_path / "one/results.csv")) == len(
        pd.read_json(tmp_path / "one/results.jsonl", lines=True)
    )


@pytest.fixture
def third_party(tmp_path, monkeypatch):
    """An experiment whose search is installed in `tmp_path / "site"`."""
    install(tmp_path / "site", THIRD_PARTY)
    monkeypatch.syspath_prepend(tmp_path / "site")
    yield ONE | {"searches": [import_module("lent_alone").Alone()]}
    for name in [name for name in sys.modules if name.startswith("lent")]:
        del sys.modules[name]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("hsearch/searches/best_first/astar.py", "# edited"),
        ("hsearch_domains/tiles/kernels.py", "# edited"),
        ("hsearch_heuristics/tiles/manhattan.py", "# edited"),
        ("lent/__init__.py", "1 / 0"),
        ("lent_alone.py", "# edited"),
        ("lent_deep.py", "WEIGHT = 5"),
        ("lent_late.py", "FACTOR = 5"),
        ("lent_late.py", None),
    ],
)
def test_a_dask_worker_with_other_code_is_refused(tmp_path, cluster, third_party, file, text):
    install(cluster.site, THIRD_PARTY)
    name = Path(file).parts[0].removesuffix(".py")
    with edited(cluster.site / file, text), pytest.raises(hsearch.InputError, match=f"another version of {name},"):
        hsearch.bench(third_party, tmp_path / "out", scheduler=cluster.address)
    assert on_disk(tmp_path / "out") == []


@pytest.mark.slow
def test_a_dask_worker_serves_once_its_code_is_mended(tmp_path, cluster, third_party):
    install(cluster.site, {name: text.replace("\n", "\r\n") for name, text in THIRD_PARTY.items()})
    (row,) = hsearch.bench(third_party, tmp_path / "out", scheduler=cluster.address)
    assert row["status"] == "solved" and row["optimal"]
    assert soon(lambda: not any(worker.children() for worker in cluster.workers), 20)


@pytest.mark.slow
def test_an_edit_to_any_installed_helper_outdates_rows(tmp_path, third_party):
    rows = hsearch.bench(third_party, tmp_path / "out")
    for file in THIRD_PARTY:
        with edited(tmp_path / "site" / file, "# edited"), pytest.raises(hsearch.InputError, match="code or options"):
            hsearch.bench(third_party, tmp_path / "out")
    assert hsearch.bench(third_party, tmp_path / "out") == rows


def test_an_edit_during_a_benchmark_gives_no_row(tmp_path, third_party):
    def edit(done, total):
        (tmp_path / "site/lent_deep.py").write_text("WEIGHT = 50")

    with pytest.raises(hsearch.InputError, match="lent_deep changed during"):
        hsearch.bench(third_party, tmp_path / "out", progress=edit)
    assert on_disk(tmp_path / "out") == []


def test_an_edit_to_any_part_of_a_notebook_outdates_rows():
    cell = """
class Helper:
    def __call__(self): return 1
class Mixin:
    WEIGHTS = (2, 3)
    def extra(self): return 4
@attrs.frozen
class Mine(Mixin, hsearch.Search):
    def run(self, run): AStar(Helper()() * self.WEIGHTS[0] * self.extra()).run(run)
"""

    def key(cell):
        scope = {"__name__": "notebook", "attrs": attrs, "hsearch": hsearch, "AStar": AStar}
        exec(compile(cell, "<cell>", "exec", dont_inherit=True), scope)
        return Plan(Experiment.read(ONE | {"searches": [scope["Mine"]()]})).tasks[0].key

    assert key(cell) == key(cell)
    assert len({key(cell), *(key(cell.replace(number, "9")) for number in "124")}) == 4


@pytest.mark.slow
def test_keys_are_the_same_in_every_process(tmp_path):
    (tmp_path / "script.py").write_text("""
import dataclasses, enum, typing, attrs, hsearch
from hsearch.tools.benchmark.experiment import Experiment
from hsearch.tools.benchmark.plan import Plan

@dataclasses.dataclass(frozen=True)
class Record:
    items: list = dataclasses.field(default_factory=list)
class Pair(typing.NamedTuple):
    left: int = 1
class Colour(enum.IntEnum):
    RED = 1
@attrs.frozen(cache_hash=True)
class Mine(hsearch.Search):
    NAMES = frozenset("abcdef")
    depth: int = attrs.field(default=3, validator=attrs.validators.gt(0))
    def run(self, run): return Record(), Pair(), Colour.RED, super().run(run), run in {"a", "b", "c"}
@hsearch.heuristic
def strays(board, target): return (board != target).sum()

experiment = {"suites": [{"size": 3, "count": 1}], "searches": [Mine(), "astar"], "heuristics": [strays]}
print([task.key for task in Plan(Experiment.read(experiment)).tasks])
""")
    first, second = (spawn([sys.executable, tmp_path / "script.py"], env={"PYTHONHASHSEED": seed}) for seed in "12")
    assert first.status == 0 and first == second


@pytest.mark.slow
def test_libraries_on_pythonpath_stay_where_they_are(tmp_path):
    """Each library has its own folder, as under a cluster's module system. Shipping one fails: it cannot be pickled."""
    folders = [tmp_path / name for name in ("numpy", "listed", "bare")]
    locked = "import threading\nLOCK = threading.Lock()\ndef one():\n    with LOCK: return 1\n"
    install(folders[1], {"listed/__init__.py": locked})
    folders[0].mkdir(), folders[2].mkdir()
    (folders[2] / "bare.py").write_text(locked)
    for path in Path(np.__file__).parents[1].glob("numpy*"):
        (folders[0] / path.name).symlink_to(path)
    (tmp_path / "mine.py").write_text(
        "import attrs, bare, hsearch, listed, numpy as np\nfrom hsearch.searches.best_first.astar import AStar\n"
        "@attrs.frozen\nclass Mine(hsearch.Search):\n    name = 'mine'\n"
        "    def run(self, run): AStar(int(np.sum([bare.one() * listed.one()]))).run(run)\n"
    )
    (tmp_path / "e.toml").write_text(TOML)
    command = [*HSEARCH, "bench", tmp_path / "e.toml", "--out", tmp_path / "out"]
    outcome = spawn(command, env={"PYTHONPATH": os.pathsep.join(map(str, folders))})
    assert outcome.status == 0, outcome.err
    assert [row["optimal"] for row in on_disk(tmp_path / "out")] == [True]


@pytest.mark.slow
@pytest.mark.parametrize(("how", "on_dask"), [("terminate", True), ("kill", True), ("kill", False)])
def test_killing_a_benchmark_stops_its_searches(tmp_path, request, how, on_dask):
    """This search never checks its limits, like one that is building a table."""
    (tmp_path / "mine.py").write_text(
        "import attrs, hsearch, os, time\n@attrs.frozen\nclass Mine(hsearch.Search):\n    name = 'mine'\n"
        f"    def run(self, run):\n        os.mkdir(os.path.join({str(tmp_path)!r}, f'pid-{{os.getpid()}}'))\n"
        "        time.sleep(300)\n"
    )
    (tmp_path / "e.toml").write_text(TOML.replace("count = 1", "count = 9"))
    where = ["--scheduler", request.getfixturevalue("cluster").address] if on_dask else []

    def searching():
        alive = []
        for mark in tmp_path.glob("pid-*"):
            with suppress(psutil.NoSuchProcess):
                if (search := psutil.Process(int(mark.name[4:]))).status() != psutil.STATUS_ZOMBIE:
                    alive.append(search)
        return alive

    with subprocess.Popen([*HSEARCH, "bench", tmp_path / "e.toml", "--out", tmp_path / "out", *where]) as process:
        began = soon(searching, 120)
        getattr(process, how)()
    try:
        assert began and soon(lambda: not searching(), 15)
        assert not soon(searching, 2)  # nor does a queued run take its place
    finally:
        for search in searching():
            search.kill()


def test_a_worker_that_dies_costs_one_row(tmp_path):
    assert_one_crash(tmp_path)


@pytest.mark.slow
def test_resuming_after_a_kill_and_a_torn_line(tmp_path, cli):
    experiment, results = tmp_path / "e.toml", tmp_path / "out/results.jsonl"
    experiment.write_text('suites = ["korf100"]\nsearches = ["bastar", "bastar(first=5000)"]\nheuristics = ["hh"]')
    with subprocess.Popen([*HSEARCH, "bench", experiment, "--out", results.parent, "--jobs", "2"]) as process:
        while process.poll() is None and not (results.exists() and results.read_text().count("\n") > 10):
            time.sleep(0.005)
        process.kill()
    kept = results.read_text().splitlines()[:-1]
    assert 10 <= len(kept) < 199
    results.write_bytes(results.read_bytes()[:-40])
    assert "Unfinished" in cli("report", results.parent).out
    assert cli("bench", experiment, "--out", results.parent).status == 0
    rows = on_disk(results.parent)
    assert len(rows) == len({(row["configuration"], row["instance"]) for row in rows}) == 200
    assert set(kept) <= set(results.read_text().splitlines())  # with their times, so they did not run again


def test_an_extended_experiment_runs_only_what_is_new(tmp_path):
    first, seen = hsearch.bench(SMALL, tmp_path), []
    more = SMALL | {"searches": ["astar", "astar(weight=2)"]}
    assert hsearch.bench(more, tmp_path, progress=lambda *step: seen.append(step))[:4] == first
    assert seen == [(done, 8) for done in range(4, 9)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"node_limit": 5}, "limits"),
        ({"goal": "snail", "suites": [{"name": "random 3x3, seed 0", "size": 3, "count": 4}]}, "instances"),
    ],
)
def test_outdated_rows_are_neither_reused_nor_lost(tmp_path, change, cause):
    old = hsearch.bench(SMALL, tmp_path)
    with pytest.raises(hsearch.InputError, match=f"out of date: .*{cause}.*--replace"):
        hsearch.bench(SMALL | change, tmp_path)
    assert on_disk(tmp_path) == old
    new = hsearch.bench(SMALL | change, tmp_path, replace=True)
    assert len(new) == 4 and not {row["key"] for row in new} & {row["key"] for row in old}
    assert on_disk(tmp_path / "replaced-1") == old


@pytest.mark.slow
def test_an_edited_plugin_outdates_its_rows(tmp_path):
    def plugin(weight):
        @attrs.frozen
        class Mine(hsearch.Search):
            def run(self, run):
                AStar(weight).run(run)

        return SMALL | {"searches": [Mine()]}

    assert hsearch.bench(plugin(1), tmp_path) == hsearch.bench(plugin(1), tmp_path)
    with pytest.raises(hsearch.InputError, match="code or options"):
        hsearch.bench(plugin(2), tmp_path)


def test_sweeps_named_configurations_files_and_skips(tmp_path, cli):
    (tmp_path / "boards.txt").write_text("1 2 3/4 5 6/0 7 8\n")
    (tmp_path / "e.toml").write_text(
        'suites = ["boards.txt"]\nsearches = ["astar(weight={w})"]\nheuristics = ["md + lc"]\n[sweep]\nw = [1, 1.5]\n'
        '[[configurations]]\nname = "mine"\nsearch = "astar"\nnode_limit = 1\n'
        '[[configurations]]\nname = "hopeless"\nsearch = "bastar"\noptimal = true\n'
    )
    outcome = cli("bench", tmp_path / "e.toml", "--out", tmp_path / "out")
    assert [(row["search"], row["status"]) for row in on_disk(tmp_path / "out")] == [
        ("astar(weight=1)", "solved"),
        ("astar(weight=1.5)", "solved"),
        ("astar(weight=1)", "node-limit"),
    ]
    assert outcome.status == 4 and "Skipped hopeless on boards.txt: an optimal solution" in outcome.out
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert manifest["format"] == 1 and manifest["experiment"]["sweep"] == {"w": [1, 1.5]}
    assert manifest["machines"][0]["cores"] and "numba" in manifest["machines"][0]["versions"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"heuristic": "md"}, "did you mean 'heuristics'"),
        ({"heuristics": ["md", "mdd"]}, "did you mean 'md'"),
        ({"suites": ["korf10"]}, "did you mean 'korf100'"),
        ({"suites": ["absent.txt"]}, "absent.txt: cannot be read"),
        ({"suites": []}, "no suites"),
        ({"suites": [{"size": 3}]}, "exactly one of"),
        ({"searches": ["astar", "astar"]}, "2 times"),
        ({"searches": ["astar({w})"]}, "under .sweep"),
        ({"sweep": {"w": [1]}}, "nothing uses"),
        ({"time_limit": 0}, "above 0"),
        (
            {"suites": [{"size": "2x70", "count": 1}], "heuristics": ["korf_taylor"]},
            "nothing in the experiment can run",
        ),
    ],
)
def test_the_whole_experiment_is_validated_first(tmp_path, change, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.bench(SMALL | change, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_someone_elses_files_are_not_overwritten(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(hsearch.InputError, match="choose another folder"):
        hsearch.bench(SMALL, tmp_path)
    assert (tmp_path / "results.csv").read_text() == "mine"
