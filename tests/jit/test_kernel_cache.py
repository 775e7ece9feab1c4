"""Compiled kernels are reused between processes, and never confused with each other."""

import sys

import numpy as np
import pytest

import hsearch
from hsearch.jit import compile_kernel
from hsearch.jit.fingerprints import fingerprint
from support import COMPILING, HARD_8, HSEARCH, spawn

SCRIPT = """
import helpers, hsearch

class Constant(hsearch.Heuristic):
    def estimator(self, domain):
        return hsearch.Estimator(lambda data, state: helpers.amount())

print(hsearch.evaluate("1 2/3 0", Constant()))
"""


@pytest.mark.slow
def test_a_second_process_compiles_nothing_whatever_the_board(tmp_path):
    solve = [*HSEARCH, "solve", "-s", "idastar", "-H", "md", "--compile", "always"]
    first = spawn([*solve, HARD_8], tmp_path)
    other = spawn([*solve, "1 3 4/8 0 2/7 6 5", "--goal", "snail"], tmp_path)
    assert first.status == 0 and "Compiling" in first.err
    assert (other.status, other.err) == (0, "")


def test_an_edited_helper_is_never_stale(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    for amount in (1, 2):
        (tmp_path / "helpers.py").write_text(f"def amount():\n    return {amount}\n")
        assert spawn([sys.executable, "-B", tmp_path / "script.py"], env=COMPILING).out == f"{amount}\n"


def adder(table):
    def inner(number):
        return number + table[0]

    def outer(number):
        return inner(number)

    return outer


def test_closures_of_one_name_keep_their_own_bodies():
    kernels = [compile_kernel(adder(np.array([amount]))) for amount in (1, 2, 3)]
    assert [kernel(10) for kernel in kernels] == [11, 12, 13]


def test_the_fingerprint_follows_content():
    assert fingerprint(adder(np.array([1]))) == fingerprint(adder(np.array([1]))) != fingerprint(adder(np.array([2])))


def test_a_refused_combination_compiles_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    with pytest.raises(hsearch.InputError, match="not known to be admissible"):
        hsearch.solve(next(hsearch.generate(size=6)), search="astar", heuristic="hh", optimal=True)
    assert not list(tmp_path.iterdir())
