"""Rubik's Cube, against a plain simulation of its stickers."""

import logging
import random

import attrs
import pytest

import hsearch
from hsearch.engine import probes
from hsearch.jit.modes import interpreting_if
from hsearch.tools.checking import spaces
from hsearch_domains.cube import Cube, defaults
from hsearch_domains.permutation import tables
from stickers import SOLVED, corners, cycled, is_solved, turned

TURNS = [face + suffix for face in "URFDLB" for suffix in ("", "2", "'")]
POCKET = "cube(size=2)"
ROTATED = 'rotated(pattern("0 1 12"))'


def scrambles(count, length, seed=0):
    rng = random.Random(seed)
    return [rng.choices(TURNS, k=length) for _ in range(count)]


def facelets(text, size=3):
    return Cube(size).write(Cube(size).parse(text))


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("metric", ["half", "quarter"])
def test_the_kernels_turn_as_the_stickers_do(size, metric):
    cube, shown = Cube(size, metric), corners if size == 2 else str
    rng, stickers, state = random.Random(1), SOLVED, cube.solved
    with interpreting_if(True):
        for _ in range(40):
            children = probes.successors(cube, state)
            for move, child, _ in children:
                expected = turned(stickers, [cube.move_names[move]])
                assert cube.write(hsearch.Problem(cube, child, cube.solved)) == shown(expected)
            move, state, _ = rng.choice(children)
            stickers = turned(stickers, [cube.move_names[move]])


@pytest.mark.parametrize(
    ("cube", "counts"),
    [
        (Cube(3), [1, 18, 243, 3240, 43239, 574908]),
        (Cube(3, "quarter"), [1, 12, 114, 1068, 10011]),
        (Cube(2), [1, 9, 54, 321, 1847]),
    ],
)
def test_the_automaton_leaves_the_published_numbers_of_states(cube, counts):
    automaton, ways, found = cube.move_automaton(), {0: 1}, []
    for _ in counts:
        found.append(sum(ways.values()))
        earlier, ways = ways, {}
        for state, count in earlier.items():
            for after in automaton[state][automaton[state] >= 0].tolist():
                ways[after] = ways.get(after, 0) + count
    assert found[:5] == counts[:5] and found[-1] >= counts[-1]


def test_the_groups_have_the_published_orders():
    assert [Cube(size).moves.group().order for size in (2, 3)] == [3_674_160, 43_252_003_274_489_856_000]


def test_scrambles_and_facelets_agree():
    for scramble in scrambles(30, 25):
        expected = turned(SOLVED, scramble)
        assert facelets(" ".join(scramble)) == facelets(expected) == expected
        assert facelets(expected.translate(str.maketrans("URFDLB", "wrgyob"))) == expected


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("RU'F2", "R U' F2"),
        ("R, U\u2019, F2'", "R U' F2"),
        ("12. (R1 U3) F2 // the cross", "R U' F2"),
        ("R U R U R U R U R U R U R U R U R U", "RU " * 4 + "R1 U " * 5),
        ("R2 U2 F2 D2 L2 B2 R2 U2 F2", "R2U2F2D2L2B2R2U2F2"),
        ("Rw Uw Rw Fw Rw Uw Rw Fw", "r u r f r u r Fw"),
        ("Rw x'", "L"),
        ("M x", "R L'"),
        ("E y", "U D'"),
        ("S z'", "F' B"),
        ("y R y'", "B"),
        (" ".join(face * 9 for face in "123456"), "R R'"),
    ],
)
def test_notations(typed, plain):
    assert facelets(typed) == facelets(plain)


@pytest.mark.parametrize(
    ("text", "size", "message"),
    [
        ("R U Q", 3, "'Q' is not a turn"),
        ("(R U)3", 3, "'3' is not a turn"),
        ("r u' f", 3, "capitals"),
        ("R M", 2, "no slice M"),
        (SOLVED[1:], 3, "54 facelets, not 53"),
        (SOLVED, 2, r"use cube\(size=3\)"),
        ("R" + SOLVED[1:], 3, "'U' is on 8"),
        (" ".join(SOLVED), 3, "could be a scramble or facelets"),
        (cycled(SOLVED, "U5", "R1"), 3, "centres must differ"),
        (cycled(SOLVED, "U9", "R1"), 3, "the corner at URF shows 'RUF'"),
        (corners(cycled(SOLVED, "U9", "R1")), 2, "the corner at URF shows 'RUF'"),
        (cycled(SOLVED, "F2", "R8"), 3, "the edge 'UR' is both at UR and at UF"),
    ],
)
def test_bad_input_is_named(text, size, message):
    with pytest.raises(hsearch.InputError, match=message):
        Cube(size).parse(text)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("broken", "alone", "scrambled"),
    [
        (cycled(SOLVED, "U9", "R1", "F3"), "the corner at URF is twisted clockwise", "corner is twisted clockwise"),
        (cycled(SOLVED, "U9", "F3", "R1"), "URF is twisted anticlockwise", "corner is twisted anticlockwise"),
        (cycled(SOLVED, "U8", "F2"), "the edge at UF is flipped", "edge is flipped"),
        (cycled(SOLVED, "F2", "R2"), "is swapped", "is swapped"),
    ],
)
def test_what_no_turns_can_mend_is_not_searched(broken, alone, scrambled):
    for cube, reason in ((broken, alone), (turned(broken, *scrambles(1, 30)), scrambled)):
        result = hsearch.solve(cube, domain="cube", optimal=True)
        assert (result.status, result.generated) == ("unsolvable", 0) and reason in result.reason
        assert (hsearch.solve(corners(cube), domain=POCKET).status == "unsolvable") == ("twisted" in alone)


