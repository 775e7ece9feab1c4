"""`Frontier` against heapq and `Reached` against dict, each well past its initial size."""

import heapq
import random

import numpy as np
import pytest

import hsearch
from built_ins import both_ways
from graphs import Graph
from hsearch.structures import EXHAUSTED, NOWHERE, PAUSED, Child, Frontier, Reached, Record, Space

POP = -1e9
PRIORITIES = {
    "small": (True, lambda rng: rng.randrange(-2, 30)),
    "beyond the buckets": (True, lambda rng: rng.choice([0, 4090, 2**40]) + rng.randrange(12)),
    "fractions with ties": (False, lambda rng: rng.choice([rng.randrange(-2, 12) / 4, float("inf")])),
    "fractions": (False, lambda rng: rng.random() * 1e6),
}


class Cursor(Record):
    at: int


def within_a_run(work, interpret, problem=None):
    class Errand(hsearch.Search):
        def run(self, run):
            done.append(work(run, Space(run)))

    done = []
    problem = problem or Graph(12, ((0, 1, 1),)).problem(0, 1)
    hsearch.solve(problem, search=Errand(), heuristic="zero", interpret=interpret)
    return done[0]


def queue_up(space, frontier, cursor, orders, out):
    while cursor.at < len(orders):
        if not space.goes_on():
            return PAUSED
        at = cursor.at
        if orders[at] == POP:
            out[at, 0], out[at, 1] = frontier.least(), frontier.first()
            out[at, 2] = frontier.pop()
        else:
            frontier.push(at, orders[at])
        out[at, 3] = frontier.size()
        cursor.at += 1
    return EXHAUSTED


@both_ways
@pytest.mark.parametrize("newest_first", [True, False])
@pytest.mark.parametrize("priorities", PRIORITIES)
def test_the_frontier_against_heapq(priorities, newest_first, interpret):
    (integer_valued, draw), rng = PRIORITIES[priorities], random.Random(priorities)
    heap, orders, expected = [], [], []
    for pushes in [0.5] * 500 + [0.9] * (2000 if interpret else 30_000) + [0.3] * (1000 if interpret else 70_000):
        at, popped = len(orders), (0, 0, 0)
        if heap and rng.random() > pushes:
            priority, _, node_id = heapq.heappop(heap)
            orders.append(POP)
            popped = priority, node_id, node_id
        else:
            orders.append(draw(rng))
            heapq.heappush(heap, (max(orders[-1], 0), -at if newest_first else at, at))
        expected.append([*popped, len(heap)])

    def work(run, space):
        out = np.zeros((len(orders), 4))
        run.finish(
            queue_up, space, Frontier(space, newest_first, integer_valued), Cursor.new(), np.array(orders, float), out
        )
        return out.tolist()

    assert within_a_run(work, interpret) == expected


def reach(space, reached, cursor, keys, costs, out):
    while cursor.at < len(keys):
        if not space.goes_on():
            return PAUSED
        at = cursor.at
        key = (keys[at, 0], keys[at, 1])
        out[at, 0] = reached.improve(Child(key, key, costs[at], at % 4, 0), at)
        node_id = reached.find(key)
        out[at, 1], out[at, 2], out[at, 3] = node_id, reached.g(node_id), reached.entry(node_id).parent
        out[at, 4] = reached.size() if reached.key(node_id) == key else -1
        cursor.at += 1
    return EXHAUSTED


@both_ways
@pytest.mark.parametrize("spread", [1, 2**32, 0x1E3779B97F4A7C15], ids=["dense", "high bits", "all bits"])
def test_the_table_against_a_dict(spread, interpret):
    rng, count = random.Random(spread), 2500 if interpret else 100_000
    keys = np.array([(rng.randrange(count), rng.randrange(2)) for _ in range(count)]) * spread
    costs, known, expected = np.array(rng.choices(range(5), k=count)), {}, []
    for at, (key, cost) in enumerate(zip(map(tuple, keys.tolist()), costs.tolist(), strict=True)):
        node_id, best, _ = known.get(key, (len(known), 99, None))
        if cost < best:
            known[key] = node_id, cost, at
        expected.append([node_id if cost < best else NOWHERE, *known[key], len(known)])

    def work(run, space):
        out = np.zeros((count, 5), int)
        run.finish(reach, space, Reached(space), Cursor.new(), keys, costs, out)
        return out.tolist()

    two_words = next(hsearch.generate(size="3x6", seed=1))
    assert within_a_run(work, interpret, two_words) == expected


def test_a_field_may_have_the_name_of_an_attribute_of_numpy():
    class Box(Record):
        size: int
        mean: float

    box = Box.new()
    box.size, box["mean"] = 7, 0.5
    assert (box.size, box.mean, box["size"]) == (7, 0.5, 7)
