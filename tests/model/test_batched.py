"""Heuristics that take many states at once."""

import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hsearch
import reference
from built_ins import both_ways, counts, search_of, searches_for
from hsearch_domains.tiles import Tiles
from support import HARD_8, ROOT, spawn

BOARD, GOAL = "7 5 2/4 0 3/8 1 6", (*range(1, 9), 0)


def batched(function, **claims):
    return hsearch.heuristic(batch=True, name="-", **claims)(function)


def distances(states, target, home):
    places = np.indices(target.shape).transpose(1, 2, 0)
    return (abs(home[states] - places).sum(axis=3) * (states != 0)).sum(axis=(1, 2))


@both_ways
@pytest.mark.parametrize("search", ["beam(50)", "astar(batch=20)"])
def test_it_guides_as_the_same_kernel_does_and_gets_batches(search, interpret):
    sizes = []
    model = batched(lambda states, target, home: sizes.append(len(states)) or distances(states, target, home))
    ours, plain = (hsearch.solve(BOARD, search=search, heuristic=h, interpret=interpret) for h in (model, "md"))
    assert ours.moves == plain.moves and ours.length == 16
    assert len(sizes) <= 20 and max(sizes) >= 30 and sum(sizes) <= ours.generated + 1


@pytest.mark.slow
def test_astar_in_batches_is_optimal_and_its_bounds_hold():
    far, model = reference.distances(GOAL, 3), batched(distances, admissible=True)
    for start in random.Random(1).sample(sorted(far), 30):
        problem = hsearch.Problem(Tiles("3x3"), start, GOAL)
        result = hsearch.solve(problem, heuristic=model, optimal=True)
        assert (result.length, result.optimal) == (far[start], True)
        assert hsearch.solve(problem, search="astar(batch=9)", heuristic=model, node_limit=99).lower_bound <= far[start]


@pytest.mark.slow
def test_more_states_than_one_batch_holds():
    sizes = []
    model = batched(lambda states, target: sizes.append(len(states)) or np.zeros((len(states), 1)))
    for search in ("beam(100000)", "astar(batch=100000)"):
        assert hsearch.solve(HARD_8, search=search, heuristic=model).length == 31
    assert 10_000 < max(sizes) <= 32_768 and len(sizes) < 100


def test_it_combines_is_traced_and_evaluates():
    model = batched(distances)
    combined = model + hsearch.config.expressions.parse("heuristic", "lc")
    ours, plain = (
        hsearch.solve(BOARD, search="beam(5)", heuristic=h, trace=30, interpret=True) for h in (combined, "md + lc")
    )
    assert ours.trace == plain.trace and hsearch.evaluate(HARD_8, model) == 21


@pytest.mark.slow
def test_threads_do_not_share_a_queue():
    model, problems = batched(distances), list(hsearch.generate(40, size=3, seed=1))

    def outcome(problem):
        return counts(hsearch.solve(problem, search="beam(50)", heuristic=model))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(outcome, problems)) == list(map(outcome, problems))


INFORMED = [search for search in searches_for(Tiles) if search_of(search).informed]
BATCHING = [search for search in INFORMED if re.search(r"\b(beam|anytime|astar\(batch)", search)]


@pytest.mark.parametrize("search", BATCHING)
def test_the_searches_that_can_batch(search):
    assert hsearch.solve("1 2/0 3", search=search, heuristic=batched(distances), interpret=True).length == 1


@pytest.mark.parametrize("search", [search for search in INFORMED if search not in BATCHING])
def test_a_search_that_cannot_batch_names_those_that_can(search):
    with pytest.raises(hsearch.InputError, match=r"astar\(batch=1000\), beam or anytime"):
        hsearch.solve("1 2/0 3", search=search, heuristic=batched(distances), interpret=True)


@both_ways
@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda states, target: np.zeros(len(states) + 1), r"each of its 4 states, but it returns the shape \(5,\)"),
        (lambda states, target: 3, r"the shape \(\)"),
        (lambda states, target: None, "it returns 'None'"),
        (lambda states, target: [[1], [1, 2], [], []], "no array"),
        (lambda states, target: np.where(states[:, 0, 1], 1, np.nan), r"NaN for '\[\[7, 0, 2\]"),
        (lambda states, target: 1 / 0, r"test_batched.py, line \d+: .* raised ZeroDivisionError"),
    ],
)
def test_a_fault_is_named(function, cause, interpret):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(BOARD, heuristic=batched(function), interpret=interpret)


@pytest.mark.slow
def test_ctrl_c_within_it_ends_in_a_result():
    def interrupted(states, target):
        raise KeyboardInterrupt

    assert hsearch.solve(BOARD, heuristic=batched(interrupted)).status == "interrupted"


@pytest.mark.slow
def test_the_example():
    pytest.importorskip("sklearn", reason="the example needs scikit-learn")
    outcome = spawn([sys.executable, ROOT / "examples/model_guide.py"])
    assert outcome.status == 0 and outcome.out.count(" moves, ") == 2, outcome.err


@pytest.mark.slow
@pytest.mark.parametrize("search", ["astar(batch=1)", "beam(10)"])
def test_limits_are_heard_between_calls(search, monkeypatch):
    clock, calls = [0.0], []
    monkeypatch.setattr("time.perf_counter", lambda: clock[0])

    @hsearch.heuristic(batch=True, name="lengthy")
    def lengthy(states, target):
        clock[0] += 1
        calls.append(len(states))
        return np.sum(states != target, axis=(1, 2))

    assert hsearch.solve(HARD_8, search=search, heuristic=lengthy, time_limit=5).status == "time-limit"
    assert len(calls) <= 7


@pytest.mark.slow
def test_negative_estimates_get_a_warning(caplog):
    @hsearch.heuristic(batch=True, name="below_zero")
    def below_zero(states, target):
        return -np.ones(len(states))

    hsearch.solve("1 2 3/4 5 6/0 7 8", heuristic=below_zero)
    assert caplog.text.count("below 0") == 1
