"""Tiles with costs, against a plain Dijkstra at the true prices."""

import heapq
import math
import random
from functools import cache
from itertools import combinations

import attrs
import pytest

import hsearch
import reference
from hsearch.config.expressions import parse
from hsearch.engine import probes
from hsearch.jit.modes import interpreting_if
from hsearch.model.changes import Change
from hsearch.solving.solver import Solver
from hsearch_domains.tiles import Tiles

PRICES = {"heavy": lambda tile: tile, "inverse": lambda tile: 1 / tile, "sqrt": math.sqrt}
GOAL = (1, 2, 3, 4, 5, 0)

each_cost = pytest.mark.parametrize("cost", PRICES)


def exactly(value):
    return pytest.approx(value, abs=1e-9, rel=0)


@cache
def cheapest(cost, goal=GOAL, columns=3):
    found, queue = {}, [(0, goal)]
    while queue:
        spent, board = heapq.heappop(queue)
        if board not in found:
            found[board] = spent
            for after in filter(None, (reference.slide(board, columns, move) for move in reference.STEPS)):
                heapq.heappush(queue, (spent + PRICES[cost](after[board.index(0)]), after))
    return found


def cost_of(cost, board, columns, moves):
    board, blank, prices = list(board), board.index(0), []
    for move in moves:
        cell = blank + reference.STEPS[move][0] * columns + reference.STEPS[move][1]
        prices.append(PRICES[cost](board[cell]))
        board[blank], board[cell], blank = board[cell], 0, cell
    return math.fsum(prices)


def md_and_lc(cost, board, goal, columns):
    price, total = PRICES[cost], 0
    for tile in range(1, len(board)):
        here, home = divmod(board.index(tile), columns), divmod(goal.index(tile), columns)
        total += price(tile) * (abs(here[0] - home[0]) + abs(here[1] - home[1]))
    lines = [slice(first, first + columns) for first in range(0, len(board), columns)]
    for line in lines + [slice(column, None, columns) for column in range(columns)]:
        tiles = [tile for tile in board[line] if tile and tile in goal[line]]
        subsets = (kept for size in range(len(tiles) + 1) for kept in combinations(tiles, size))
        ordered = (kept for kept in subsets if list(kept) == sorted(kept, key=goal.index))
        total += 2 * (sum(map(price, tiles)) - max(sum(map(price, kept)) for kept in ordered))
    return total


@each_cost
@pytest.mark.parametrize(
    ("search", "heuristic"),
    [(None, None), ("idastar(prune=true)", "md + lc"), ("astar", "misplaced"), ("shallow", None)],
)
def test_optimal_searches_agree_with_dijkstra(cost, search, heuristic):
    near = [board for board, moves in reference.distances(GOAL, 3).items() if moves <= 12]
    for board in random.Random(1).sample(near, 4):
        problem = hsearch.Problem(Tiles("2x3", cost=cost), board, GOAL)
        result = hsearch.solve(problem, search=search, heuristic=heuristic, optimal=True, interpret=True)
        assert result.optimal and result.cost == exactly(cheapest(cost)[board])
        assert result.cost == exactly(cost_of(cost, board, 3, result.moves))


@pytest.mark.slow
def test_compiled_kernels_agree_with_dijkstra():
    for board, best in random.Random(2).sample(sorted(cheapest("inverse").items()), 40):
        problem = hsearch.Problem(Tiles("2x3", cost="inverse"), board, GOAL)
        result = hsearch.solve(problem)
        assert result.optimal and result.cost == exactly(best)
        assert problem.domain.lower_bound(problem) <= best + 1e-9
        assert hsearch.solve(problem, search="constructive(2)").lower_bound <= best + 1e-9


@each_cost
def test_md_and_lc_weigh_each_tile(cost):
    rng, domain = random.Random(3), Tiles("3x4", cost=cost)
    for _ in range(30):
        board, goal = (tuple(rng.sample(range(12), 12)) for _ in range(2))
        with interpreting_if(True):
            value = probes.estimate(parse("heuristic", "md + lc").resolve(domain), hsearch.Problem(domain, board, goal))
        assert value == exactly(md_and_lc(cost, board, goal, 4))


@pytest.mark.parametrize("cost", ["inverse", "sqrt"])
def test_an_updated_estimate_does_not_drift(cost):
    problem = Tiles(3, cost=cost).parse("7 5 2/4 0 3/8 1 6")
    result = hsearch.solve(problem, search="idastar", heuristic="md + lc", interpret=True, trace=200, node_limit=600)
    with interpreting_if(True):
        afresh = [probes.estimate(result.guide, attrs.evolve(problem, start=state)) for state in result.traced_states]
    assert len(afresh) > 50 and [entry["h"] for entry in result.to_dict()["trace"]] == afresh