@pytest.mark.slow
def test_a_pocket_cube_is_solved_however_it_is_held():
    for scramble in scrambles(12, 20):
        stickers = turned(SOLVED, scramble)
        ways = " ".join(scramble), corners(stickers), corners(stickers).translate(str.maketrans("URFDLB", "GWORYB"))
        results = [hsearch.solve(way, domain=POCKET) for way in ways]
        assert all(result.optimal and result.moves == results[0].moves for result in results)
        assert is_solved(corners(turned(stickers, results[0].moves))) and results[0].length <= 11
    assert hsearch.solve("R L' x y", domain=POCKET).length == 0


@pytest.mark.slow
def test_two_phases_solve_any_cube():
    for metric, most in (("half", 30), ("quarter", 54)):
        for problem in hsearch.generate(3, seed=2, domain=Cube(metric=metric)):
            result = hsearch.solve(problem)
            assert result.search == "twophase" and not result.optimal and result.length <= most
            assert turned(problem.domain.write(problem), result.moves) == SOLVED
    start, goal = (problem.start for problem in hsearch.generate(2, seed=3, domain="cube"))
    assert hsearch.solve(hsearch.Problem(Cube(), start, goal)).states[-1] == goal
    cut = hsearch.solve(hsearch.Problem(Cube(), start, goal), node_limit=1000)
    assert (cut.status, cut.lower_bound) == ("node-limit", 0) and cut.generated <= 1000


def test_rotated_tables_find_what_a_search_without_any_does():
    start, goal = (problem.start for problem in hsearch.generate(2, seed=4, walk=2, domain="cube"))
    for problem in [*hsearch.generate(2, seed=5, walk=4, domain="cube"), hsearch.Problem(Cube(), start, goal)]:
        blind = hsearch.solve(problem, search="baestar", heuristic="zero", interpret=True)
        guided = hsearch.solve(problem, search="idastar(prune=true)", heuristic=ROTATED, interpret=True)
        assert blind.optimal and guided.optimal and blind.length == guided.length


def test_rotated_looks_at_the_cube_held_otherwise():
    def value(scramble, heuristic):
        return hsearch.evaluate(" ".join(scramble), heuristic, domain="cube", interpret=True)

    ways = ("", ""), ("x'", "x")
    for scramble in scrambles(8, 12):
        views = [value([before, *scramble, after], 'pattern("0 1 12")') for before, after in ways]
        assert value(scramble, 'rotated(pattern("0 1 12"), "x")') == max(views)


def test_rotated_is_sound_toward_any_goal(monkeypatch):
    monkeypatch.setattr(spaces, "MAX_STATES", 40)
    goal = next(hsearch.generate(seed=6, domain="cube")).start
    hsearch.assert_sound(problems=[hsearch.Problem(Cube(), goal, goal)], heuristic=ROTATED, interpret=True)


def test_a_deep_cube_ends_at_the_limit_with_a_bound_and_advice(monkeypatch, caplog):
    monkeypatch.setattr(defaults, "USUAL", ROTATED)
    monkeypatch.setattr(defaults, "LARGE", 'pattern("0 2 14")')
    tables.warn_of_depth.cache_clear()
    tables._suggest.cache_clear()
    with caplog.at_level(logging.INFO, "hsearch"):
        problem = next(hsearch.generate(seed=7, domain="cube"))
        result = hsearch.solve(problem, optimal=True, node_limit=500, interpret=True)
    assert result.status == "node-limit" and 4 <= result.lower_bound <= 18
    assert "a day" in caplog.text and "hsearch cache build --domain 'cube(" in caplog.text


def test_verify(cli):
    assert cli("verify", "R U2", "U2 R'", "--domain", "cube").out.startswith("valid: 2 moves")
    assert hsearch.verify("R U2", "U2 R'", domain='cube(metric="quarter")') == 3
    assert cli("verify", "R U2", "U2 R", "--domain", "cube").status == 1
    assert "turns the faces U R F" in cli("verify", "R", "L'", "--domain", "cube", "--size", "2x2x2").err


def test_a_subclass_with_other_rules_loses_the_shortcuts():
    class Stiff(Cube):
        def rules(self):
            return attrs.evolve(super().rules(), legal=lambda data, state, move: move % 3 == 0)

    result = hsearch.solve("R", domain=Stiff(), interpret=True)
    assert result.moves == ["R"] * 3 and Stiff().move_automaton() is None
