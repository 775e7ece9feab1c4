"""Which plugin a name means, and which claims come with it."""

import copy

import attrs
import pytest

import hsearch
from hsearch.config.catalogue import catalogue
from hsearch.config.expressions import parse
from hsearch.plugins import definitions
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import LinearConflict, Manhattan, PatternDatabase
from support import EIGHTY, HARD_8

BOARD = "4 5 0/1 2 3"  # 21 moves


@pytest.fixture(autouse=True)
def forget_plugins(monkeypatch):
    monkeypatch.setattr(definitions, "defined", copy.deepcopy(definitions.defined))


def define(kind, name, module="mine"):
    """A plugin that must not run."""
    members = {"name": name, "__module__": module, "consistent": True, "run": None, "estimator": None}
    return type(name, (kind,), members)


@pytest.mark.parametrize(
    ("kind", "typed", "meant"),
    [
        ("heuristic", "manhattan + linear_conflict", "md + lc"),
        ("heuristic", "max(walking_distance, hamming)", "max(wd, misplaced)"),
        ("search", "shorten(ucs)", "shorten(dijkstra)"),
    ],
)
def test_other_spellings(kind, typed, meant):
    assert parse(kind, typed) == parse(kind, meant)
    assert not {"manhattan", "hamming", "ucs"} & {entry.name for entry in catalogue()}


@pytest.mark.parametrize("name", ["md", "manhattan"])
def test_a_users_plugin_wins_but_not_over_another(name):
    mine = define(hsearch.Heuristic, name)
    assert type(parse("heuristic", name)) is mine
    assert not parse("heuristic", f"{name} + lc").admissible
    define(hsearch.Heuristic, name, "theirs")
    with pytest.raises(hsearch.InputError, match="two plugins define"):
        parse("heuristic", name)


def test_built_in_defaults_use_built_in_plugins():
    for name in ("md", "lc", "wd", "hh", "zero", "pdb"):
        define(hsearch.Heuristic, name)
    for name in ("astar", "idastar", "constructive"):
        define(hsearch.Search, name)
    result = hsearch.solve(HARD_8, optimal=True)
    assert (result.cost, result.optimal) == (31, True)
    assert (
        hsearch.solve(EIGHTY, search="anytime", node_limit=1000, heuristic="manhattan", interpret=True).status
        == "solved"
    )


def test_a_users_defaults_find_the_users_plugins():
    class Mine(Tiles):
        def defaults(self, problem, optimal, search):
            return "astar", "md"

    problem = Mine().parse(BOARD)
    assert hsearch.solver.Solver().choose(problem)[1] == Manhattan()
    mine = define(hsearch.Heuristic, "md")
    assert type(hsearch.solver.Solver().choose(problem)[1]) is mine


def test_dijkstra_ignores_the_heuristic():
    result = hsearch.solve(BOARD, search="ucs", heuristic="9*md", optimal=True, interpret=True)
    plain = hsearch.solve(BOARD, search="astar", heuristic="zero", interpret=True)
    assert (result.cost, result.optimal, result.expanded) == (21, True, plain.expanded)


def test_an_altered_heuristic_has_only_its_own_claims():
    class Doubled(Manhattan):
        def price(self, rows_away, columns_away):
            return 2 * (rows_away + columns_away)

    class Vouched(Doubled):
        consistent = True

    class Other(LinearConflict):
        def data(self, domain, target):
            return super().data(domain, target[::-1])

    class Documented(Manhattan):
        """Only the help differs."""

    @attrs.frozen
    class Tables(PatternDatabase):
        pass

    assert not Doubled().admissible and Vouched().admissible
    assert not (Vouched() + LinearConflict()).admissible
    assert not (Manhattan() + Other()).consistent
    assert (Documented() + LinearConflict()).consistent
    assert type(Tables().resolve(Tiles(3))) is Tables
