"""A guarantee stays with the kernels and the data that it was stated for."""

import attrs
import numpy as np
import pytest

import hsearch
from hsearch.config.expressions import parse
from hsearch.model.changes import Change
from hsearch.model.rules import rules_of
from hsearch_domains.cube import Cube
from hsearch_domains.grid import Grid
from hsearch_domains.pancake import Pancake
from hsearch_domains.permutation.moves import Moves
from hsearch_domains.tiles import Tiles
from hsearch_domains.topspin import TopSpin
from hsearch_heuristics import Manhattan

BOARD = "4 5 0/1 2 3"
BIDIRECTIONAL = ["nbs", "bhpa", "bsstar", "baestar", "mm"]


def solve(instance, **options):
    return hsearch.solve(instance, interpret=True, **options)


class Ring(hsearch.Domain):
    """Steps of two around a ring, so that odd and even places never meet."""

    places, toll = 12, 2
    move_names = ("on", "back")

    @property
    def packing(self):
        return hsearch.Packing(1, self.places)

    def data(self):
        return self.toll

    def rules(self):
        places = self.places
        return hsearch.Rules(
            apply=lambda toll, state, move: ((state[0] + 2 - 4 * move) % places,),
            cost=lambda toll, state, move: toll,
            reverse=lambda toll, state, move: 1 - move,
        )

    def why_unsolvable(self, problem):
        return "parity" if (problem.start[0] - problem.goal[0]) % 2 else None

    def lower_bound(self, problem):
        return 2 * (problem.start != problem.goal)

    def replay(self, problem, path):
        return ((problem.start[0] + sum(2 - 4 * move for move in path)) % self.places,), 2 * len(path)

    def problem(self, goal):
        return hsearch.Problem(self, (0,), (goal,))


class Steps(hsearch.Heuristic):
    domain, consistent = Ring, True

    def data(self, domain, target):
        return np.array([min((at - target[0]) % 12, (target[0] - at) % 12) for at in range(12)])

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]])


class Drawn(Ring):
    def draw(self, problem):
        return "a ring"


class Logged(Ring):
    def data(self):
        return super().data()


class Dear(Ring):
    toll = 3


class Cheap(Ring):
    toll = 1


class Uphill(Ring):
    def rules(self):
        return attrs.evolve(super().rules(), cost=lambda toll, state, move: toll + 7 * move)


class Odd(Ring):
    def rules(self):
        return attrs.evolve(super().rules(), apply=lambda toll, state, move: ((state[0] + 1 - 2 * move) % 12,))


class Large(Ring):
    places = 10**6


@pytest.mark.parametrize(
    ("domain", "parity", "bounds", "reversible", "cost"),
    [
        (Drawn(), True, True, True, 4),
        (Logged(), True, True, True, 4),
        (Dear(), True, True, True, 6),
        (Cheap(), True, False, True, 2),
        (Uphill(), True, True, False, 8),
        (Odd(), False, False, True, 8),
    ],
    ids=lambda value: type(value).__name__ if isinstance(value, Ring) else "",
)
def test_a_subclass_of_a_users_domain_keeps_what_still_holds(domain, parity, bounds, reversible, cost):
    assert bool(domain.why_unsolvable(domain.problem(1))) == parity
    assert bool(domain.lower_bound(domain.problem(2))) == Steps().resolve(domain).consistent == bounds
    assert rules_of(domain).reversible == reversible
    result = solve(domain.problem(8), heuristic=Steps(), optimal=True)
    assert (result.cost, result.optimal, result.heuristic) == (cost, True, "Steps" if bounds else "zero")


def test_a_way_back_that_is_unproven_gives_way_to_astar_and_one_that_is_false_is_refused(caplog):
    class Vouched(Large):
        rule_changes = Change.ADDED

    assert solve(Large().problem(6), search="baestar").search.startswith("astar") and "rule_changes" in caplog.text
    assert solve(Vouched().problem(6), search="baestar").search == "baestar"
    with pytest.raises(hsearch.InputError, match="needs reversible moves"):
        solve(Uphill().problem(6), search="baestar")


def test_a_reverse_belongs_to_the_class_that_wrote_it():
    class Turning(Ring):
        def rules(self):
            return attrs.evolve(super().rules(), reverse=lambda toll, state, move: move ^ 1)

    class Sloping(Turning):
        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda toll, state, move: 2 + move)

    assert rules_of(Turning()).reversible and not rules_of(Sloping()).reversible


def test_what_a_constructor_made_of_a_replaced_member_is_not_taken_for_the_original():
    class Stored(Ring):
        def __init__(self):
            self.price = self.toll

        def data(self):
            return self.price

        def lower_bound(self, problem):
            return 2

    class Cheaper(Stored):
        toll = 1

    assert [domain.lower_bound(domain.problem(2)) for domain in (Stored(), Cheaper())] == [2, 0]


