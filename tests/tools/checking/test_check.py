"""`hsearch check` passes every built-in plugin, and finds the faults in faulty ones."""

import math

import attrs
import pytest

import hsearch
from built_ins import names, spellings
from graphs import random_graph
from hsearch.config import expressions
from hsearch.engine.bounds import Premise
from hsearch.plugins import definitions, registry
from hsearch.searches.best_first.astar import AStar
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import Manhattan
from support import slow_case

PAIRS = """
import hsearch

@hsearch.heuristic(admissible={claim})
def pairs(board, target, home):
    total = 0
    for cell, tile in enumerate(board.ravel()):
        row, column = divmod(cell, board.shape[1])
        if tile:
            total += abs(home[tile, 0] - row) + abs(home[tile, 1] - column)
            for other in board[row, column + 1:]:
                total += 2 * (other and home[tile, 0] == home[other, 0] == row and home[other, 1] < home[tile, 1])
            for other in board[row + 1:, column]:
                total += 2 * (other and home[tile, 1] == home[other, 1] == column and home[other, 0] < home[tile, 0])
    return total
"""

COUNTING = """
import hsearch

class Counting(hsearch.Domain):
    name, packing, move_names = "counting", hsearch.Packing(1, 8), ["up"]

    def rules(self):
        return hsearch.Rules(apply=lambda data, state, move: (min(state[0] + 1, 7),))

    def small_problems(self):
        return [hsearch.Problem(self, [0], [7])]

@hsearch.heuristic(admissible=True)
def steps_left(state, target):
    return abs(target[0] - state[0])
"""


def request_for(kind, expression):
    request = {kind: expression}
    if kind != "domain" and issubclass(Tiles, expressions.parse(kind, expression).domain):
        request |= {"size": "3x3"}
        if kind == "search" and expression != "astar":  # Python checks indices too, and compiles nothing
            request |= {"size": "2x3", "goal": "5 0 1/4 2 3", "interpret": True}
        request.setdefault("heuristic", "md + lc")
    return request


def built_in_plugins():
    for kind in registry.GROUPS:
        for first in (first for name in names(kind) for first in spellings(name)[:1]):
            yield (kind, first) if first in ("idastar", "baestar") else slow_case(kind, first)


@pytest.mark.parametrize(("kind", "expression"), list(built_in_plugins()))
def test_every_built_in_plugin_passes(kind, expression):
    findings = hsearch.check(**request_for(kind, expression))
    assert findings.ok, findings
    assert any(subject.startswith(f"{kind} ") for subject, _ in findings.tests)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "status", "verdict"), [(True, 1, "FAULT admissible: at "), (False, 0, "note  overestimates")]
)
def test_linear_conflict_that_counts_pairs(cli, tmp_path, monkeypatch, claim, status, verdict):
    monkeypatch.setitem(definitions.defined["heuristic"], "pairs", {})
    (tmp_path / f"pairs_{claim}.py").write_text(PAIRS.format(claim=claim))
    outcome = cli("check", "--plugin", tmp_path / f"pairs_{claim}.py", "--size", "3x3")
    assert outcome.status == status and verdict in outcome.out and "but a path costs" in outcome.out
    assert "all 181,440 states" in outcome.out and ("evidence, not proof" in outcome.out) != claim


def test_a_wrong_incremental_update():
    class Forgetful(Manhattan):
        def estimator(self, domain):
            right = super().estimator(domain)

            def step(data, total, state, move, child):
                return total if move == 1 else right.step(data, total, state, move, child)

            return attrs.evolve(right, step=step)

    with pytest.raises(
        AssertionError, match="FAULT incremental update: at 1 2 3/4 5 0, the move L gives 0 by the update, but 1"
    ):
        hsearch.assert_sound(heuristic=Forgetful(), size="2x3", interpret=True)


def test_a_false_claim_of_consistency():
    class Boastful(hsearch.Max):
        consistent = True

    (fault,) = hsearch.check(heuristic=Boastful(registry.find("heuristic", "lc")()), size="2x3", interpret=True).faults
    assert "consistent" in fault and "falls from 2 to 0" in fault


def test_a_wrong_reverse_move():
    class Askew(Tiles):
        def rules(self):
            return attrs.evolve(super().rules(), reverse=lambda data, state, move: move ^ 1)

    (fault,) = hsearch.check(domain=Askew("2x3"), interpret=True).faults
    assert "reverse moves: at " in fault and "the move U is not undone, at its cost, by L" in fault


@pytest.mark.slow
def test_a_false_claim_of_optimality():
    class Hasty(hsearch.Search):
        optimal = True

        def run(self, run):
            AStar(weight=50).run(run)

    assert any(
        "optimal: from" in fault for fault in hsearch.check(search=Hasty(), heuristic="md + lc", size="3x3").faults
    )


def test_a_proof_that_needs_an_admissible_heuristic_must_say_so():
    class Trusting(hsearch.Search):
        def run(self, run):
            AStar().run(run)
            run.prove(math.inf, self.premise)

    class Careless(Trusting):
        premise = Premise.SEARCH

    class Careful(Trusting):
        premise = Premise.HEURISTIC

    problems = list(hsearch.read("4 5 0/1 2 3"))
    faults = hsearch.check(search=Careless(), problems=problems, interpret=True).faults
    assert faults and all("with 2.5*" in fault for fault in faults)
    assert hsearch.check(search=Careful(), problems=problems, interpret=True).ok


def test_a_files_heuristic_is_checked_on_the_files_domain(cli, tmp_path):
    (tmp_path / "counting.py").write_text(COUNTING)
    outcome = cli("check", "--plugin", tmp_path / "counting.py", "--interpret")
    assert outcome.status == 0 and "heuristic steps_left" in outcome.out and "tiles" not in outcome.out


def test_problems_of_ones_own():
    findings = hsearch.check(
        problems=[random_graph(12, 1).problem(0, 5)], search="astar", heuristic="zero", interpret=True
    )
    assert findings.ok and "all 12 states" in findings.covered[0]
