"""The example packages, built and unpacked where only these tests look, and found through their entry points."""

import ast
import sys
import zipfile
from collections import deque

import pytest

from support import HARD_8, HSEARCH, ROOT, spawn


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    for package in ("burnt", "climbing"):
        command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", site]
        built = spawn(command, cwd=ROOT / "examples" / package)
        assert built.status == 0, built.err
    for wheel in site.glob("*.whl"):
        zipfile.ZipFile(wheel).extractall(site)
    return lambda *words, env={}, **options: spawn([*HSEARCH, *words], env={"PYTHONPATH": str(site), **env}, **options)


def flip(stack, count):
    """A negative number has its burnt side up."""
    return (*(-number for number in reversed(stack[:count])), *stack[count:])


def flips_needed(size):
    found, queue = {tuple(range(1, size + 1)): 0}, deque([tuple(range(1, size + 1))])
    while queue:
        stack = queue.popleft()
        for flipped in (flip(stack, count) for count in range(1, size + 1)):
            if flipped not in found:
                found[flipped] = found[stack] + 1
                queue.append(flipped)
    return found


def test_they_are_listed(run):
    assert {"burnt", "breaks", "climbing"} <= {row["name"] for row in run("list", "--json").rows}


@pytest.mark.slow
def test_all_stacks_of_4_agree_with_breadth_first_search(run):
    needed = flips_needed(4)
    stacks = "\n".join(" ".join(f"{abs(number)}{'b' * (number < 0)}" for number in stack) for stack in needed)
    rows = run("solve", "-", "--domain", "burnt", "--json", input=stacks).rows
    assert [row["length"] for row in rows] == list(needed.values()) and max(needed.values()) == 8


@pytest.mark.slow
def test_idastar_solves_stacks_of_12(run):
    stacks = run("generate", "--domain", "burnt", "--size", 12, "--count", 3, "--seed", 1).out
    rows = run("solve", "-", "--domain", "burnt", "-s", "idastar", "--json", input=stacks).rows
    assert len(rows) == 3
    for line, row in zip(stacks.splitlines(), rows, strict=True):
        stack = [-int(word[:-1]) if word.endswith("b") else int(word) for word in line.split()]
        for count in map(int, row["moves"]):
            stack = flip(stack, count)
        assert stack == tuple(range(1, 13)) and row["optimal"]


@pytest.mark.slow
def test_every_generic_search_in_a_benchmark(run, tmp_path):
    searches = [
        row["name"]
        for row in run("list", "--json").rows
        if row["kind"] == "search" and not any(trait.startswith("for ") for trait in row["traits"])
    ]
    searches = [name.replace("shorten", "shorten(climbing)") for name in searches] + ["idastar(prune=true, threads=2)"]
    (tmp_path / "e.toml").write_text(f'domain = "burnt"\nsuites = [{{size = 3, count = 20}}]\nsearches = {searches}')
    outcome = run("bench", tmp_path / "e.toml", "--out", tmp_path / "out", env={"NUMBA_DISABLE_JIT": "1"})
    assert outcome.status == 0 and outcome.out.count("20/20") == len(searches) >= 9


@pytest.mark.slow
def test_they_pass_the_checks(run):
    assert run("check", "--domain", "burnt", "-H", "breaks", "-s", "climbing").status == 0
    assert (
        run("solve", HARD_8, "-s", "climbing", "-H", "md", "--node-limit", 10, "--json").row["status"] == "node-limit"
    )


@pytest.mark.parametrize("path", ["burnt/hsearch_burnt.py", "climbing/hsearch_climbing.py"])
def test_they_use_public_names_only(path):
    imports = [
        node for node in ast.walk(ast.parse((ROOT / "examples" / path).read_text())) if isinstance(node, ast.ImportFrom)
    ]
    assert {node.module for node in imports if "hsearch" in node.module} == {"hsearch"}
