"""Goals that are tests, states with their own number of moves, free moves and one-way moves."""

import math
import random
from collections import deque
from itertools import pairwise

import attrs
import numpy as np
import pytest

import hsearch
import reference
from built_ins import both_ways, every, search_of, searches_for
from graphs import Graph, Network, random_network
from hsearch.config import expressions
from hsearch.engine.search import REVERSIBLE, TWO_WAYS, UNIT_COSTS
from hsearch_domains.tiles import Tiles
from jugs import Jugs, poured
from support import slow_case

GENERIC = searches_for(hsearch.Domain)
WITH_GOAL_TESTS = [search for search in GENERIC if search_of(search).takes_goal_tests]
WITH_COSTS = [search for search in GENERIC if not {UNIT_COSTS, REVERSIBLE} & set(search_of(search).needs)]


class ComparesWithTheGoal(hsearch.Search):
    """Breadth-first search as it was written before a goal could be a test."""

    def run(self, run):
        waiting, seen = deque([(run.problem.start, [])]), {run.problem.start}
        while waiting:
            state, moves = waiting.popleft()
            for move, child, _cost in run.successors(state):
                if child == run.problem.goal:
                    return run.offer([*moves, move])
                if child not in seen:
                    seen.add(child)
                    waiting.append((child, [*moves, move]))
        run.prove(math.inf)


class TopRow(Tiles):
    def rules(self):
        plain = super().rules()

        def is_goal(data, state, goal):
            return plain.pack(data, state)[0] & 0x1FF == plain.pack(data, goal)[0] & 0x1FF

        return attrs.evolve(plain, is_goal=is_goal)


def fewest_pourings(sizes, amount):
    found, queue = {(0, 0): 0}, deque([(0, 0)])
    while queue:
        state = queue.popleft()
        if state[1] == amount:
            return found[state]
        for after in {poured(sizes, state, move) for move in range(6)} - found.keys():
            found[after] = found[state] + 1
            queue.append(after)
    return math.inf


@both_ways
@pytest.mark.parametrize("search", ["astar", "idastar", "beam"])
def test_four_in_the_larger_jug(search, interpret):
    result = hsearch.solve(Jugs().measuring(4), search=search, interpret=interpret)
    assert (result.length, result.optimal) == (6, True)
    assert result.states == [(0, 0), (0, 5), (3, 2), (0, 2), (2, 0), (2, 5), (3, 4)]
    assert hsearch.verify(result.problem, result.moves, interpret=interpret) == 6


@pytest.mark.parametrize("search", WITH_GOAL_TESTS)
def test_goal_tests_against_breadth_first_search(search):
    for sizes, amount in [((3, 5), amount) for amount in range(6)] + [((2, 4), 2), ((2, 4), 3)]:
        best = fewest_pourings(sizes, amount)
        result = hsearch.solve(
            Jugs(sizes).measuring(amount), search=search, interpret=True, node_limit=10_000 if best < math.inf else 500
        )
        if best == math.inf:
            assert result.status in ("unsolvable", "node-limit", "gave-up")
            assert result.status == "unsolvable" or search != "astar"
        else:
            assert result.states[-1][1] == amount and result.lower_bound <= best <= result.length
            assert result.optimal or not search_of(search).optimal


def test_a_path_that_fails_the_goal_test_is_no_solution():
    with pytest.raises(hsearch.InvalidSolution, match="not the goal"):
        hsearch.verify(Jugs().measuring(4), ["fill-large", "pour-down"], interpret=True)


@both_ways
def test_the_jugs_pass_the_checks(interpret):
    findings = hsearch.check(domain=Jugs(), search="astar", heuristic="zero", interpret=interpret)
    assert findings.ok and any(subject.startswith("search") for subject, _ in findings.tests), findings


def test_the_checks_measure_to_the_nearest_goal():
    @attrs.frozen
    class ToTheOneState(hsearch.Heuristic):
        admissible = True

        def estimator(self, domain):
            return hsearch.Estimator(lambda data, state: int(state != (0, 4)))

    findings = hsearch.check(domain=Jugs(), heuristic=ToTheOneState(), interpret=True)
    assert any("admissible" in fault for fault in findings.faults), findings


@pytest.mark.parametrize("search", [*sorted(set(GENERIC) - set(WITH_GOAL_TESTS)), ComparesWithTheGoal()], ids=str)
def test_a_search_that_needs_one_goal_state_says_so(search):
    with pytest.raises(hsearch.InputError, match=r"needs one goal state, but the goal of .* is a test"):
        hsearch.solve(Jugs().measuring(4), search=search, interpret=True)


def test_no_bidirectional_search_takes_goal_tests():
    bidirectional = {search for search in GENERIC if TWO_WAYS in search_of(search).needs}
    assert bidirectional and not bidirectional & set(WITH_GOAL_TESTS)


def test_a_new_run_does_not_inherit_the_claim_to_take_goal_tests():
    class Mine(type(search_of("astar"))):
        run = ComparesWithTheGoal.run

    with pytest.raises(hsearch.InputError, match="needs one goal state"):
        hsearch.solve(Jugs().measuring(4), search=Mine(), interpret=True)


