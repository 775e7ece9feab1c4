"""The domains permutation, pancake and topspin, against breadth-first search on tuples."""

import itertools
import logging
import math
import random
from collections import Counter

import attrs
import pytest

import hsearch
from hsearch.engine import probes
from hsearch.jit.modes import interpreting_if
from hsearch_domains.pancake import Pancake
from hsearch_domains.permutation import Permutation, defaults
from hsearch_domains.permutation.groups import Group
from hsearch_domains.permutation.moves import Moves
from hsearch_domains.topspin import TopSpin

ONE_WAY = {"left": [1, 2, 3, 4, 5, 0], "swap": [1, 0, 2, 3, 4, 5]}


def distances(goal, moves):
    """To the goal, so each move is made backward."""
    found = {tuple(goal): 0}
    for state in (queue := [tuple(goal)]):
        for move in moves:
            if (parent := tuple(state[move.index(place)] for place in range(len(state)))) not in found:
                found[parent] = found[state] + 1
                queue.append(parent)
    return found


def random_moves(rng, places):
    """Each moves a few places, so that the groups are of many kinds."""
    moves = [list(range(places)) for _ in range(rng.randint(1, 3))]
    for move in moves:
        some = rng.sample(range(places), rng.randint(2, places))
        for place, source in zip(some, rng.sample(some, len(some)), strict=True):
            move[place] = source
    return moves


@pytest.fixture
def puzzle(tmp_path):
    def write(goal, moves, head=""):
        named = moves if isinstance(moves, dict) else {f"m{number}": move for number, move in enumerate(moves)}
        lines = [head, f"goal = {list(goal)}", "[moves]", *(f"{name} = {move}" for name, move in named.items())]
        (tmp_path / "puzzle.toml").write_text("\n".join(lines))
        return Permutation(tmp_path / "puzzle.toml")

    return write


def test_the_group_is_what_enumeration_finds():
    rng, orders = random.Random(0), set()
    for _ in range(150):
        moves = random_moves(rng, places := rng.randint(2, 6))
        group, members = Group(moves, places), distances(range(places), moves)
        assert group.order == len(members)
        assert all((one in group) == (one in members) for one in itertools.permutations(range(places)))
        orders.add(group.order)
    assert len(orders) > 12


def test_large_groups():
    assert TopSpin(20).moves.group().order == math.factorial(20)
    assert TopSpin(21).moves.group().order == math.factorial(21) // 2


def test_why_unsolvable_is_never_wrong_and_always_found_where_pieces_differ(puzzle):
    rng = random.Random(1)
    for number in range(60):
        goal = rng.sample(range(9), 5) if number % 2 else rng.choices(range(3), k=5)
        domain, reachable = puzzle(goal, moves := random_moves(rng, 5)), distances(goal, moves)
        for start in set(itertools.permutations(goal)):
            blocked = domain.why_unsolvable(hsearch.Problem(domain, start, goal)) is not None
            assert blocked == (start not in reachable) if number % 2 else not (blocked and start in reachable)


def test_the_automaton_keeps_a_shortest_way_to_every_state():
    rng = random.Random(2)
    for _ in range(25):
        moves = random_moves(rng, 5)
        automaton, found = Moves.of(dict(enumerate(moves))).automaton(), {}
        layer, depth = {(tuple(range(5)), 0)}, 0
        while layer and depth < 16:
            assert len(layer) == len({state for state, _ in layer} - set(found))  # and no other way
            found |= {state: depth for state, _ in layer}
            steps = ((state, move, automaton[at, one]) for state, at in layer for one, move in enumerate(moves))
            layer, depth = {(tuple(state[i] for i in move), at) for state, move, at in steps if at >= 0}, depth + 1
        assert Counter(found.values()) == Counter(d for d in distances(range(5), moves).values() if d < 16)


def test_generate_is_uniform_over_what_can_be_reached(puzzle):
    moves = [[1, 2, 0, 3, 4], [0, 2, 3, 1, 4]]
    counts = Counter(one.start for one in hsearch.generate(2400, seed=3, domain=puzzle(range(5), moves)))
    assert set(counts) == set(distances(range(5), moves)) and 150 < min(counts.values()) < max(counts.values()) < 250


@pytest.mark.parametrize("goal", [[1, 2, 3, 4, 5, 6], [0, 0, 7, 7, 7, 2]])
@pytest.mark.parametrize("search", ["astar", "idastar(prune=true)", "baestar"])
def test_a_move_without_an_inverse_goes_one_way(puzzle, goal, search):
    domain, needed = puzzle(goal, ONE_WAY), distances(goal, ONE_WAY.values())
    for start in random.Random(4).sample(sorted(needed), 4):
        result = hsearch.solve(start, domain=domain, search=search, heuristic="zero", interpret=True)
        assert result.optimal and result.length == needed[start]
    assert all(needed[problem.start] <= 2 for problem in hsearch.generate(9, walk=2, domain=domain))


def test_missing_inverses_are_told_of_or_added(puzzle, caplog):
    with caplog.at_level(logging.INFO, "hsearch"):
        both = puzzle(range(6), ONE_WAY, "inverses = true")
        assert hsearch.solve("1 2 3 4 5 0", domain=both, interpret=True).moves == ["left'"]
        assert both.move_names == ("left", "swap", "left'")
        puzzle(range(6), ONE_WAY, "inverses = false").parse("1 2 3 4 5 0")
        assert not caplog.text
        puzzle(range(6), ONE_WAY).parse("1 2 3 4 5 0")
    assert "no move undoes 'left'" in caplog.text