def test_costs_that_come_by_way_of_data():
    class Motorway(Grid):
        def data(self):
            exits, costs, forward = super().data()
            return exits, np.where(np.arange(len(costs))[:, None] == 3, 0.125, costs), forward

    domain, ends = Motorway(neighbours=4, costs=np.ones((12, 3))), ((0, 0), (11, 0))
    assert not solve(ends, domain=domain, search="astar", heuristic="octile").optimal
    for search in (None, "nbs"):
        assert solve(ends, domain=domain, search=search, optimal=True).cost == 4.5


def test_moves_that_come_by_way_of_a_property():
    class QuickTop(Cube):
        @property
        def moves(self):
            quarter, half = self.model.moves("quarter"), self.model.moves("half")
            return Moves.of(dict(zip(quarter.names, quarter.permutations, strict=True)) | {"U2": half.permutations[1]})

    assert parse("heuristic", 'rotated(pattern("12 13"))').resolve(Cube(metric="quarter")).consistent
    assert not parse("heuristic", 'rotated(pattern("12 13"))').resolve(QuickTop(metric="quarter")).admissible


def test_weights_of_a_subclass_void_only_what_counts_moves():
    class Light(Tiles):
        weight_by_tile = (0, 1.0, 0.125, 0.125, 0.125, 0.125)

    weighing, counting = (solve(BOARD, domain=Light(cost="heavy"), search="astar", heuristic=h) for h in ("md", "wd"))
    assert (weighing.cost, weighing.optimal, counting.optimal) == (5.25, True, False)


def test_comparing_rules_wraps_around_as_compiled_code_does():
    class Hashed(Tiles):
        def rules(self):
            def cost(data, state, move):
                return 0.25 if (state[1] * 4 + move + 1) * 0x5851F42D4C957F2D < 0 else 1.0

            return attrs.evolve(super().rules(), cost=cost)

    assert Change.CHEAPER in Hashed("2x3").rule_changes and not Hashed("2x3").rule_changes & Change.ADDED


def test_a_move_that_leaves_the_boards_may_lead_to_anything():
    class Copying(Tiles):
        def rules(self):
            plain, put = super().rules(), self.packing.accessors()[1]

            def apply(data, state, move):
                key, blank = plain.apply(data, state, move)
                return put(key, state[1], 1), blank

            return attrs.evolve(plain, apply=apply, cost=lambda data, state, move: 1.0)

    assert Copying("2x3").rule_changes == Change.ANY


@pytest.mark.parametrize("base", [Pancake, TopSpin, Cube, Tiles])
def test_a_name_or_a_drawing_costs_nothing_and_a_cost_keeps_parity(base):
    class Shown(base):
        def draw(self, problem):
            return "a puzzle"

    class Priced(base):
        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda data, state, move: 1 + move)

    assert not Shown().rule_changes and Shown().states_abstraction and Shown().move_automaton() is not None
    assert Priced().rule_changes and not Priced().rule_changes & Change.ADDED
    assert not Priced().states_abstraction and Priced().move_automaton() is None


def test_a_subclass_of_a_heuristic_that_may_have_other_values_has_no_claim(caplog):
    class Added(hsearch.Max):
        @staticmethod
        def combine(left, right):
            return left + right

    class Scaled(Steps):
        factor, consistent = 1, True

        def data(self, domain, target):
            return self.factor * super().data(domain, target)

    class Tripled(Scaled):
        factor = 3

    class Named(Scaled):
        """Only the help differs."""

    assert not Added(Manhattan(), Manhattan()).admissible and not Tripled().admissible and Named().consistent
    assert solve(Ring().problem(6), heuristic=Tripled(), optimal=True).cost == 6 and "takes its place" in caplog.text


def test_a_claim_of_an_abstract_class_is_for_those_that_complete_it():
    class Claiming(hsearch.Heuristic):
        consistent = True

    class First(Claiming):
        def estimator(self, domain):
            return hsearch.Estimator(lambda data, state: 0)

    class Second(First):
        def estimator(self, domain):
            return hsearch.Estimator(lambda data, state: 9)

    assert First().consistent and not Second().admissible


COSTS = np.random.default_rng(0).choice([1, 1, 1, 9], (4, 4))


def last_step(cell, target):
    far = abs(cell[0] - target[0]) + abs(cell[1] - target[1])
    return far and far - 1 + COSTS[target[0], target[1]]


