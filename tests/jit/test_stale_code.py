"""Whatever numba freezes into a kernel, a change to it takes effect: in the next process, and in the same one."""

import functools
import sys
import textwrap
from typing import NamedTuple

import attrs
import numba
import numpy as np
import pytest
from numba.extending import overload, overload_method, register_jitable

import hsearch
from hsearch.jit import compile_kernel
from hsearch_domains.grid import Grid
from support import COMPILING, spawn

HELPERS = """
import collections, enum, numba, numpy as np
from numba.experimental import jitclass
from numba.extending import intrinsic, overload, overload_method, register_jitable

N = {n}
LAYOUT = np.dtype([(name, "i8") for name in ("ab" if N == 1 else "ba")])
Pair = collections.namedtuple("Pair", "a b" if N == 1 else "b a")
Level = enum.IntEnum("Level", {{"HIGH": N}})

@numba.vectorize
def vectorized(x): return N
@numba.cfunc("i8(i8)")
def callback(x): return N
@register_jitable
def jitable(): return N
@numba.njit("i1()" if N == 1 else "i8()")
def typed(): return 257
def stub(): raise NotImplementedError
@overload(stub)
def _(): return lambda: N
@overload_method(numba.types.Array, "level")
def _(array): return lambda array: N
@intrinsic
def lowered(typer): return numba.int64(), lambda context, builder, signature, args: context.get_constant(numba.int64, N)
@jitclass([])
class Box:
    def __init__(self): pass
    def amount(self): return N
def defaulted(amount=N): return amount
"""
KERNELS = """
import numpy as np, helpers
from hsearch.jit import compile_kernel, guarded

print({
    "fields": compile_kernel(lambda data: data.a)(helpers.Pair(1, 2)),
    "dtype": compile_kernel(lambda data: data[0].a)(np.array([(1, 2)], helpers.LAYOUT)),
    "enum": compile_kernel(lambda: helpers.Level.HIGH.value)(),
    "attribute": compile_kernel(lambda: helpers.N)(),
    "default": compile_kernel(lambda: helpers.defaulted())(),
    "vectorize": compile_kernel(lambda: helpers.vectorized(0))(),
    "cfunc": compile_kernel(lambda: helpers.callback(0))(),
    "jitable": compile_kernel(lambda: helpers.jitable())(),
    "signature": compile_kernel(lambda: min(helpers.typed(), 2))(),
    "overload": compile_kernel(lambda: helpers.stub())(),
    "method": compile_kernel(lambda array: array.level())(np.zeros(1)),
    "intrinsic": compile_kernel(lambda: helpers.lowered())(),
    "jitclass": compile_kernel(guarded(lambda: helpers.Box().amount()))(),
    "instance": compile_kernel(guarded(lambda box: box.amount()))(helpers.Box()),
})
"""
WITH_A_NAMED_TUPLE = """
from typing import NamedTuple
import hsearch

class Weights(NamedTuple):
    low: int
    high: int

class Fixed(hsearch.Heuristic):
    def data(self, domain, target):
        return Weights(low=1, high=7)

    def estimator(self, domain):
        return hsearch.Estimator(lambda data, state: Weights(data.low, data.high).low)

print(hsearch.evaluate("1 2/3 0", Fixed()))
"""

AMOUNT = 1


@pytest.mark.slow
def test_an_edit_in_another_module(tmp_path):
    (tmp_path / "script.py").write_text(KERNELS)
    for amount in (1, 2):
        (tmp_path / "helpers.py").write_text(HELPERS.format(n=amount))
        outcome = spawn([sys.executable, "-B", tmp_path / "script.py"], tmp_path / "cache", COMPILING)
        values = eval(outcome.out or "{}")
        assert len(values) == 14 and values == dict.fromkeys(values, amount), outcome.err


def stub():
    raise NotImplementedError


@overload(stub)
def _():
    return lambda: AMOUNT


@overload_method(numba.types.Array, "current_amount")
def _(array):
    return lambda array: AMOUNT


jitable = register_jitable(lambda: AMOUNT)
jitted = numba.njit(lambda: AMOUNT)
vectorized = numba.vectorize(lambda x: AMOUNT)


