"""What a run claims: bounds that prove false, and costs that are negative, fractional, huge or path-dependent."""

import math
from decimal import Decimal
from fractions import Fraction

import attrs
import numpy as np
import pytest

import hsearch
from built_ins import search_of, searches_for
from graphs import Graph, Lookup, Network
from hsearch.engine.search import REVERSIBLE, TWO_WAYS, UNIT_COSTS
from hsearch_domains.tiles import Tiles

ROADS = Graph(12, ((0, 1, 1), (1, 2, 1), (0, 2, 3)))
WITH_COSTS = [search for search in searches_for(Network) if not {UNIT_COSTS, REVERSIBLE} & set(search_of(search).needs)]
FORWARD = [search for search in WITH_COSTS if TWO_WAYS not in search_of(search).needs and "shorten" not in search]


def scripted(*steps):
    """Returns the result of a search that proves each number as a bound, and offers each list as a path."""

    class Scripted(hsearch.Search):
        def run(self, run):
            for step in steps:
                run.offer(step) if isinstance(step, list) else run.prove(step)

    return hsearch.solve(ROADS.problem(0, 2), search=Scripted(), interpret=True)


def plain(edges, goal, **options):
    return hsearch.Problem.from_functions(
        0, lambda at: [(to, to, cost) for source, to, cost in edges if source == at], lambda at: at == goal, **options
    )


@pytest.mark.parametrize("steps", [(4, [2]), ([2], 4), (math.inf, [2]), (3, [2], [1, 2])], ids=str)
def test_a_bound_above_a_solution_is_dropped(steps, caplog):
    result = scripted(*steps)
    assert (result.status, result.optimal, result.lower_bound) == ("solved", False, 0)
    assert "the search's proof is false" in result.reason and "nothing is proven" in caplog.text


@pytest.mark.parametrize("steps", [(2, [1, 2]), ([1, 2], 2), ([1, 2], math.inf)], ids=str)
def test_a_bound_that_reaches_the_cost_proves_it(steps):
    assert scripted(*steps).optimal


def test_a_bound_just_below_the_cost_proves_nothing():
    assert not scripted(2 - 1e-9, [1, 2]).optimal


@pytest.mark.parametrize("search", ["astar", "idastar", "bts", "arastar", "focal(weight=1)"])
def test_a_false_claim_of_a_heuristic_is_named(search):
    result = hsearch.solve(ROADS.problem(0, 2), search=search, heuristic=Lookup((7, 6, *[0] * 10)), interpret=True)
    assert (result.optimal, result.lower_bound) == (False, 0) and "is not admissible" in result.reason


def test_a_false_lower_bound_of_a_domain_is_dropped_alone(caplog):
    class Boastful(Graph):
        def lower_bound(self, problem):
            return 5

    result = hsearch.solve(Boastful(12, ROADS.edges).problem(0, 2), interpret=True)
    assert (result.cost, result.optimal) == (2, True) and "lower_bound of Boastful" in caplog.text


@pytest.mark.parametrize("cost", [-1, math.nan])
@pytest.mark.parametrize("search", WITH_COSTS)
def test_every_search_refuses_a_wrong_cost(search, cost):
    """The bad move is on no path to the goal, so the search must notice it, and not the replay of the solution."""
    network = Network(10, ((0, 1, cost), (0, 2, 2), (2, 3, 2)))
    with pytest.raises(hsearch.InputError, match="negative, or not a number"):
        hsearch.solve(network.problem(0, 3), search=search, interpret=True)


def test_a_replay_and_a_search_in_python_refuse_a_wrong_cost():
    class Asking(hsearch.Search):
        def run(self, run):
            run.successors(run.problem.start)

    class Refunding(Tiles):
        weight_by_tile = (0, 1, -2, 3)

    problem = Network(10, ((0, 1, -1), (1, 2, 2))).problem(0, 2)
    for attempt in (
        lambda: hsearch.verify(problem, "exit0 exit0"),
        lambda: hsearch.solve(problem, search=Asking(), interpret=True),
        lambda: hsearch.solve("1 2/0 3", domain=Refunding(cost="heavy"), search="shallow"),
    ):
        with pytest.raises(hsearch.InputError, match="negative"):
            attempt()


class Commute:
    """The bus leaves the stop every 10 minutes."""

    initial = "home"

    def actions(self, here):
        return {"home": ["stop", "office"], "stop": ["office"], "office": []}[here]

    def result(self, here, action):
        return action

    def goal_test(self, here):
        return here == "office"

    def path_cost(self, clock, here, action, there):
        return math.ceil(clock / 10) * 10 + 2 if here == "stop" else clock + (3 if there == "stop" else 4)


@pytest.mark.parametrize("search", [search for search in FORWARD if search not in ("greedy", "focal")])
def test_a_cost_that_depends_on_the_path_is_refused(search):
    with pytest.raises(hsearch.InputError, match="adds 2 at 0 and 9 at 3"):
        hsearch.solve(Commute(), search=search)


@pytest.mark.parametrize("step", [np.float32(0.1), Decimal("0.1"), Fraction(1, 10)])
def test_a_cost_of_any_type_that_only_adds_is_taken(step):
    class Walk(Commute):
        def actions(self, here):
            return {"home": ["stop"], "stop": ["office"], "office": []}[here]

        def path_cost(self, so_far, here, action, there):
            return so_far + step

    assert float(hsearch.solve(Walk()).cost) == pytest.approx(0.2)


