"""The Towers of Hanoi, against breadth-first search on tuples."""

import itertools
import random
from collections import deque

import attrs
import pytest

import hsearch
from hsearch import InputError, InvalidSolution, Problem
from hsearch.engine import probes
from hsearch.jit.modes import interpreting_if
from hsearch_domains.hanoi import Hanoi, defaults


def neighbours(state, pegs):
    for disc, peg in enumerate(state):
        if peg not in state[:disc]:
            free = (other for other in range(pegs) if other not in state[: disc + 1])
            yield from ((*state[:disc], other, *state[disc + 1 :]) for other in free)


def distances(goal, pegs):
    known, waiting = {goal: 0}, deque([goal])
    while waiting:
        for other in neighbours(state := waiting.popleft(), pegs):
            if other not in known:
                known[other] = known[state] + 1
                waiting.append(other)
    return known


@pytest.mark.parametrize(("pegs", "discs"), [(3, 5), (4, 32), (4, 33), (5, 50), (8, 7), (9, 17)])
def test_the_kernels_move_as_discs_do(pegs, discs):
    rng = random.Random(pegs)
    for _ in range(8):
        split = rng.randrange(discs)  # so that some tops lie in a later word
        state = (rng.randrange(pegs),) * split + tuple(rng.randrange(pegs) for _ in range(discs - split))
        with interpreting_if(True):
            found = [child for _, child, _ in probes.successors(Hanoi(pegs, discs), state)]
        assert sorted(found) == sorted(neighbours(state, pegs))


@pytest.mark.parametrize("pegs", [3, 4, 5])
def test_frame_stewart_solves_all_and_claims_only_what_is_true(pegs):
    for goal in [(pegs - 1,) * 4, (1, 0, 2, 2)]:
        for start, best in itertools.islice(distances(goal, pegs).items(), 0, None, pegs - 2):
            result = hsearch.solve(Problem(Hanoi(pegs, 4), start, goal), search="frame_stewart")
            assert result.lower_bound <= best <= result.length
            assert result.optimal or not (pegs == 3 and len(set(goal)) == 1)


@pytest.mark.parametrize(("pegs", "discs", "moves"), [(3, 14, 16383), (4, 20, 289), (4, 64, 18433), (5, 20, 111)])
def test_the_default_gives_the_published_lengths_at_once(pegs, discs, moves):
    result = hsearch.solve("A" * discs, domain=Hanoi(pegs))
    assert (result.length, result.optimal) == (moves, pegs == 3)


@pytest.mark.parametrize(("start", "goal"), [("A", "D"), ("AA", "D"), ("CCCCC", "B"), ("ABDC", "A"), ("AAA", "BCA")])
def test_halves_is_optimal(start, goal):
    result = hsearch.solve(start, domain=Hanoi(4, goal=goal), search="halves", interpret=True)
    assert result.optimal and result.length == distances(result.problem.goal, 4)[result.problem.start]


def test_halves_with_tables_and_cut_short(monkeypatch):
    monkeypatch.setattr(defaults, "_MOST_WITHOUT_TABLES", 0)
    whole, part = (
        hsearch.solve("A" * 6, domain=Hanoi(4), optimal=True, interpret=True, node_limit=limit) for limit in (None, 30)
    )
    assert (whole.length, whole.optimal) == (17, True)
    assert part.status == "node-limit" and 5 < part.lower_bound <= 17


def test_a_named_heuristic_is_used():
    result = hsearch.solve("AAAA", domain="hanoi", heuristic='pattern("2 3")', interpret=True)
    assert (result.length, result.optimal, result.heuristic) == (15, True, 'pattern("2 3")')


def test_the_commands(cli):
    hanoi = "--domain", "hanoi(pegs=4)"
    typed = cli("generate", *hanoi, "--size", 5, "--walk", 9, "--seed", 1).out.strip()
    assert len(typed) == 5 and typed != "DDDDD"
    assert " ===  =====   |" in cli("solve", "a, b", "--domain", "hanoi", "--steps").out
    assert cli("verify", "AA", "a->b ad BD", *hanoi).status == 0


def test_faults_are_named():
    problem = Hanoi().parse("AA")
    with pytest.raises(InvalidSolution, match=r"move 2 .* B holds a smaller disc"):
        problem.domain.verify(problem, "AB AB")
    for domain, typed, cause in [
        (Hanoi(), "AAD", r"hanoi\(pegs=4\)"),
        (Hanoi(), "A1", "'1' is not one of the pegs"),
        (Hanoi(), "A" * 101, "1 to 100 discs"),
        (Hanoi(), "A" * 40, "too many to list"),
        (Hanoi(size=3), "AA", "the size is 3"),
        (Hanoi(goal="ABC"), "AA", "the goal has 3"),
    ]:
        with pytest.raises(InputError, match=cause):
            hsearch.solve(typed, domain=domain)


def test_a_subclass_with_other_rules_gets_no_shortcuts():
    class InARow(Hanoi):
        def rules(self):
            plain, far = super().rules(), tuple(set(name) == set("AC") for name in self.move_names)
            return attrs.evolve(plain, legal=lambda data, key, move: plain.legal(data, key, move) and not far[move])

    assert hsearch.solve("AAA", domain=InARow(), optimal=True, interpret=True).length == 26
    with pytest.raises(InputError, match="usual rules"):
        hsearch.solve("AAA", domain=InARow(), search="halves")