@pytest.mark.parametrize(
    "heuristic", [one for one in every("heuristic") if expressions.parse("heuristic", one).domain is Tiles]
)
def test_a_heuristic_that_aims_at_one_board_is_refused(heuristic):
    problem = hsearch.Problem(TopRow("2x3"), (4, 5, 0, 1, 2, 3), (1, 2, 3, 4, 5, 0))
    for expression in (heuristic, f"max(zero, {heuristic}/2)"):
        with pytest.raises(hsearch.InputError, match="is a test"):
            hsearch.solve(problem, search="astar", heuristic=expression, interpret=True)


@pytest.mark.parametrize("start", [(4, 5, 0, 1, 2, 3), (1, 0, 3, 5, 2, 4)], ids=["same parity", "other parity"])
def test_tiles_with_a_goal_test_lose_their_shortcuts(start):
    best = min(far for board, far in reference.distances(start, 3).items() if board[:3] == (1, 2, 3))
    problem = hsearch.Problem(TopRow("2x3"), start, (1, 2, 3, 4, 5, 0))
    result = hsearch.solve(problem, search="astar", heuristic="zero", interpret=True)
    assert (result.length, result.optimal) == (best, True)


def assert_true_on_networks(search, interpret, costs, seeds):
    solved = 0
    for seed in seeds:
        network = random_network(10, seed, costs)
        for goal, best in enumerate(network.distances(0)):
            result = hsearch.solve(network.problem(0, goal), search=search, heuristic="zero", interpret=interpret)
            if result.moves is None:
                gave_up = result.status == "gave-up" and not search_of(search).optimal
                assert gave_up or (result.status, best) == ("unsolvable", math.inf)
                continue
            route = [vertex for (vertex,) in result.states]
            assert (route[0], route[-1]) == (0, goal)
            assert result.lower_bound <= best <= result.cost == sum(map(network.cost_of, pairwise(route)))
            assert not result.optimal or result.cost == best
            assert result.optimal or not search_of(search).optimal
            solved += bool(result.moves)
    assert solved > 2 * len(seeds)  # a search may give up, but not always


@pytest.mark.parametrize("seeds", [range(1), slow_case(range(1, 6))], ids=["one", "more"])
@pytest.mark.parametrize("costs", [(1, 2.5, 7), (0, 0, 1)], ids=["dear", "free"])
@pytest.mark.parametrize("search", [*WITH_COSTS, ComparesWithTheGoal()], ids=str)
def test_one_way_moves_that_each_state_counts(search, costs, seeds):
    assert_true_on_networks(search, True, costs, seeds)


@pytest.mark.slow
@pytest.mark.parametrize("search", ["idastar", "baestar"])
def test_the_same_compiled(search):
    assert_true_on_networks(search, False, (0, 0, 1, 2.5), range(6))


@both_ways
def test_a_kernel_that_tries_every_named_move_is_still_right(interpret):
    def compose(parts):
        rules, branching = parts.rules, parts.branching

        def count_legal(counters, data, key):
            for move in range(branching):
                counters.generated += rules.legal(data, rules.unpack(data, key), move)
            return 2

        return count_legal

    class Counts(hsearch.Search):
        def run(self, run):
            run.advance(run.compile(compose), run.data, run.key(run.problem.start))

    network = Network(4, ((0, 1, 1), (0, 2, 1), (1, 2, 1)))
    results = [hsearch.solve(network.problem(start, 3), search=Counts(), interpret=interpret) for start in range(3)]
    assert [result.generated for result in results] == [2, 1, 0]


def test_more_moves_than_names_is_an_error():
    class Overfull(Graph):
        def rules(self):
            return attrs.evolve(super().rules(), moves=lambda data, state: 99)

    with pytest.raises(hsearch.InputError, match="more moves than move_names"):
        hsearch.solve(Overfull(12, ((0, 1, 1),)).problem(0, 1), interpret=True)


@pytest.mark.parametrize("search", WITH_COSTS)
def test_free_moves_both_ways(search):
    class Cheaper(Graph):
        """Every edge costs 1 less than it is listed at."""

        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda costs, state, move: costs[state[0], move] - 1)

    rng = random.Random(1)
    edges = tuple((one, other, rng.choice([1, 1, 2])) for one in range(7) for other in range(one) if one - other < 3)
    free = Network(7, tuple((*pair, cost - 1) for *ends, cost in edges for pair in (ends, ends[::-1])))
    for goal, best in enumerate(free.distances(0)):
        result = hsearch.solve(Cheaper(7, edges).problem(0, goal), search=search, heuristic="zero", interpret=True)
        assert result.lower_bound <= best <= result.cost and (result.cost == best or not result.optimal)
        assert result.optimal or not search_of(search).optimal


@both_ways
def test_states_follow_the_moves(interpret):
    result = hsearch.solve("4 1 3/7 2 6/0 5 8", search="astar", heuristic="md", interpret=interpret)
    boards = [reference.replay(result.problem.start, 3, result.moves[:made]) for made in range(result.length + 1)]
    assert [tuple(np.ravel(state)) for state in result.states] == boards


def test_states_without_moves():
    assert hsearch.solve(Jugs().measuring(0), interpret=True).states == [(0, 0)]
    assert hsearch.solve(Jugs((2, 4)).measuring(3), interpret=True).states is None
