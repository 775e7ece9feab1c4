"""The heuristic `learned`, and the file that holds its network."""

import json
import random
import zipfile

import attrs
import numpy as np
import pytest

import hsearch
import reference
from built_ins import SAMPLE_GUIDE
from hsearch.jit.vectors import LANES
from hsearch.tools.training.guide import Guide
from hsearch.tools.training.network import Network
from hsearch.tools.training.trainer import _puzzle_of
from hsearch_domains.tiles import Tiles
from hsearch_heuristics.generic.learned import Learned
from support import HARD_8

SAMPLE = Learned(SAMPLE_GUIDE)


def random_guide(problem, path, spread=1.0):
    rng, shape = np.random.default_rng(1), (problem.domain.packing.length, problem.domain.packing.values)
    prices = 40 * spread**2 * len(problem.goal) * np.not_equal.outer(problem.goal, range(shape[1])) + rng.random(shape)
    vectors = rng.normal(0, spread, (*shape, 2, LANES))
    Guide(Network(prices.astype(np.float32), vectors.astype(np.float32), 1.0), _puzzle_of(problem), []).save(path)
    return Learned(path)


def by_the_manual(path, state, goal):
    with np.load(path, allow_pickle=False) as file:
        prices, vectors = file["prices"].astype(float), file["vectors"].astype(float)

    def raw(state):
        left, right = sum(vectors[place, value] for place, value in enumerate(state))
        return sum(prices[place, value] for place, value in enumerate(state)) + left @ right

    return max(raw(state) - raw(goal), 0)


@pytest.mark.slow
@pytest.mark.parametrize(("domain", "spread"), [("tiles(size=5)", 1), ("topspin(size=17)", 8)])
def test_updates_equal_the_value_afresh_and_the_formula(domain, spread, tmp_path):
    """Both states take two words. Tiles swap two places, and a ring moves them all."""
    problems = list(hsearch.generate(20, seed=2, domain=domain))
    guide = random_guide(problems[0], tmp_path / "guide.npz", spread)
    for problem in problems:
        expected = by_the_manual(tmp_path / "guide.npz", problem.start, problem.goal)
        assert expected > 0 and hsearch.evaluate(problem, guide) == pytest.approx(expected, rel=2e-3)
    for problem in problems[:3]:
        # A traced h has been updated move by move from the start.
        result = hsearch.solve(problem, search="beam(2, patience=150)", heuristic=guide, trace=300)
        assert len(result.trace) == 300
        for step, state in zip(result.trace, result.traced_states, strict=True):
            assert step.h == hsearch.evaluate(attrs.evolve(problem, start=state), guide)


@pytest.mark.slow
def test_a_guide_of_format_1_opens_whole():
    guide = Guide.load(SAMPLE_GUIDE)
    assert (guide.puzzle.name, guide.puzzle.goal, guide.training[0]["seed"]) == ("3x3 tiles", (*range(1, 9), 0), 1)
    start = next(hsearch.read(HARD_8)).start
    assert hsearch.evaluate(HARD_8, SAMPLE) == pytest.approx(
        by_the_manual(SAMPLE_GUIDE, start, guide.puzzle.goal), 0.01
    )
    assert hsearch.solve(HARD_8, search="beam(100)", heuristic=SAMPLE, notation="tile").length == 31


@pytest.mark.slow
def test_it_claims_nothing_and_combines():
    assert not hsearch.solve(HARD_8, search="beam(100)", heuristic=SAMPLE).optimal
    with pytest.raises(hsearch.InputError, match="not known to be admissible"):
        hsearch.solve(HARD_8, heuristic=SAMPLE, optimal=True)
    alone = hsearch.evaluate(HARD_8, SAMPLE)
    assert hsearch.evaluate(HARD_8, f"{SAMPLE}/2 + md", interpret=True) == pytest.approx(alone / 2 + 21)


@pytest.mark.slow
@pytest.mark.parametrize("corner", [0, 2, 6, 8])
def test_it_serves_every_goal_with_the_blank_in_a_corner(corner):
    goal = reference.goal_with_blank_at(3, 3, corner)
    far, rng = reference.distances(goal, 3), random.Random(corner)
    starts = rng.sample(sorted(far), 20)
    results = [
        hsearch.solve(hsearch.Problem(Tiles("3x3"), start, goal), search="beam(100)", heuristic=SAMPLE)
        for start in starts
    ]
    assert sum(result.length for result in results) <= sum(map(far.get, starts)) + 2


def test_a_backward_search_can_aim_it_at_any_start():
    result = hsearch.solve("7 5 2/4 0 3/8 1 6", search="bastar(first=4, then=2)", heuristic=SAMPLE, interpret=True)
    assert result.status == "solved" and result.expanded < 500


