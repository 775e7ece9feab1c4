"""The searches that trade the length of a solution for time: beam, anytime and shorten."""

import pytest

import hsearch
import reference
from support import EIGHTY, HARD_8, ROSETTA


def assert_replays(result):
    problem = result.problem
    assert reference.replay(problem.start, problem.domain.shape.columns, result.moves) == problem.goal
    assert result.lower_bound <= result.length


@pytest.mark.slow
def test_a_beam_gives_up_rather_than_wander():
    result = hsearch.solve(EIGHTY, search="beam(width=2, patience=10)", heuristic="md + lc")
    assert (result.status, result.moves) == ("gave-up", None) and result.stored < 1000


@pytest.mark.slow
def test_anytime_shows_each_improvement_and_ends_in_a_proof():
    costs = []
    result = hsearch.solve(ROSETTA, search="anytime", heuristic="md + lc", progress=lambda run: costs.append(run.cost))
    assert (result.length, result.optimal) == (52, True)
    assert costs == sorted(costs, reverse=True) and len(set(costs)) > 2


@pytest.mark.slow
def test_anytime_returns_its_best_at_a_limit(cli):
    outcome = cli("solve", EIGHTY, "-s", "anytime", "-H", "md + lc", "--node-limit", 200_000, "--json")
    assert (outcome.status, outcome.row["status"], outcome.row["optimal"]) == (0, "solved", False)
    assert outcome.row["lower_bound"] <= 80 <= outcome.row["length"] < 110
    assert f"{outcome.row['length']} moves" in outcome.err


@pytest.mark.slow
def test_anytime_returns_its_best_at_ctrl_c():
    def interrupt(run):
        if run.cost < 110:
            raise KeyboardInterrupt

    result = hsearch.solve(EIGHTY, search="anytime", heuristic="md + lc", progress=interrupt)
    assert result.status == "solved" and result.interrupted
    assert_replays(result)


@pytest.mark.slow
@pytest.mark.parametrize("search", ["astar(weight=20)", "constructive(corner=2)"])
def test_shortening_after_any_search(search):
    plain, short = (hsearch.solve(ROSETTA, search=one, heuristic="md + lc") for one in (search, f"shorten({search})"))
    assert_replays(short)
    assert 52 <= short.length < plain.length


def test_shortening_keeps_a_proof():
    assert hsearch.solve(HARD_8, search="shorten(astar)", heuristic="md + lc").optimal
