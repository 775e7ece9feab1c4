"""Each data/names-*.txt lists what a release defined: on each line a module, then its names with their arguments."""

import inspect
import pickle
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest

from support import spawn

LISTS = sorted((Path(__file__).parent / "data").glob("names-*.txt"))
LINES = [line.split() for path in LISTS for line in path.read_text().splitlines()]


def calls(arguments):
    """The fullest and the barest call that the released arguments allow, by position and by keyword."""
    positional, keywords = [], []
    into = positional
    for argument in filter(None, arguments.split(",")):
        if argument.startswith("*"):
            into = keywords
        elif argument != "/":
            into.append(argument)
    for wanted in (lambda name: True, lambda name: not name.endswith("=")):
        first, rest = ([name.rstrip("=") for name in names if wanted(name)] for names in (positional, keywords))
        yield first, rest
        if "/" not in arguments:
            yield [], first + rest


def fault(module, entry):
    name, called, arguments = entry.rstrip(")").partition("(")
    try:
        found = reduce(getattr, name.split("."), module)
        if called:
            signature = inspect.signature(getattr(found, "py_func", found))
            itself = [None] if list(signature.parameters)[:1] == ["self"] else []
            for positional, keywords in calls(arguments):
                bound = signature.bind(*itself, *positional, **{keyword: keyword for keyword in keywords})
                assert all(bound.arguments.get(given, given) == given for given in positional), "another order"
    except (AttributeError, TypeError, AssertionError) as error:
        return f"{entry}: {error}"
    return None


@pytest.mark.parametrize("line", LINES, ids=lambda line: line[0])
def test_every_released_name_takes_its_released_arguments(line):
    module = import_module(line[0])
    assert not list(filter(None, (fault(module, entry) for entry in line[1:])))


def test_old_paths_behave_as_modules():
    program = """
import importlib, importlib.util, hsearch
assert hsearch.errors.InputError is hsearch.InputError
from hsearch import errors
import hsearch.run as run, hsearch.engine.run
assert run is hsearch.engine.run and importlib.reload(run).PAUSED == 0
assert importlib.util.find_spec("hsearch.searches.nodes") and not importlib.util.find_spec("hsearch.nothing")
from hsearch.run import *
assert FOUND == 1 and Run is run.Run
"""
    outcome = spawn([sys.executable, "-c", program])
    assert outcome.status == 0, outcome.err


def test_a_pickle_may_name_an_old_path():
    from hsearch import Problem, Status

    assert pickle.loads(b"chsearch.interfaces.domain\nProblem\n.") is Problem
    assert pickle.loads(b"chsearch.result\nStatus\n(Vsolved\ntR.") is Status.SOLVED


def test_a_patch_through_an_old_path_reaches_the_module(monkeypatch):
    monkeypatch.setattr("hsearch.limits.Limits", "patched")
    assert import_module("hsearch.engine.limits").Limits == "patched"


def test_intrinsics_work_in_a_function_that_the_user_compiles():
    from hsearch.jit.intrinsics import at, lowest_bit

    assert numba.njit(lambda words: lowest_bit(at(words, 1)))(np.array([1, 40])) == 3
