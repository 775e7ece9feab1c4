import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import attrs
import pandas as pd
import pytest

import hsearch
from hsearch.searches.astar import AStar
from support import HSEARCH

SMALL = {"suites": [{"size": "3x3", "count": 4}], "searches": ["astar"], "heuristics": ["md + lc"]}
KORF = {
    "suites": ["korf100"],
    "searches": ["bastar(first=5000)", "bastar"],
    "heuristics": ["hh", "md/2 + wd + lc", "1.5*md + wd + lc"],
}


def untimed(rows):
    return [{name: value for name, value in row.items() if "seconds" not in name} for row in rows]


def on_disk(folder):
    return [json.loads(line) for line in (folder / "results.jsonl").read_text().splitlines()]


@contextmanager
def cluster(folder):
    """A real scheduler and two workers on loopback, in a folder that holds none of the client's files."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [[*dask, "scheduler", "--port", str(port), *local]]
    commands += [[*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]] * 2
    folder.mkdir()
    processes = [subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) for command in commands]
    try:
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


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


def test_one_job_two_jobs_and_dask_agree(tmp_path):
    alone = hsearch.bench(KORF, tmp_path / "one")
    assert len(alone) == 600 and {row["status"] for row in alone} == {"solved"}
    assert untimed(hsearch.bench(KORF, tmp_path / "two", jobs=2)) == untimed(alone)
    with cluster(tmp_path / "cluster") as address:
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
    assert pd.DataFrame(alone).groupby("configuration")["length"].sum()["bastar with hh"] == 5497
    assert len(pd.read_csv(tmp_path / "one/results.csv")) == len(
        pd.read_json(tmp_path / "one/results.jsonl", lines=True)
    )


def test_a_worker_that_dies_costs_one_row(tmp_path):
    assert_one_crash(tmp_path)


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
        ({"suites": [{"size": 6, "count": 1}], "heuristics": ["wd"]}, "nothing in the experiment can run"),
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
