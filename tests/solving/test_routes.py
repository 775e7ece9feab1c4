"""A search starts in Python and compiles when that pays. The answer is the same by every route."""

import json
import math
import os
import select
import subprocess
import sys
import time

import numpy as np
import pytest

import hsearch
from built_ins import counts, search_of, searches_for
from hsearch.config import expressions
from hsearch.jit import cache, interpreter, structure
from hsearch.jit.trial import ChangeOver
from hsearch.solving import routes
from hsearch.support.system import cores
from hsearch_domains.tiles import Tiles
from support import EIGHTY, HARD_8, HSEARCH, ROSETTA, spawn

EASY = "7 5 2/4 0 3/8 1 6"  # 16 moves
ASTAR = {"search": "astar", "heuristic": "md + lc"}
STARTING_IN_PYTHON = routes.starting_in_python  # which the slow tests are usually spared


@pytest.fixture(autouse=True)
def budget(monkeypatch):
    """Makes every combination new, and returns a function that sets how long compiling is thought to take."""
    usages = {}

    def usage_of(*key):
        return usages.setdefault(repr(key), routes.Usage(None))

    def set_to(seconds):
        usages.clear()
        monkeypatch.setattr(routes, "compile_seconds", lambda: seconds)

    monkeypatch.setattr(routes, "usage_of", usage_of)
    set_to(1e9)
    return set_to


@pytest.mark.parametrize("limits", [{}, {"node_limit": 3000}])
def test_a_search_that_turns_out_long_starts_again(budget, limits):
    in_python = hsearch.solve(HARD_8, **ASTAR, **limits)
    budget(0.002)
    changed = hsearch.solve(HARD_8, **ASTAR, **limits)
    assert (in_python.compiled, changed.compiled) == (False, True)
    assert counts(in_python) == counts(changed) == counts(hsearch.solve(HARD_8, **ASTAR, **limits, compile="always"))


@pytest.mark.slow
@pytest.mark.parametrize("search", [one for one in searches_for(Tiles) if search_of(one).compiled])
def test_every_node_limit_gives_one_answer(search):
    for limit in (*range(1, 130), *range(1000, 1030, 3)):
        options = {"search": search, "heuristic": "md", "node_limit": limit}
        assert counts(hsearch.solve(EASY, **options)) == counts(hsearch.solve(EASY, **options, interpret=True)), limit


def test_many_short_searches_change_over(budget):
    budget(0.2)
    ways = [hsearch.solve(EASY, **ASTAR).compiled for _ in range(400)]
    assert ways == sorted(ways) and not ways[0] and ways[-1]


def test_what_is_plainly_long_compiles_at_once():
    results = [hsearch.solve(EIGHTY, search=one, heuristic="hh", node_limit=50) for one in ("astar", "astar(weight=3)")]
    assert [result.compiled for result in results] == [True, False]


def test_compiled_code_gets_the_whole_time_limit(monkeypatch):
    monkeypatch.setattr("hsearch.structures.plain.reached.DictReached.make_room", lambda _: time.sleep(1))
    result = hsearch.solve(HARD_8, **ASTAR, time_limit=0.9)
    assert result.optimal and result.compiled and result.setup_seconds >= 1


def test_a_search_that_would_pass_its_memory_limit_in_python_changes_over(monkeypatch):
    monkeypatch.setattr("hsearch.structures.plain.reached._BYTES_FOR_A_STATE", 10**6)
    result = hsearch.solve(HARD_8, **ASTAR, memory_limit="100MB")
    assert result.optimal and result.compiled
    assert hsearch.solve(EASY, **ASTAR, memory_limit="1kB").status == "memory-limit"


def test_ctrl_c_while_compiling_keeps_what_python_has_found(monkeypatch):
    shown = []

    def abandon_after_a_solution(run):
        if run.path:
            shown.append(run.cost)
            monkeypatch.setattr("hsearch.engine.slices.loaded", interrupt)
            raise ChangeOver

    def interrupt(*_):
        raise KeyboardInterrupt

    result = hsearch.solve(HARD_8, search="arastar(weight=5)", heuristic="md", progress=abandon_after_a_solution)
    assert result.interrupted and [result.cost] == shown and 0 < result.lower_bound <= 31