def test_a_replay_refuses_a_cost_that_depends_on_the_path():
    with pytest.raises(hsearch.InputError, match="path_cost must add"):
        hsearch.verify(Commute(), ["stop", "office"])


@pytest.mark.parametrize("search", FORWARD)
@pytest.mark.parametrize("size", [10**13, 2**53 - 9])
def test_whole_costs_are_exact(search, size):
    result = hsearch.solve(plain([(0, 2, size + 1), (0, 1, size - 3), (1, 2, 3)], 2), search=search)
    assert result.lower_bound <= size and result.optimal <= (result.cost == size)
    assert result.optimal or not search_of(search).optimal


@pytest.mark.parametrize("search", FORWARD)
@pytest.mark.parametrize("size", [2**53, 2**62, 10**30])
def test_beyond_the_limit_a_solution_is_not_called_optimal(search, size):
    result = hsearch.solve(plain([(0, 2, size + 1), (0, 1, size - 3), (1, 2, 3)], 2), search=search)
    assert result.cost in (size, size + 1) and result.lower_bound <= size and not result.optimal


def test_the_limits_on_costs_are_named():
    with pytest.raises(hsearch.InputError, match=r"2\*\*53"):
        hsearch.solve(plain([(0, 1, 1e19)], 1), optimal=True)
    for problem in (plain([(0, 1, 10**400)], 1), Network(10, ((0, 1, 1e308), (1, 2, 1e308))).problem(0, 2)):
        with pytest.raises(hsearch.InputError, match="above the limit"):
            hsearch.solve(problem, interpret=True)


def test_a_replayed_sum_does_not_overflow():
    class Dear(hsearch.Domain):
        packing, move_names = hsearch.Packing(1, 8), ("on",)

        def rules(self):
            return hsearch.Rules(lambda data, state, move: (state[0] + 1,), cost=lambda data, state, move: 2**62 + 1)

    assert hsearch.verify(hsearch.Problem(Dear(), (0,), (5,)), "on " * 5) == 5 * 2**62 + 5


@pytest.mark.parametrize("search", ["idastar", "idastar(batch=4)", "bts"])
def test_the_unit_of_cost_adds_no_iterations(search):
    def expansions(step):
        def successors(cell):
            steps = ((cell[0] + 1, cell[1]), (cell[0], cell[1] + 1), (cell[0] - 1, cell[1]), (cell[0], cell[1] - 1))
            return [(child, child, step) for child in steps if 0 <= min(child) <= max(child) < 12]

        room = (0, 0), successors, lambda cell: cell == (11, 11), lambda cell: step * (22 - sum(cell)), True
        result = hsearch.solve(hsearch.Problem.from_functions(*room), search=search, node_limit=50_000)
        assert result.optimal
        return result.expanded

    assert expansions(0.1) == expansions(1 / 3) == expansions(1)


@attrs.frozen
class Share(hsearch.Heuristic):
    """A fraction of the distance on a ring, which floats do not hold exactly."""

    share: float
    consistent = True

    def data(self, domain, target):
        return domain.distances(target[0]) * self.share

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=False)


@attrs.frozen
class Circulant(hsearch.Domain):
    """A ring with steps of 1 and of `jump`, each of which costs 1."""

    jump: int
    packing, move_names = hsearch.Packing(1, 41), ("on", "jump", "back", "jump back")

    def data(self):
        return np.array([1, self.jump, 40, 41 - self.jump])

    def rules(self):
        return hsearch.Rules(
            lambda steps, state, move: ((state[0] + steps[move]) % 41,), reverse=lambda steps, state, move: move ^ 2
        )

    def distances(self, target):
        ways = [(ones, jumps) for ones in range(-9, 10) for jumps in range(-9, 10)]
        reaching = ([way for way in ways if (at + way[0] + way[1] * self.jump - target) % 41 == 0] for at in range(41))
        return np.array([min(abs(ones) + abs(jumps) for ones, jumps in own) for own in reaching])


def test_rounding_does_not_stop_a_bidirectional_search_a_move_early():
    """With unit costs, any bound above cost − 1 proves a path optimal. One that is above only by rounding must not."""

    def settles(bound):
        class Asking(hsearch.Search):
            def run(self, run):
                meeting = hsearch.structures.Meeting()
                meeting.best["cost"] = 4
                answers.append(meeting.settles(bound, hsearch.structures.Space(run)))

        hsearch.solve(hsearch.Problem(Circulant(5), (0,), (1,)), search=Asking(), interpret=True)
        return answers.pop()

    answers = []
    assert [settles(3), settles(math.nextafter(3, 4)), settles(3.01)] == [False, False, True]
    for jump, share in ((4, 0.1), (7, 0.7), (12, 1 / 3)):
        for goal, best in enumerate(Circulant(jump).distances(0)):
            problem = hsearch.Problem(Circulant(jump), (0,), (goal,))
            result = hsearch.solve(problem, search="baestar", heuristic=Share(share), interpret=True)
            assert (result.cost, result.optimal) == (best, True)
