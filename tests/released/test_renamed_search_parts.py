"""The parts of searches that have new names work under the released ones."""

import pickle

import pytest
from hsearch.searches.idastar_task import Order, Task
from hsearch_heuristics.manhattan import Manhattan

import hsearch
from hsearch.jit.modes import Mode
from hsearch.structures import EXHAUSTED, Reached, Shelf, Space
from hsearch_domains.tiles import Tiles


def test_a_task_of_a_problem_and_a_heuristic_searches_an_order():
    problem = Tiles().parse("1 2/0 3")
    task = pickle.loads(pickle.dumps(Task(problem, Manhattan().resolve(problem.domain), False, Mode.INTERPRETED)))
    assert task(Order([[]], 0, 64, 60, 1000))[:3] == (None, [], 1)
    assert problem.domain.solution_cost(problem, task(Order([[]], 1, 64, 60, 1000)).found) == 1


@pytest.mark.parametrize("interpret", [True, False])
def test_a_kernel_prefetches_with_expect(interpret):
    def kernel(space, reached, shelf):
        root = space.root()
        space.expect_h(root)
        space.expect_moves(root)
        reached.expect_children(space, root)
        shelf.expect(0, root)
        space.prove(space.h(root))
        return EXHAUSTED

    class Expecting(hsearch.Search):
        def run(self, run):
            space = Space(run)
            run.finish(kernel, space, Reached(space), Shelf(run))

    result = hsearch.solve("1 2/0 3", search=Expecting(), heuristic="md", interpret=interpret)
    assert (result.status, result.lower_bound) == (hsearch.Status.GAVE_UP, 1)