def test_explore_counts_each_layer_once(budget):
    budget(0.002)
    assert sum(hsearch.explore(HARD_8).counts) == math.factorial(9) // 2


def test_the_choice_is_checked():
    with pytest.raises(hsearch.InputError, match='"auto" or "always"'):
        hsearch.solve(EASY, compile="never")


SMALL, NOISE = np.array([0, 200, 200, 200], np.uint8), np.linspace(0.1, 0.9, 9)


def narrow(board, target):
    return SMALL[min((board != target).sum(), 3)]  # with it, g + h overflows a byte


def wrapping(board, target):
    return (board[0, 0] + 1) * 0x7E3779B97F4A7C15 * 977 >> 61 & 3


def summed(board, target):
    return (NOISE * (board != target).ravel()).sum()


def unsigned(board, target):
    return int((np.uint64(board[0, 0]) - np.uint64(9)) >> np.uint64(62))


def rounded(board, target):
    return int(10 * round((board != target).sum() * 0.35, 1))


def rooted(board, target):
    return int(1000 * np.sqrt(SMALL[min((board != target).sum(), 3)]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "is_exact"),
    [(narrow, True), (wrapping, True), (summed, False), (unsigned, False), (rounded, False), (rooted, False)],
)
def test_a_users_kernel_stays_in_python_only_where_it_computes_the_same(monkeypatch, function, is_exact):
    monkeypatch.setattr(routes, "starting_in_python", STARTING_IN_PYTHON)
    options = {"search": "astar", "heuristic": hsearch.heuristic(function) + expressions.parse("heuristic", "9*md")}
    result = hsearch.solve(EASY, **options)
    assert result.compiled is not is_exact
    assert counts(result) == counts(hsearch.solve(EASY, **options, compile="always"))


def test_a_kernel_that_only_python_can_run_keeps_working(budget, caplog):
    @hsearch.heuristic
    def wordy(board, target):
        return len(repr(board.tolist())) * 0

    first = hsearch.solve("4 1 3/7 2 6/0 5 8", search="astar", heuristic=wordy)
    budget(1e-9)
    second = hsearch.solve("4 1 3/7 2 6/0 5 8", search="astar", heuristic=wordy)
    assert counts(first) == counts(second) and "going on in Python" in caplog.text and "cannot compile" in caplog.text


def rewriting_everything(monkeypatch):
    """Makes built-in code compute as compiled code does, which is slow, and forgets what was linked before."""
    monkeypatch.setattr(interpreter, "AsWritten", interpreter.Interpreter)
    monkeypatch.setattr("hsearch.jit.memo.mode", lambda key=object(): key)  # noqa: B008
    monkeypatch.setattr("hsearch.jit.structure._remembered_class", structure._make_class)
    monkeypatch.setattr("hsearch.jit.structure._fixed_class", lambda cls, _, values: structure._new_class(cls, values))


LARGE_STATES = [
    "tiles(size=4)",
    "tiles(size=5)",
    "pancake(size=15)",
    "pancake(size=40)",
    "hanoi(pegs=4, size=40)",
    "cube",
]


@pytest.mark.parametrize("domain", LARGE_STATES)
def test_built_in_rules_need_no_rewriting_where_words_overflow(monkeypatch, domain):
    problem = next(hsearch.generate(domain=domain, seed=1))
    heuristic = {"t": "md + lc", "p": "gap"}.get(domain[0], "zero")
    options = {"search": "astar", "heuristic": heuristic, "node_limit": 300, "interpret": True, "trace": 300}
    as_written = hsearch.solve(problem, **options)
    rewriting_everything(monkeypatch)
    assert hsearch.solve(problem, **options).trace == as_written.trace != []


