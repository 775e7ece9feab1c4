"""A heuristic of tiles, measured on every board of a small space."""

from functools import cache

import attrs
import numpy as np

import reference
from hsearch.config.expressions import parse
from hsearch.jit import compile_kernel
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import WalkingDistance
from hsearch_heuristics.tiles import walking_ranked


@attrs.frozen
class InRuns(WalkingDistance):
    """`wd` as large boards have it, with runs of at most so many boundaries."""

    most: int
    consistent = True
    voided_by = WalkingDistance.voided_by

    def data(self, domain, target):
        def lengths(lines, _):
            return tuple(min(self.most, left) for left in range(lines - 1, 0, -self.most))

        return walking_ranked.data(domain, target, lengths)

    def estimator(self, domain):
        return walking_ranked.estimator(domain)


def survey(heuristic, domain, goal, boards):
    """The value of every board afresh, and of each successor by the incremental step (-1 if there is none)."""
    rules, h = domain.rules(), heuristic.estimator(domain)

    def measure(data, toward, keys, fresh, stepped):
        for index in range(len(keys)):
            state = rules.unpack(data, (keys[index],))
            memo = h.start(toward, state)
            fresh[index] = h.value(toward, memo)
            for move in range(4):
                if rules.legal(data, state, move):
                    child = rules.apply(data, state, move)
                    stepped[index, move] = h.value(toward, h.step(toward, memo, state, move, child))

    keys = (boards << domain.packing.bits * np.arange(len(goal))).sum(axis=1)
    fresh, stepped = np.zeros(len(keys), int), np.full((len(keys), 4), -1)
    compile_kernel(measure)(domain.data(), heuristic.data(domain, goal), keys, fresh, stepped)
    return fresh, stepped


@cache
def whole_space(goal, columns):
    distances = reference.distances(goal, columns)
    number = {board: index for index, board in enumerate(distances)}
    successors = [[number.get(reference.slide(board, columns, move), -1) for move in "ULRD"] for board in distances]
    return np.array(list(distances)), np.array(list(distances.values())), np.array(successors)


def assert_claims_hold(expression, rows, columns, blank):
    domain, goal = Tiles((rows, columns)), reference.goal_with_blank_at(rows, columns, blank)
    heuristic = parse("heuristic", expression).resolve(domain)
    boards, distances, successors = whole_space(goal, columns)
    fresh, stepped = survey(heuristic, domain, goal, boards)
    assert np.array_equal(stepped, np.where(successors >= 0, fresh[successors], -1))
    assert fresh[0] == 0
    if heuristic.admissible:
        assert (fresh <= distances * heuristic.scale).all()
    if heuristic.consistent:
        assert (abs(fresh[:, None] - stepped)[successors >= 0] <= heuristic.scale).all()