def test_an_unreachable_goal_with_repeats_ends_the_search(puzzle):
    result = hsearch.solve("1 0 1 0", domain=puzzle([1, 1, 0, 0], [[1, 2, 3, 0]]), interpret=True)
    assert result.status == "unsolvable" and result.expanded


@pytest.mark.parametrize("goal", [[1, 2, 3, 4, 5, 6], [0, 0, 7, 7, 5, 2]])
def test_the_default_patterns_find_the_optimum(puzzle, monkeypatch, goal):
    monkeypatch.setattr(defaults, "_MOST_TO_STORE", 0)
    monkeypatch.setattr(defaults, "_STATES_PER_ENTRY", 6)
    domain, needed = puzzle(goal, ONE_WAY), distances(goal, ONE_WAY.values())
    for start in random.Random(5).sample(sorted(needed), 10):
        result = hsearch.solve(start, domain=domain, optimal=True, interpret=True)
        assert result.optimal and result.length == needed[start] and "pattern" in result.heuristic


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[moves]\na = [1, 0]", "needs a goal"),
        ("[moves]\na = [1, 0]\ngoal = [1, 2]", "goal must stand above"),
        ("goal = [1, 2]", r"needs \[moves\]"),
        ("goal = [1, 2]\n[move]\na = [1, 0]", "did you mean 'moves'"),
        ("goal = [1, -2]\n[moves]\na = [1, 0]", "whole numbers from 0 to 999, not '-2'"),
        ("goal = [1, 2]\n[moves]\na = [true, 0]", "whole numbers"),
        ("goal = [1, 2]\n[moves]\na = '1 0'", "must be a list"),
        ("goal = [1, 2]\n[moves]\na = [2, 1]", "counts the places from 1"),
        ("goal = [1, 2]\n[moves]\na = [1, 1]", "lacks 0"),
        ("goal = [1, 2]\n[moves]\na = [1, 0, 2]", "lists 3 places"),
        ("goal = [1, 2]\n[moves]\n'a b' = [1, 0]", "no space"),
        (f"goal = {[0] * 257}\n[moves]\na = [1, 0]", "from 2 to 256 numbers"),
        ("goal = [1, 2]\n[moves]\n" + "".join(f"m{n} = [1, 0]\n" for n in range(257)), "at most 256 moves"),
        ('goal = [1, 2, 3]\ninverses = true\n[moves]\na = [1, 2, 0]\n"a\'" = [1, 0, 2]', "does not undo"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_named(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(hsearch.InputError, match=f"bad.toml: .*{message}"):
        Permutation(tmp_path / "bad.toml")


@pytest.mark.parametrize(
    ("domain", "text", "message"),
    [
        ("pancake", "1 2 2", "a 2 too many and a 3 too few"),
        ("pancake", "1 2 x", "'x' is not the number of a piece"),
        ("pancake", " ".join(map(str, range(1, 102))), "from 2 to 100 pancakes"),
        ("topspin", "2 1 3", "from 4 to 100 numbers"),
        ("pancake", "31524", "put spaces or commas between"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_instance_is_named(domain, text, message):
    with pytest.raises(hsearch.InputError, match=message):
        hsearch.solve(text, domain=domain)


@pytest.mark.parametrize("size", [2, 3, 7, 15, 16, 24, 31, 32, 60, 63, 64, 100])
def test_flips_of_every_width(size):
    stack = next(hsearch.generate(seed=size, domain="pancake", size=size)).start
    with interpreting_if(True):
        children = [child for _, child, _ in probes.successors(Pancake(size), stack)]
    assert children == [stack[:count][::-1] + stack[count:] for count in range(2, size + 1)]


def test_stacks_of_7():
    needed = distances(range(1, 8), [[*range(count)[::-1], *range(count, 7)] for count in range(2, 8)])
    for stack in list(needed)[::-170]:
        result = hsearch.solve(stack, domain="pancake", interpret=True)
        assert result.optimal and result.length == needed[stack]


@pytest.mark.slow
def test_stacks_of_several_words():
    for problem in hsearch.generate(3, seed=1, domain="pancake", size=30):
        stack, result = list(problem.start), hsearch.solve(problem)
        for count in map(int, result.moves):
            stack[:count] = stack[:count][::-1]
        assert stack == sorted(stack) and result.optimal


def test_gap_claims_nothing_where_flips_are_cheaper():
    class Light(Pancake):
        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda data, stack, move: 0.5)

    assert hsearch.solve("3 1 4 2", domain=Light(), optimal=True, interpret=True).cost == 2
    with pytest.raises(hsearch.InputError, match="not known to be admissible"):
        hsearch.solve("3 1 4 2", domain=Light(), heuristic="gap", optimal=True, interpret=True)


def test_topspin():
    moves = [[1, 2, 3, 4, 5, 6, 0], [6, 0, 1, 2, 3, 4, 5], [3, 2, 1, 0, 4, 5, 6]]
    needed, rng = distances(range(1, 8), moves), random.Random(6)
    for ring in (tuple(rng.sample(range(1, 8), 7)) for _ in range(12)):
        result = hsearch.solve(ring, domain="topspin", interpret=True)
        assert result.length == needed.get(ring) and (ring in needed or "odd number of swaps" in result.reason)
    assert hsearch.verify("5 4 3 2 6 1", "turn right", domain="topspin") == 2