def command(cache_folder, *arguments):
    script = "import sys, hsearch.cli\nstatus = hsearch.cli.run(sys.argv[1:])\nprint('numba' in sys.modules)"
    outcome = spawn([sys.executable, "-c", script, *arguments], cache_folder)
    *lines, has_numba = outcome.out.splitlines()
    return lines, has_numba == "True", outcome.err


def test_a_short_run_imports_no_numba_and_says_nothing(tmp_path):
    page = tmp_path / "page.html"
    for arguments in (
        ["solve", EASY, "-s", "idastar(prune=true)", "-H", "max(md + lc, wd)", "--steps", "--html", page],
        ["evaluate", ROSETTA, "-H", "hh"],
        ["verify", "1 2/0 3", "R"],
    ):
        lines, has_numba, notices = command(tmp_path, *arguments)
        assert lines and not has_numba and notices in ("", f"Wrote {page}\n")


@pytest.mark.slow
def test_a_cached_kernel_is_used_until_the_cache_is_cleared(tmp_path):
    def solve(*arguments):
        (line,), has_numba, notices = command(tmp_path, "solve", "--json", "-H", "md", *arguments)
        assert json.loads(line)["compiled"] == has_numba
        return has_numba, len(notices.splitlines())

    assert solve(HARD_8, "-s", "astar", "--compile", "always") == (True, 1)
    assert solve(EASY, "-s", "astar(weight=2)", "--goal", "blank-first") == (True, 0)
    assert solve(EASY, "-s", "greedy") == (False, 0)
    spawn([*HSEARCH, "cache", "clear", "kernels"], tmp_path)
    assert solve(EASY, "-s", "astar") == (False, 0)
    assert solve(EASY, "-s", "astar", "--compile", "always", "--verbose")[1] > 1


@pytest.mark.slow
def test_a_combination_that_keeps_being_used_is_compiled(tmp_path):
    rows = [spawn([*HSEARCH, "solve", ROSETTA, "--json"], tmp_path).row for _ in range(5)]
    assert rows[-1]["compiled"] and len({(tuple(row["moves"]), row["generated"]) for row in rows}) == 1


COUNTING = """
import os, sys, hsearch
from hsearch.solving import routes
from hsearch_domains.tiles import Tiles
routes.compile_seconds, Tiles.is_hard = lambda: 1e9, lambda *_: False  # so only the other core can end the trial
def say_who(run):
    with open(sys.argv[1], "a") as file:
        print(os.getpid(), file=file)
result = hsearch.solve(sys.argv[2], search="idastar", heuristic="md", node_limit=10**8, progress=say_who)
print(result.compiled, result.generated)
"""


@pytest.mark.slow
@pytest.mark.skipif(cores() < 2 or sys.platform != "linux", reason="needs a second core, and Linux")
def test_a_long_search_is_compiled_on_the_second_core_meanwhile(tmp_path):
    compiled, generated = spawn([sys.executable, "-c", COUNTING, tmp_path / "who", EIGHTY], tmp_path).out.split()
    at_once = hsearch.solve(EIGHTY, search="idastar", heuristic="md", node_limit=10**8)
    assert (compiled, int(generated)) == ("True", at_once.generated)
    assert len(set((tmp_path / "who").read_text().split())) == 1  # the other process reports no progress


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.parametrize("ending", ["other.close()", "os.kill(os.getpid(), 9)"])
def test_the_other_process_never_outlives_the_command(ending):
    program = "import os, time\nfrom hsearch.jit.background import Background\n"
    program += f"other = Background(lambda: time.sleep(600))\n{ending}"
    reading, writing = os.pipe()  # which reads as ended only when both processes have gone
    subprocess.run([sys.executable, "-c", program], pass_fds=[writing], check=False)
    os.close(writing)
    assert select.select([reading], [], [], 60)[0]
    os.close(reading)


def test_a_damaged_record_counts_as_none(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    routes.Usage("key").add(1.5)
    assert routes.Usage("key").seconds == 1.5
    for damage in (b"", b"\xff", b"nan", b"-3"):
        (tmp_path / cache.USAGE / "key").write_bytes(damage)
        assert routes.Usage("key").seconds == 0
