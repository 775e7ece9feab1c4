"""Kernels as plain Python: the same results, nothing compiled, and Python's own tools work."""

import sys

import pytest

import hsearch
from built_ins import counts, every, search_of, small_problem_for, small_problem_of
from functions import taxicab
from hsearch.config import expressions
from hsearch_domains.tiles import Tiles
from support import HSEARCH, spawn

BOARD = "4 1 3/7 2 6/0 5 8"  # 6 moves
MINE = """import hsearch

@hsearch.heuristic
def mine(board, target):
    wrong = (board != target).sum()
    {line}
    return wrong
"""


def assert_same_both_ways(problem, **options):
    compiled, interpreted = (
        hsearch.solve(problem, interpret=way, compile="always", **options) for way in (False, True)
    )
    assert counts(interpreted) == counts(compiled) and compiled.status != "unsolvable"
    assert interpreted.states == compiled.states
    return compiled


@pytest.mark.parametrize("search", every("search"))
def test_every_search_gives_the_same_moves_and_counts(search):
    problem = small_problem_for(search_of(search))
    options = {"search": search, "heuristic": "md + lc" if isinstance(problem.domain, Tiles) else None}
    whole = assert_same_both_ways(problem, **options, node_limit=30_000)
    assert_same_both_ways(problem, **options, node_limit=min(whole.generated // 2 + 1, 200))


def test_threads_that_share_the_tree_give_the_same(monkeypatch):
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._WORTH_SHARING", 0)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._SHARED_LEVEL", 8)
    search = "idastar(prune=true, threads=2)"
    assert_same_both_ways(small_problem_for(search_of(search)), search=search, heuristic="md + lc")


@pytest.mark.slow
@pytest.mark.parametrize("heuristic", [*every("heuristic"), taxicab], ids=str)
def test_every_heuristic_guides_alike(heuristic):
    problem = small_problem_for(expressions.parse("heuristic", heuristic))
    assert hsearch.evaluate(problem, heuristic, interpret=True) == hsearch.evaluate(problem, heuristic)
    assert_same_both_ways(problem, search="astar", heuristic=heuristic, node_limit=400)


@pytest.mark.slow
@pytest.mark.parametrize("domain", every("domain"))
def test_every_domain_moves_alike(domain):
    problem = small_problem_of(expressions.parse("domain", domain))
    assert assert_same_both_ways(problem, search="astar", heuristic="zero", node_limit=1000).generated


@pytest.mark.slow
def test_states_of_several_words_move_alike():
    problem = next(hsearch.generate(size=5, walk=18, seed=3, goal="snail"))
    assert assert_same_both_ways(problem, search="astar", heuristic="md").optimal


def test_nothing_compiles(tmp_path):
    searches = [search for search in every("search") if issubclass(Tiles, search_of(search).domain)]
    script = f"""
import hsearch, hsearch.cli, numba.core.event

with numba.core.event.install_recorder("numba:compile") as compiles:
    for search in {searches}:
        result = hsearch.solve({BOARD!r}, search=search, heuristic="md + lc", interpret=True)
        assert len(result.states) == result.length + 1 and result.to_html()
    assert hsearch.evaluate({BOARD!r}, "md", interpret=True) == 6
    assert hsearch.cli.run(["solve", {BOARD!r}, "--interpret", "-H", "md", "--steps", "--html", "page.html"]) == 0
print("compiled", len(compiles.buffer))
"""
    outcome = spawn([sys.executable, "-c", script], tmp_path / "cache", cwd=tmp_path)
    assert outcome.out.endswith("compiled 0\n"), outcome.err
    assert (tmp_path / "page.html").exists() and not list(tmp_path.glob("cache/kernels/*"))


def test_print_shows_what_numba_could_not(capsys):
    @hsearch.heuristic
    def chatty(board, target):
        print(f"{board.tolist()!r:>20}", {"corner": int(board[0, 0])}, sep="; ")
        return 0

    hsearch.evaluate("1 2/0 3", chatty, interpret=True)
    assert "    [[1, 2], [0, 3]]; {'corner': 1}\n" in capsys.readouterr().out


def test_a_tracer_sees_the_users_own_lines():
    seen, code = set(), None

    def corner(board, target):
        if board[0, 0] == 4:
            return 1 + board[0, 1]
        return 0

    def trace(frame, event, argument):
        if frame.f_code.co_name == "corner":
            seen.add((frame.f_code.co_filename, frame.f_lineno - code.co_firstlineno))
            return trace

    code, earlier = corner.__code__, sys.gettrace()
    sys.settrace(trace)
    try:
        assert hsearch.evaluate(BOARD, hsearch.heuristic(corner), interpret=True) == 2
    finally:
        sys.settrace(earlier)
    assert seen == {(__file__, 0), (__file__, 1), (__file__, 2)}


def test_a_breakpoint_stops_in_the_users_file(tmp_path):
    (tmp_path / "mine.py").write_text(MINE.format(line="breakpoint()"))
    command = [*HSEARCH, "solve", BOARD, "--interpret", "--plugin", tmp_path / "mine.py", "-s", "astar", "-H", "mine"]
    outcome = spawn(command, env={"PYTHONBREAKPOINT": ""}, input="p f'{wrong} are wrong'\nlist\n" + "continue\n" * 200)
    assert outcome.status == 0, outcome.err
    assert f"> {tmp_path / 'mine.py'}(" in outcome.out and ")mine()" in outcome.out
    assert "'7 are wrong'" in outcome.out and "wrong = (board != target).sum()" in outcome.out


@pytest.mark.slow
def test_a_compile_error_suggests_the_flag_and_the_flag_helps(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(hsearch.plugins.definitions.defined["heuristic"], "mine", {})
    (tmp_path / "uncompilable.py").write_text(MINE.format(line="wrong += len(repr(board.tolist())) * 0"))
    command = ["solve", BOARD, "--plugin", tmp_path / "uncompilable.py", "-s", "astar", "-H", "mine", "--json"]
    refused = cli(*command)
    assert refused.status == 2 and "uncompilable.py, line 6" in refused.err and "--interpret" in refused.err
    assert cli(*command, "--interpret").row["length"] == 6
