"""A faulty cache costs time and a warning, never an answer."""

import errno
import json
import os
import subprocess
import sys
from itertools import cycle

import numpy as np
import pytest

import reference
from hsearch.jit import cache
from support import HSEARCH, environment, spawn

BOARD = "4 5 0/1 2 3"  # 21 moves, the most on 2x3
SOLVE = [*HSEARCH, "solve", BOARD, "-s", "idastar", "-H", "wd", "--json", "--compile", "always"]


def flip_a_byte(content):
    return content[: len(content) // 2] + bytes([content[len(content) // 2] ^ 1]) + content[len(content) // 2 + 1 :]


DAMAGES = [lambda content: content[: len(content) // 2], flip_a_byte, lambda content: b""]


@pytest.mark.slow
def test_damaged_kernels_and_tables_are_rebuilt(tmp_path):
    clean = spawn(SOLVE, tmp_path).row
    files = sorted(tmp_path.rglob("*.bin"))
    for path, damage in zip(files, cycle(DAMAGES)):
        path.write_bytes(damage(path.read_bytes()))
    outcome = spawn(SOLVE, tmp_path)
    assert (outcome.row["moves"], outcome.row["generated"]) == (clean["moves"], clean["generated"])
    assert outcome.err.count("is damaged") == len(files) >= 3
    assert spawn(SOLVE, tmp_path).err == ""


@pytest.mark.parametrize("damage", DAMAGES, ids=["cut", "flipped", "empty"])
def test_a_table_is_rebuilt_after_any_damage(tmp_path, monkeypatch, caplog, damage):
    def build():
        return [np.arange(1000)]

    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path / "first"))
    cache.table("one", build)
    content = cache.path_of("tables", "one").read_bytes()
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path / "second"))
    cache.path_of("tables", "one").parent.mkdir(parents=True, exist_ok=True)
    cache.path_of("tables", "one").write_bytes(damage(content))
    assert cache.table("one", build)[0].tolist() == list(range(1000)) and "is damaged" in caplog.text


def test_a_table_under_anothers_name_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    cache.table("one", lambda: [np.ones(3)])
    cache.path_of("tables", "one").rename(cache.path_of("tables", "two"))
    assert cache.table("two", lambda: [np.full(3, 2)])[0].tolist() == [2, 2, 2]


@pytest.mark.slow
def test_a_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "file").write_text("")  # a folder within a file is closed even to root
    outcome = spawn(SOLVE, tmp_path / "file/cache")
    assert outcome.row["length"] == 21 and outcome.err.count("warning: cannot write to the cache") == 1


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
def test_a_full_disk_leaves_no_part_behind(tmp_path):
    import resource

    outcome = spawn(SOLVE, tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)))
    assert outcome.row["length"] == 21 and os.strerror(errno.EFBIG) in outcome.err
    assert not [*tmp_path.rglob("*.part"), *tmp_path.glob("kernels/*.bin")]


@pytest.mark.slow
def test_processes_that_race_on_an_empty_cache(tmp_path):
    pairs = [("idastar", heuristic) for heuristic in ("wd", "wd", "zero")]  # the same files, and others
    commands = [
        [*HSEARCH, "solve", BOARD, "-s", search, "-H", heuristic, "--json", "--compile", "always"]
        for search, heuristic in pairs
    ]
    racing = [subprocess.Popen(command, stdout=subprocess.PIPE, env=environment(tmp_path)) for command in commands]
    rows = [json.loads(process.communicate()[0]) for process in racing]
    assert all(reference.replay((4, 5, 0, 1, 2, 3), 3, row["moves"]) == (1, 2, 3, 4, 5, 0) for row in rows)
    assert {row["length"] for row in rows} == {21}

    script = f"""import hsearch, logging; logging.basicConfig(level=logging.INFO)
print([hsearch.solve({BOARD!r}, search=s, heuristic=h).generated for s, h in {pairs}])"""
    later = spawn([sys.executable, "-c", script], tmp_path)
    assert later.err == "" and json.loads(later.out) == [row["generated"] for row in rows]
    assert len(set(json.loads(later.out))) == 2  # so each ran its own code