@pytest.mark.parametrize(
    "start",
    [
        lambda data, state: AMOUNT,
        lambda data, state: jitable(),
        lambda data, state: jitted(),
        lambda data, state: stub(),
        lambda data, state: vectorized(0),
        lambda data, state: data.current_amount(),
    ],
    ids=["plain", "jitable", "jitted", "overload", "vectorize", "method"],
)
def test_a_global_that_changes_within_a_process(start, monkeypatch):
    class Fixed(hsearch.Heuristic):
        def data(self, domain, target):
            return np.zeros(1)

        def estimator(self, domain):
            return hsearch.Estimator(start)

    heuristic = Fixed()
    for amount in (1, 2):
        monkeypatch.setitem(globals(), "AMOUNT", amount)
        assert hsearch.evaluate("1 2/3 0", heuristic) == amount


def test_a_global_that_changes_before_the_first_call(monkeypatch):
    def kernel(number):
        return number + AMOUNT

    late = compile_kernel(kernel)
    monkeypatch.setitem(globals(), "AMOUNT", 5)
    late(0.5)
    monkeypatch.undo()
    monkeypatch.setattr("hsearch.jit.compiler._kernels", {})  # as another process would find the cache
    assert compile_kernel(kernel)(0.5) == 1.5


@pytest.mark.slow
def test_a_named_tuple_of_the_script_or_of_a_module_being_imported(tmp_path):
    (tmp_path / "mine.py").write_text(WITH_A_NAMED_TUPLE)
    for command in (["-c", "import mine"], ["mine.py"], ["mine.py"]):
        outcome = spawn([sys.executable, "-B", *command], tmp_path / "cache", COMPILING, cwd=tmp_path, timeout=120)
        assert outcome.out == "1\n", outcome.err


class Twins(NamedTuple):
    integer_valued: int
    branching: int


@pytest.mark.slow
def test_fields_may_have_the_names_of_our_own_members():
    hsearch.solve("1 2/0 3", search="astar", heuristic="zero")
    assert compile_kernel(lambda twins: 10 * twins.integer_valued + twins.branching)(Twins(1, 2)) == 12


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["NUMBA_DISABLE_JIT=1", "NUMBA_OPT=0"])
def test_numbas_settings(setting, tmp_path):
    script = "import hsearch; print(hsearch.solve('4 5 0/1 2 3', search='idastar', heuristic='md').length)"
    outcome = spawn([sys.executable, "-c", script], tmp_path, COMPILING | dict([setting.split("=")]))
    assert outcome.out == "21\n", outcome.err


@pytest.mark.parametrize("table", [np.arange(20)[::2], np.arange(0, 600_000, 2)], ids=["strided", "large"])
def test_any_global_array(table):
    assert compile_kernel(lambda index: table[index])(3) == 6


def test_the_walrus_in_any_place():
    def kernel(numbers, least):
        total = 0
        for index in range(len(numbers)):
            if first := numbers[index]:
                total += first
            if (second := numbers[index] - 1) > least and (third := second * 2):
                total += second + third
        while (total := total - 7) > 20:
            pass
        return total

    assert compile_kernel(kernel)(np.arange(9), 3) == kernel(np.arange(9), 3)


def test_functions_that_call_each_other():
    def is_even(number):
        return True if number == 0 else is_odd(number - 1)

    def is_odd(number):
        return False if number == 0 else is_even(number - 1)

    assert compile_kernel(lambda number: is_even(number))(10)


@attrs.frozen
class Tolls(hsearch.Domain):
    """One step, whose cost comes from an array or a file."""

    tolls: object = attrs.field(eq=False)
    packing = hsearch.Packing(1, 2)
    move_names = ("on",)

    def data(self):
        return np.loadtxt(self.tolls, ndmin=1) if isinstance(self.tolls, str) else self.tolls

    def rules(self):
        return hsearch.Rules(apply=lambda tolls, state, move: (1,), cost=lambda tolls, state, move: tolls[0])


def toll(domain):
    return hsearch.solve(hsearch.Problem(domain, [0], [1])).cost


@pytest.mark.slow
def test_data_follows_arrays_that_equality_leaves_out():
    first = Tolls(np.array([4.0]))
    assert [toll(first), toll(Tolls(np.array([1.0])))] == [4, 1]
    first.tolls[0] = 2
    assert [toll(first), toll(Tolls(np.array([4.0])))] == [2, 4]


