"""Members and keywords that have new names work under the released ones, in Python and in kernels."""

import attrs
import numpy as np

import hsearch
from built_ins import both_ways
from hsearch.structures import EXHAUSTED, FOUND, Frontier, Reached, Shelf, Space, Structure
from hsearch_domains.tiles import Tiles


@attrs.frozen
class OneWayRing(hsearch.Domain):
    step: int = 2
    packing, move_names = hsearch.Packing(1, 8), ("on",)

    def data(self):
        return self.step

    def rules(self):
        return hsearch.Rules(lambda step, state, move: ((state[0] + step) % 8,))

    def obstacle(self, problem):
        return "odd" if problem.goal[0] % 2 else None

    def turned_around(self):
        return attrs.evolve(self, step=8 - self.step)


def test_a_domain_overrides_the_released_names():
    assert hsearch.solve(hsearch.Problem(OneWayRing(), (0,), (3,)), interpret=True).reason == "odd"
    assert hsearch.solve(hsearch.Problem(OneWayRing(), (0,), (6,)), search="bhpa", interpret=True).length == 3


def test_super_and_mixins_work_with_either_name():
    class Old(Tiles):
        def obstacle(self, problem):
            return f"old, {super().obstacle(problem)}"

    class New(Old):
        def why_unsolvable(self, problem):
            return f"new, {super().why_unsolvable(problem)}"

    class Mixin:
        def obstacle(self, problem):
            return f"mixed, {super().obstacle(problem)}"

    class Mixed(Mixin, New):
        pass

    assert hsearch.solve("2 1/3 0", domain=Mixed()).reason.startswith("mixed, new, old, the board is an odd")


def test_a_guarantee_goes_under_its_released_name_too():
    class Odd(OneWayRing):
        def data(self):
            return 1

    assert Odd().obstacle(hsearch.Problem(Odd(), (0,), (3,))) is None and Odd().turned_around() is None


def test_a_search_says_works_in_parts():
    class Mine(hsearch.Search):
        works_in_parts = True

        def run(self, run):
            pass

    class Other(Mine):
        def run(self, run):
            pass

    assert [(one.is_resumable, one.works_in_parts) for one in (Mine, Other)] == [(True, True), (False, False)]


def test_an_estimator_is_whole():
    fractional = hsearch.Estimator(len, whole=False)
    assert not fractional.whole and not fractional.integer_valued and attrs.evolve(fractional, whole=True).whole


class Noted(Structure):
    numbers: np.ndarray
    tally: hsearch.engine.slices.Tally

    def __init__(self, run):
        self.numbers, self.tally = np.zeros(3), run.tally


def first_step(space, reached, frontier, noted):
    frontier.push(place=reached.add_root(space), priority=0)
    node = reached.close(place=frontier.pop(), space=space)
    for child in space.children(node):
        if space.is_goal(space.enter(node, child)):
            noted.numbers[0], noted.numbers[1] = space.tally.generated, noted.tally.expanded
            noted.numbers[2] = space.estimator.value(space.toward, node.memo)
            space.tally.expanded += 10
            return reached.found(reached.improve(child, 0))
    return EXHAUSTED


@both_ways
def test_a_kernel_uses_the_released_names(interpret):
    class FirstStep(hsearch.Search):
        def run(self, run):
            space, noted = Space(run), Noted(run)
            reached, _ = Reached(space), Shelf(run)
            assert run.finish(first_step, space, reached, Frontier(space, whole=space.whole), noted) == FOUND
            assert noted.numbers.tolist() == [2, 1, 1] and run.tally["expanded"] == 11
            run.offer(reached.solution())

    assert hsearch.solve("1 2/0 3", search=FirstStep(), heuristic="md", interpret=interpret).moves == ["R"]
