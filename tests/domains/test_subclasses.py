"""Subclasses of the built-in domains with other costs or moves, against a plain Dijkstra."""

import heapq
import math
import random

import attrs
import numpy as np
import pytest

import hsearch
from hsearch.config.expressions import parse
from hsearch.model.changes import Change
from hsearch.model.rules import rules_of
from hsearch_domains.grid import Grid
from hsearch_domains.grid.domain import position
from hsearch_domains.grid.terrain import Terrain
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import Manhattan

GOAL = (1, 2, 3, 4, 5, 0)
STEPS = ((-1, 0), (0, -1), (0, 1), (1, 0))
CLAIMANTS = ("md", "lc", "md + lc", "wd", "misplaced", "pdb", "max(md, wd)/2")


@attrs.frozen
class Priced(Tiles):
    """Moving tile t costs t to a power, and `climb` more if the blank goes up."""

    power: float = 1
    climb: float = 0

    def rules(self):
        plain, tile_at = super().rules(), self.tile_reader()

        def cost(data, state, move):
            return data[tile_at(plain.apply(data, state, move), state[1])] + (data[0] if move == 0 else 0)

        return attrs.evolve(plain, cost=cost)

    def data(self):
        return np.array([self.climb, *(tile**self.power for tile in range(1, self.shape.cells))], float)

    def price(self, tile, move, wraps):
        return None if wraps else tile**self.power + self.climb * (move == 0)


class Locked(Tiles):
    """Tile 1 cannot move."""

    def rules(self):
        plain, tile_at = super().rules(), self.tile_reader()

        def legal(data, state, move):
            return plain.legal(data, state, move) and tile_at(plain.apply(data, state, move), state[1]) != 1

        return attrs.evolve(plain, legal=legal)

    def price(self, tile, move, wraps):
        return None if wraps or tile == 1 else 1