@each_cost
def test_heuristics_that_count_moves_claim_nothing_where_moves_are_cheap(cost):
    domain = Tiles(3, cost=cost)
    assert all(parse("heuristic", name).resolve(domain).consistent for name in ("md", "misplaced", "md + lc"))
    assert {parse("heuristic", name).resolve(domain).admissible for name in ("wd", "pdb")} == {cost != "inverse"}


@each_cost
@pytest.mark.parametrize("side", [8, 20])
def test_long_solutions_have_their_true_cost(cost, side):
    problem = Tiles(side, cost=cost).generate(random.Random(4), None)
    result = hsearch.solve(problem, search="constructive(2)")
    assert result.cost == exactly(cost_of(cost, problem.start, side, result.moves))
    assert 0 < result.lower_bound < result.cost


class Halved(Tiles):
    def rules(self):
        plain = super().rules()
        return attrs.evolve(plain, cost=lambda data, state, move: plain.cost(data, state, move) / 2)


class Doubled(Tiles):
    def rules(self):
        plain = super().rules()
        return attrs.evolve(plain, cost=lambda data, state, move: plain.cost(data, state, move) * 2)


@each_cost
def test_a_subclass_is_compared_with_the_weights(cost):
    md = parse("heuristic", "md")
    assert not md.resolve(Halved("2x3", cost=cost)).admissible
    assert md.resolve(Doubled("2x3", cost=cost)).consistent
    assert Doubled("2x3", cost=cost).changes_beyond_weights == Change.DEARER


def test_a_bundled_optimum_is_for_the_plain_puzzle_alone():
    stated = [
        next(iter(hsearch.suite("korf100", domain=domain))).optimal
        for domain in (Tiles(), Tiles(cost="sqrt"), Doubled())
    ]
    assert stated == [57, None, None]


def test_each_cost_has_its_own_identity():
    assert Tiles(3).identity() == "Tiles(size='3x3', goal=None, notation='blank', format=None)"
    assert len({Tiles(3, cost=cost).identity() for cost in ("unit", *PRICES)}) == 4


def test_an_unknown_cost_is_refused():
    with pytest.raises(hsearch.InputError, match="heavy"):
        Tiles(cost="haevy")


@each_cost
@pytest.mark.parametrize("goal", [GOAL, (5, 0, 1, 4, 2, 3)])
def test_korf_taylor_weighs_its_detours(cost, goal):
    domain, gains = Tiles("2x3", cost=cost), []
    heuristic = parse("heuristic", "korf_taylor").resolve(domain)
    with interpreting_if(True):
        for board, best in cheapest(cost, goal).items():
            value = probes.estimate(heuristic, hsearch.Problem(domain, board, goal))
            assert value <= best + 1e-9
            gains.append(value - md_and_lc(cost, board, goal, 3))
    assert heuristic.admissible and min(gains) == exactly(0) and max(gains) > 0.1


@each_cost
@pytest.mark.parametrize(
    ("size", "proving", "quick"),
    [
        ("3x3", "astar", "astar"),
        ("4x4", "bts", "anytime"),
        ("2x70", "bts", "constructive"),
        (20, "shallow", "constructive"),
    ],
)
def test_the_defaults_suit_the_size(cost, size, proving, quick):
    problem = Tiles(size, cost=cost).generate(random.Random(5), 4)
    assert [Solver(optimal=optimal).choose(problem)[0].name for optimal in (True, False)] == [proving, quick]


@pytest.mark.parametrize(("per_tile", "holds"), [(1, False), (1 / 5, True)])
def test_a_users_claim_that_cheaper_moves_refute_is_dropped(per_tile, holds, caplog):
    @hsearch.heuristic(admissible=True)
    def astray(board, goal):
        return per_tile * ((board != goal) & (board != 0)).sum()

    result = hsearch.solve("4 5 0/1 2 3", search="astar", heuristic=astray, cost="inverse", interpret=True)
    assert (result.status, result.optimal, "only guides" in caplog.text) == ("solved", holds, not holds)


@attrs.frozen
class WithOwnOptions(Tiles):
    cost: str = "heavy"
    weights: tuple = ()


@attrs.frozen
class WithOwnMethod(Tiles):
    def cost(self, tile):
        return 2 * tile


def test_a_subclass_keeps_its_own_meaning_of_cost_and_weights():
    own = WithOwnOptions("2x3", None, "blank", None, "sqrt", (1, 2))
    assert (own.cost, own.unit_costs, attrs.evolve(own, cost="dear").cost) == ("sqrt", True, "dear")
    assert hsearch.solve("1 2 3/0 4 5", domain=own, search="astar", heuristic="md", interpret=True).cost == 2
    assert attrs.evolve(WithOwnMethod(), size="2x3").cost(4) == 8