@pytest.mark.slow
def test_data_follows_a_rewritten_file(tmp_path):
    own, grid = Tolls(str(tmp_path / "toll")), Grid(4, tmp_path / "small.map")
    for cost, rows in [(6, ".@.\n.@.\n..."), (2, "...\n.@.\n...")]:
        (tmp_path / "toll").write_text(str(cost))
        (tmp_path / "small.map").write_text(f"type octile\nheight 3\nwidth 3\nmap\n{rows}")
        assert toll(own) == hsearch.solve(hsearch.Problem(grid, (0, 0), (2, 0))).cost == cost


@pytest.mark.slow
def test_data_is_made_once_for_many_instances():
    calls = []

    class Counted(Tolls):
        def data(self):
            calls.append(1)
            return super().data()

    domain = Counted(np.array([3.0]))
    assert [toll(domain) for _ in range(4)] == [3] * 4 and len(calls) == 1


def test_a_table_follows_its_build_function_and_helpers(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))

    def built(body, amount, remark=""):
        scope = {"np": np, "__name__": "cells"}
        source = f"""
            {remark}
            def helper(): return {amount}
            def build(): print("building"); return [np.array([{body}])]"""
        exec(textwrap.dedent(source), scope)
        return hsearch.cache.table("mine", scope["build"])[0].item()

    assert [built("helper()", 1), built("helper()", 2), built("-helper()", 2)] == [1, 2, -2]
    written = hsearch.cache.path_of("tables", "mine").stat().st_ino
    assert built("-helper()", 2, "# a remark") == -2
    assert hsearch.cache.path_of("tables", "mine").stat().st_ino == written


def test_a_table_comes_back_as_it_was_built(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    record = np.dtype([("cost", "f4"), ("moves", "i1", 3)], align=True)
    arrays = [np.arange(6).reshape(2, 3).T, np.ones(2, record), np.array(7), np.zeros((0, 2), ">i2")]
    for _ in range(2):
        kept = [*hsearch.cache.table("a/b:c", lambda: arrays), hsearch.cache.table("lone", lambda: arrays[0])]
        for ours, theirs in zip(kept, [*arrays, arrays[0]], strict=True):
            assert (ours.dtype, ours.shape, ours.tobytes()) == (theirs.dtype, theirs.shape, theirs.tobytes())
    assert arrays[2].flags.writeable
    for bad, cause in [({"a": arrays[0]}, "not dict"), (None, "not NoneType"), ([np.array([None])], "objects")]:
        with pytest.raises(hsearch.InputError, match=cause):
            hsearch.cache.table("bad", lambda bad=bad: bad)


def test_the_modules_that_the_manual_names_need_no_import():
    assert spawn([sys.executable, "-c", "import hsearch; hsearch.cache.table, hsearch.jit.guarded"]).status == 0


def test_a_table_follows_helpers_however_it_reaches_them(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    frozen, kept, generic = numba.njit(lambda: AMOUNT), functools.cache(lambda: AMOUNT), functools.singledispatch(abs)
    generic.register(int, lambda _: AMOUNT)

    def imported():
        from late_helper import amount

        return np.array([amount()])

    builds = [imported, lambda: np.array([frozen()]), lambda: np.array([kept()]), lambda: np.array([generic(0)])]
    for amount in (1, 2):
        monkeypatch.setitem(globals(), "AMOUNT", amount)
        (tmp_path / "late_helper.py").write_text(f"def amount(): return {amount}")
        sys.modules.pop("late_helper", None)
        assert [hsearch.cache.table(f"t{n}", build).item() for n, build in enumerate(builds)] == [amount] * 4


def test_plugin_files_in_two_folders_keep_their_own_helpers(tmp_path):
    for amount in (1, 2):
        (folder := tmp_path / str(amount)).mkdir()
        (folder / "namesake.py").write_text(f"AMOUNT = {amount}")
        (folder / "plug.py").write_text("import namesake; print(namesake.AMOUNT)")
    script = "import hsearch; [hsearch.load_plugin(f'{folder}/plug.py') for folder in (1, 2, 1)]"
    assert spawn([sys.executable, "-c", script], cwd=tmp_path).out.split() == ["1", "2", "1"]
