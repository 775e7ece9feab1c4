"""Slips in a user's domain, search or claim, which must not end in a false answer."""

import attrs
import pytest

import hsearch
from built_ins import both_ways
from hsearch.structures import Reached, Space
from jugs import Jugs


@attrs.frozen
class Refunded(Jugs):
    def rules(self):
        return attrs.evolve(super().rules(), cost=lambda data, state, move: 1 - move)


@both_ways
def test_a_negative_cost_is_refused(interpret):
    with pytest.raises(hsearch.InputError, match="negative"):
        hsearch.solve(Refunded().measuring(4), search="astar", interpret=interpret)


def test_a_heuristic_that_is_above_zero_at_a_goal_proves_nothing(caplog):
    @hsearch.heuristic(consistent=True)
    def astray(state, target):
        return (state != target).sum()

    result = hsearch.solve(Jugs().measuring(4), search="astar", heuristic=astray, interpret=True)
    assert result.states[-1] == (3, 4) and not result.optimal and "not admissible" in caplog.text


@pytest.mark.parametrize(("start", "goal"), [((0,), (0, 4)), ((0, 1.5), (0, 4)), ((0, 0), (4,)), ("00", (0, 4))])
def test_a_state_of_the_wrong_form_is_refused(start, goal):
    with pytest.raises(hsearch.InputError, match="not 2 whole numbers"):
        hsearch.solve(hsearch.Problem(Jugs(), start, goal), interpret=True)


def forgetful(space, reached):
    space.root()


@attrs.frozen
class Forgetful(hsearch.Search):
    takes_goal_tests = True

    def run(self, run):
        run.finish(forgetful, space := Space(run), Reached(space))


def test_a_kernel_that_returns_nothing_is_not_taken_to_have_ended():
    with pytest.raises(hsearch.InputError, match="forgetful returned nothing"):
        hsearch.solve(Jugs().measuring(4), search=Forgetful(), interpret=True)


def reporting(space, reached):
    reached.solution()
    return 1


@pytest.mark.slow
def test_a_method_for_python_is_named_when_a_kernel_calls_it():
    class Reporting(Forgetful):
        takes_goal_tests = True

        def run(self, run):
            run.finish(reporting, space := Space(run), Reached(space))

    with pytest.raises(hsearch.InputError, match=r"test_slips.py, line \d+: .* can be called only from Python"):
        hsearch.solve(Jugs().measuring(4), search=Reporting())


def test_huge_whole_costs_are_compared_exactly():
    problem = hsearch.Problem.from_functions(0, lambda n: [("a", 1, 10**15 + 5), ("b", 1, 10**15)], lambda n: n == 1)
    result = hsearch.solve(problem, search="bfs")
    assert result.optimal == (result.cost == 10**15)


def test_breadth_first_search_is_optimal_only_with_unit_costs():
    assert hsearch.solve("4 1 3/0 2 5", search="bfs", optimal=True, interpret=True).optimal
    with pytest.raises(hsearch.InputError, match="does not prove"):
        hsearch.solve("4 1 3/0 2 5", search="bfs", optimal=True, cost="heavy", interpret=True)