@pytest.mark.parametrize(
    ("instance", "options", "cause"),
    [
        ("1 2 3/4 0 5", {}, "for '3x3 tiles', not for 2x3 tiles, whose states have another size"),
        (HARD_8, {"domain": 'tiles(cost="heavy")'}, "other costs"),
        ("1 3 4/8 0 2/7 6 5", {"goal": "snail"}, "for the goal '1 2 3/4 5 6/7 8 0'.*not for '1 2 3/8 0 4/7 6 5'"),
    ],
)
def test_another_puzzle_is_refused(instance, options, cause):
    for function in (hsearch.solve, hsearch.evaluate):
        with pytest.raises(hsearch.InputError, match=cause):
            function(instance, heuristic=f"md + {SAMPLE}", interpret=True, **options)


def test_other_moves_on_the_same_states_are_refused(tmp_path):
    with hsearch.jit.modes.interpreting_if(True):
        guide = random_guide(next(hsearch.generate(domain="topspin(size=6)")), tmp_path / "guide.npz")
    with pytest.raises(hsearch.InputError, match="other moves"):
        hsearch.evaluate("1 2 3 4 5 6", guide, domain="topspin(turn=3)", interpret=True)


def rewritten(**changes):
    def write(path):
        arrays = dict(np.load(SAMPLE_GUIDE))
        arrays |= {name: change(arrays[name]) for name, change in changes.items()}
        np.savez(path, **{name: array for name, array in arrays.items() if array is not None})

    return write


def with_goal(goal):
    return rewritten(about=lambda text: json.dumps((old := json.loads(text.item())) | {"puzzle": old["puzzle"] | goal}))


def bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("vectors.npy", bytes(50_000_000))


def flipped(path):
    content = bytearray(SAMPLE_GUIDE.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.write_text("1 2 3"), "not an .npz"),
        (lambda path: path.write_bytes(SAMPLE_GUIDE.read_bytes()[:-300]), "cut short"),
        (flipped, "damaged"),
        (bomb, "larger than any guide"),
        (lambda path: np.savez(path, weights=np.ones(3)), "no format version"),
        (rewritten(format=lambda _: 2), "format '2'"),
        (rewritten(prices=lambda _: None), "prices is missing"),
        (rewritten(prices=lambda old: old[1:]), "do not fit"),
        (rewritten(vectors=lambda old: old * np.nan), "not a number"),
        (rewritten(about=lambda _: np.array([print], object)), "allow_pickle"),
        (with_goal({"goal": [0] * 9 + [99]}), "goal does not fit"),
        (with_goal({"walk": ["up"]}), "damaged"),
    ],
)
def test_a_damaged_guide_is_refused_with_the_cause(write, cause, tmp_path, cli):
    write(tmp_path / "guide.npz")
    outcome = cli("solve", HARD_8, "-H", Learned(tmp_path / "guide.npz"))
    assert outcome.status == 2 and cause in outcome.err and outcome.err.count("\n") == 1


def test_a_guide_that_is_written_again_is_read_again(tmp_path):
    problem, path = next(hsearch.read(HARD_8)), tmp_path / "guide.npz"
    path.write_bytes(SAMPLE_GUIDE.read_bytes())
    before, code = hsearch.evaluate(problem, Learned(path)), provenance_of(problem, Learned(path))
    assert hsearch.evaluate(problem, random_guide(problem, path)) != before
    assert provenance_of(problem, Learned(path)) != code  # so a benchmark does not resume with its old rows


def provenance_of(problem, heuristic):
    from hsearch.searches.beams.beam import Beam
    from hsearch.tools.benchmark.provenance import Code

    return Code().of(problem.domain, Beam(), heuristic)


def test_the_bundled_guides_fit_their_boards():
    paths = [Tiles(side).bundled_guide() for side in range(4, 8)]
    assert sum(path.stat().st_size for path in paths) <= 3_000_000
    for side, path in enumerate(paths, 4):
        Guide.load(path).check_domain(Tiles(side), path)
    with pytest.raises(hsearch.InputError, match="no bundled guide; make one with hsearch train"):
        hsearch.evaluate(HARD_8, "learned")


@pytest.mark.slow
def test_a_large_board_gets_the_guide_where_it_serves():
    first, snail = (next(hsearch.generate(size=5, seed=1, goal=goal)) for goal in ("blank-first", "snail"))
    assert hsearch.solve(first, node_limit=1000).heuristic == "learned"
    assert snail.domain.defaults(snail, False, None)[1] == "spread + tangle + lc"