class Torus(Tiles):
    def rules(self):
        (get, put), (rows, columns) = self.packing.accessors(), self.shape

        def apply(data, state, move):
            key, blank = state
            cell = (blank // columns + STEPS[move][0]) % rows * columns + (blank + STEPS[move][1]) % columns
            return put(put(key, blank, get(key, cell)), cell, 0), cell

        return attrs.evolve(super().rules(), apply=apply, legal=lambda data, state, move: True)

    def price(self, tile, move, wraps):
        return 1


def dijkstra(start, goal, successors):
    queue, done = [(0, start)], set()
    while queue:
        cost, state = heapq.heappop(queue)
        if state == goal:
            return cost
        if state not in done:
            done.add(state)
            for child, price in successors(state):
                heapq.heappush(queue, (cost + price, child))
    return None


def cheapest(domain, start):
    def successors(board):
        blank = board.index(0)
        for move, (down, right) in enumerate(STEPS):
            row, column = blank // 3 + down, blank % 3 + right
            cell, child = row % 2 * 3 + column % 3, list(board)
            child[blank], child[cell] = board[cell], 0
            if price := domain.price(board[cell], move, not (0 <= row < 2 and 0 <= column < 3)):
                yield tuple(child), price

    return dijkstra(start, GOAL, successors)


HEAVY, INVERSE, UPHILL = Priced(), Priced(power=-1), Priced(power=0, climb=3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("domain", "runs"),
    [
        (HEAVY, [(None, None, True), ("idastar(prune=true)", "md + lc", True), ("constructive(2)", None, False)]),
        (INVERSE, [(None, None, True), ("astar", "md + lc", False), ("constructive(2)", None, False)]),
        (UPHILL, [(None, None, True), ("idastar(prune=true)", "md + lc", True)]),
        (Locked(), [(None, None, True), ("anytime", "md + lc", True)]),
        (Torus(), [(None, None, True), ("astar", "wd", False)]),
    ],
    ids=["heavy", "inverse", "uphill", "locked", "torus"],
)
def test_tiles_agree_with_dijkstra(domain, runs):
    rng = random.Random(3)
    for start in [(1, 5, 2, 4, 3, 0), (1, 0, 2, 4, 5, 3), *(tuple(rng.sample(GOAL, 6)) for _ in range(25))]:
        best = cheapest(domain, start)
        for search, heuristic, optimal in runs:
            result = hsearch.solve([start[:3], start[3:]], domain=domain, search=search, heuristic=heuristic)
            if best is None:
                assert result.moves is None
                continue
            assert result.lower_bound - 1e-9 <= best <= result.cost + 1e-9
            assert result.optimal or not optimal
            assert not result.optimal or result.cost == pytest.approx(best)


@pytest.mark.parametrize("size", ["2x3", "4x4", "4x5"])
@pytest.mark.parametrize(
    ("domain", "holds", "reversible"),
    [
        (HEAVY, True, True),
        (INVERSE, False, True),
        (UPHILL, True, False),
        (Locked(), True, True),
        (Torus(), False, True),
    ],
)
def test_claims_stay_where_they_hold(domain, holds, reversible, size):
    domain = attrs.evolve(domain, size=size)
    assert {parse("heuristic", claimant).resolve(domain).admissible for claimant in CLAIMANTS} == {holds}
    assert parse("heuristic", "md + lc").resolve(domain).consistent == holds
    assert rules_of(domain).reversible == reversible
    assert domain.move_automaton() is None


def test_one_cheap_move_among_all_boards_is_found():
    class Rare(Tiles):
        def rules(self):
            tile_at = self.tile_reader()

            def cost(data, state, move):
                return 0.5 if tile_at(state, 15) == 9 and tile_at(state, 2) == 14 and state[1] == 6 else 1

            return attrs.evolve(super().rules(), cost=cost)

    assert not Manhattan().resolve(Rare(4)).admissible


@pytest.mark.parametrize(("domain", "search"), [(HEAVY, "shallow"), (Locked(), "constructive"), (UPHILL, "baestar")])
def test_a_search_that_needs_other_rules_refuses(domain, search):
    with pytest.raises(hsearch.InputError, match=f"{search}.* needs"):
        hsearch.solve("4 1 3/0 2 5", domain=domain, search=search, heuristic="md")


def test_a_subclass_keeps_its_fields_and_what_it_leaves_alone():
    class Drawn(Tiles):
        def draw(self, problem):
            return "a board"

    class Vouched(Manhattan):
        consistent = True

    assert INVERSE.parse("4 1 3/0 2 5").domain.power == -1
    assert Vouched().resolve(Priced(3, power=-1)).consistent
    drawn = Drawn(3)
    assert drawn.unit_costs and drawn.quick_search and drawn.move_automaton() is not None
    assert hsearch.solve("4 1 3/0 2 5", domain=Drawn(), search="shallow").optimal


@attrs.frozen
class Fields(Grid):
    """Entering a cell of the top row costs `road`, and a wall `wall`."""

    road: float = 1
    wall: float = math.inf

    def data(self):
        prices = np.where(self.terrain.kinds == 0, self.wall, 1.0)
        prices[0] *= self.road
        return np.pad(prices, 1, constant_values=math.inf)

    def rules(self):
        plain = super().rules()

        def cost(prices, state, move):
            x, y = position(state)
            return prices[y + 1 + (move == 2) - (move == 0), x + 1 + (move == 1) - (move == 3)]

        return attrs.evolve(plain, cost=cost, legal=lambda prices, state, move: cost(prices, state, move) < math.inf)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("road", "wall", "heuristic"), [(0.125, math.inf, "zero"), (3, math.inf, "octile"), (1, 5, "octile")]
)
def test_grids_agree_with_dijkstra(road, wall, heuristic):
    domain = Fields(4, terrain=Terrain(["......@.", "......@.", "..@...@."]), road=road, wall=wall)
    prices = domain.data()

    def successors(cell):
        around = [(cell[0] + across, cell[1] + down) for across, down in STEPS]
        return [((x, y), prices[y + 1, x + 1]) for x, y in around if prices[y + 1, x + 1] < math.inf]

    for goal in [(5, 1), (5, 0), (7, 1), (2, 2)]:
        result = hsearch.solve(f"0 1 {goal[0]} {goal[1]}", domain=domain, optimal=True)
        assert (result.cost, result.heuristic) == (dijkstra((0, 1), goal, successors), heuristic)
    assert not rules_of(domain).reversible


def test_stated_changes_are_not_inherited_with_other_rules():
    class Dear(Tiles):
        rule_changes = Change.DEARER

    class Cheap(Dear):
        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda data, state, move: 0.5)

    assert Dear("2x3").rule_changes == Change.DEARER and Cheap("2x3").rule_changes == Change.CHEAPER