@pytest.mark.parametrize("search", [*BIDIRECTIONAL, "shorten(nbs)", "bastar"])
def test_a_backward_search_does_not_count_on_a_forward_claim(search):
    domain, heuristic = Grid(neighbours=4, costs=COSTS), hsearch.heuristic(consistent=True, name="_")(last_step)
    for start in np.argwhere(COSTS == 9).tolist()[:3]:
        for goal in ((0, 3), (3, 0), (3, 3)):
            best = solve((start, goal), domain=domain, search="dijkstra").cost
            result = solve((start, goal), domain=domain, search=search, heuristic=heuristic)
            assert result.lower_bound <= best and (search == "bastar" or (result.cost, result.optimal) == (best, True))


def test_a_claim_for_both_ways_guides_the_backward_search():
    options = {"domain": Grid(neighbours=4, costs=COSTS), "search": "nbs", "trace": 2}
    claimed = hsearch.heuristic(consistent=True, name="_")(last_step)
    backward = [solve(((0, 0), (3, 3)), heuristic=h, **options).trace[1].h for h in ("octile", claimed)]
    assert backward == [6, 0]


@pytest.mark.parametrize(("stated", "ok"), [(None, False), (True, False), (False, True)])
def test_check_tries_a_heuristic_in_both_directions(stated, ok):
    heuristic = hsearch.heuristic(consistent=True, holds_backward=stated, name="_")(last_step)
    findings = hsearch.check(domain=Grid(neighbours=4, costs=COSTS), heuristic=heuristic, interpret=True)
    assert findings.ok == ok and ("in a backward search" in str(findings)) != ok


def test_check_finds_a_heuristic_that_ignores_its_target():
    class Fixed(Steps):
        consistent = True

        def data(self, domain, target):
            return super().data(domain, (0,))

    assert "in a backward search" in str(hsearch.check(Ring().problem(0), heuristic=Fixed(), interpret=True))


def test_a_domain_whose_reverse_has_other_kernels_is_refused():
    @attrs.frozen
    class Line(hsearch.Domain):
        step: int = 1
        packing, move_names = hsearch.Packing(1, 8), ("on",)

        def rules(self):
            step = self.step
            return hsearch.Rules(lambda data, state, move: ((state[0] + step) % 8,))

        def reversed_domain(self):
            return Line(-self.step)

    with pytest.raises(hsearch.InputError, match="must have the same rules"):
        solve(hsearch.Problem(Line(), (0,), (3,)), search="bhpa")


class Initialised(Ring):
    def __init__(self):
        self.toll = 1


@attrs.frozen(slots=False)
class WithField(Ring):
    toll: int = 1


class Constructed(Ring):
    def __init__(self, price=2):
        self.price, self._cached = price, None

    def looked_up(self):
        return self.price

    def data(self):
        self._cached = self._cached or self.looked_up()
        return self._cached

    def lower_bound(self, problem):
        return self.price * (problem.start != problem.goal)


class Overwriting(Constructed):
    def __init__(self):
        super().__init__()
        self._cached = 1


class LookingElsewhere(Constructed):
    def looked_up(self):
        return 1


@pytest.mark.parametrize("cls", [Initialised, WithField, Overwriting, LookingElsewhere])
def test_what_an_instance_of_a_subclass_holds_counts_as_replaced(cls):
    domain = cls()
    assert domain.data() == 1 and domain.lower_bound(domain.problem(2)) == 0


def test_an_argument_of_the_base_class_is_an_option():
    class Preset(Constructed):
        def __init__(self):
            super().__init__(5)

    assert Preset().lower_bound(Preset().problem(2)) == 5


def test_a_statement_does_not_cover_another_parents_rules():
    class Doubled(Ring):
        rule_changes = Change.DEARER

        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda toll, state, move: 2 * toll)

    class Both(Doubled, Odd):
        pass

    assert solve(Both().problem(1)).cost == 4


def test_a_heuristic_loses_its_claim_to_an_attribute_but_not_to_a_hook_that_was_left_open(caplog):
    class Template(Steps):
        factor, consistent = 1, True

        def offset(self):
            raise NotImplementedError

        def data(self, domain, target):
            return self.factor * super().data(domain, target) + self.offset()

    class Filled(Template):
        def offset(self):
            return 0

    class Inflated(Filled):
        def __init__(self):
            self.factor = 5

    assert solve(Ring().problem(4), heuristic=Filled()).optimal
    assert not solve(Ring().problem(4), heuristic=Inflated()).optimal and "proves nothing" in caplog.text


def test_a_heuristic_for_tiles_is_not_taken_to_know_a_subclasss_weights():
    class Light(Tiles):
        weight_by_tile = (0, 1, 1, 0.125)

    strays = hsearch.heuristic(admissible=True, domain=Tiles, name="_")(lambda board, target: 0)
    assert strays.resolve(Tiles(2, cost="heavy")).admissible and not strays.resolve(Light(2, cost="heavy")).admissible
