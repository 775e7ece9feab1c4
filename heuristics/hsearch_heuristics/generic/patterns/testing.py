"""Tests an abstraction on random walks, before a table is built on it.

Every concrete move on a walk must have an abstract move that does the same, at no higher cost. That is what makes a
pattern database admissible. Passing is evidence and no proof.
"""

import math
import random
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Domain, Packing, Problem
from hsearch.jit import Kernel, compile_kernel
from hsearch.jit.intrinsics import at, load, set_at, store
from hsearch.jit.modes import Mode, interpreting, running
from hsearch.model.abstractions import Misfit
from hsearch.model.rules import data_of, rules_of
from hsearch.model.types import DomainData, Key, State
from hsearch.support.errors import KernelError, blaming_plugins, quote
from hsearch_heuristics.generic.patterns.projections import Labels, Projection, RankingData

_COMPILED, _INTERPRETED = (20, 200_000), (1, 200)  # how many walks, and how many moves they try in all
_UNMATCHED, _COSTLIER, _TOO_MANY, _UNRANKED, _NO_GOAL = range(1, 6)
_FAULTS = {
    _UNMATCHED: "the move {} does what it cannot do to the abstract state",
    _COSTLIER: "the move {} costs less than it does in the abstract state",
    _TOO_MANY: "the move {} changes more places than `moved` allows",
    _UNRANKED: "the move {} does not leave each piece once in its places, as a dense table needs",
    _NO_GOAL: "the goal is reached, but not in the abstract state",
}

_Maps = tuple[Labels, RankingData]
# What the kernel writes: the last state visited, `first_changed`, and the costs' count, sum, maximum and non-integers.
_Results = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]
_Keys = NDArray[np.int64]


class MoveStatistics(NamedTuple):
    """What the walks observed of the domain's moves. It does not depend on the pattern."""

    first_changed: NDArray[np.int64]  # by move: the first place that it ever changed
    max_cost: float
    mean_cost: float
    integer_costs: bool


def check_abstraction(projection: Projection, domain: Domain, abstract: Domain, target: State) -> MoveStatistics:
    """Returns statistics of the moves, or raises Misfit at a move that the abstraction cannot follow.

    `domain` and `abstract` are those that the table is built in, so each may be a `reversed_domain`.
    """
    packing, names, rng = domain.packing, domain.move_names, random.Random(0)
    goal, (walks, edges) = packing.pack(target), _INTERPRETED if interpreting() else _COMPILED
    maps = projection.labels(target), projection.ranking_data(target) if projection.dense else ()
    advice = "mend its method abstraction" if domain.states_abstraction else "give it a method abstraction"

    def walk_from(starts: list[Key], steps: int) -> MoveStatistics:
        where, first_changed, costs = np.array(goal), np.full(len(names), packing.length - 1), np.zeros(4)
        # An abstract state may be one that the rules were never meant for.
        with running(Mode.INTERPRETED if interpreting() else Mode.CHECKED), blaming_plugins():
            walk, results = compile_kernel(_compose(projection)), (where, first_changed, costs)
            fault, move = walk(data_of(domain), data_of(abstract), maps, goal, np.array(starts), steps, results)
        if fault:
            state = quote(domain.write(Problem(domain, packing.unpack(where.tolist()), target)), 120)
            cause = _FAULTS[fault].format(names[move])
            raise Misfit(f"the pattern does not suit {domain}: at {state}, {cause}; {advice}")
        count, total, max_cost, fractions = costs.tolist()
        return MoveStatistics(first_changed, max_cost, total / max(count, 1), not fractions)

    steps = max(edges // walks // len(names), 3)
    try:
        sample = walk_from([goal] * walks, steps)
    except KernelError as error:
        raise Misfit(f"the rules of {domain} fail on an abstract state ({error}); {advice}") from error
    if projection.takes_any_values:  # a walk from the goal may never get to move a piece, such as a large disc
        scattered = [packing.pack(rng.choices(range(packing.values), k=packing.length)) for _ in range(10 * walks)]
        with suppress(KernelError):  # these need not all be states
            walk_from(scattered + [_in_runs(packing, rng) for _ in scattered], steps // 20 + 1)
    return sample


def _in_runs(packing: Packing, rng: random.Random) -> Key:
    """A random key that has one value up to some place, and any values beyond."""
    run = [rng.randrange(packing.values)] * rng.randrange(packing.length)
    return packing.pack(run + rng.choices(range(packing.values), k=packing.length - len(run)))


def _compose(projection: Projection) -> Kernel:
    """The kernel that takes the walks. It returns the first fault and its move, or zeros if there is none."""
    rules, abstract_rules = rules_of(projection.domain), rules_of(projection.abstract)
    branching, abstract_branching = len(projection.domain.move_names), len(projection.abstract.move_names)
    abstract, relabel = projection.abstracting(True), projection.abstracting(False)
    get, length = projection.domain.packing.accessors()[0], projection.domain.packing.length
    same_moves, most_changed, keeps_pieces = projection.same_moves, projection.most_changed, _rankable(projection)
    tests_goal = rules.tests_goal or abstract_rules.tests_goal

    def least_cost(data: DomainData, labels: Labels, key: Key, move: int, wanted: Key) -> float:
        """The cost of the cheapest abstract move from `key` to `wanted`, or infinity if there is none."""
        state, least = abstract_rules.unpack(data, key), 0.0 if key == wanted else math.inf
        for other in range(move if same_moves else 0, move + 1 if same_moves else abstract_branching):
            if abstract_rules.legal(data, state, other):  # noqa: SIM102
                if relabel(labels, abstract_rules.pack(data, abstract_rules.apply(data, state, other))) == wanted:
                    least = min(least, abstract_rules.cost(data, state, other))
        return least

    def test_abstraction(
        data: DomainData,
        abstract_data: DomainData,
        maps: _Maps,
        goal: Key,
        starts: _Keys,
        steps: int,
        results: _Results,
    ) -> tuple[int, int]:
        where, first_changed, costs = results
        seed, following = 1, goal
        for step in range(len(starts) * steps):
            key, choices = following if step % steps else load(starts, step // steps, goal), 0
            state, image = rules.unpack(data, key), abstract(maps[0], key)
            store(where, 0, key, goal)
            if tests_goal and rules.is_goal(data, state, rules.unpack(data, goal)):
                abstract_goal = abstract_rules.unpack(abstract_data, abstract(maps[0], goal))
                if not abstract_rules.is_goal(
                    abstract_data, abstract_rules.unpack(abstract_data, image), abstract_goal
                ):
                    return _NO_GOAL, 0
            for move in range(branching):
                if not rules.legal(data, state, move):
                    continue
                child, cost = rules.pack(data, rules.apply(data, state, move)), rules.cost(data, state, move) + 0.0
                changed, child_image = 0, abstract(maps[0], child)
                for place in range(length):
                    if get(key, place) != get(child, place):
                        set_at(first_changed, move, min(place, at(first_changed, move)))
                        changed += 1
                if changed > most_changed:
                    return _TOO_MANY, move
                if (least := least_cost(abstract_data, maps[0], image, move, child_image)) > cost:
                    return _UNMATCHED if least == math.inf else _COSTLIER, move
                if not keeps_pieces(maps[1], child_image):
                    return _UNRANKED, move
                if 0 < cost < math.inf:
                    costs[0], costs[1], costs[2] = costs[0] + 1, costs[1] + cost, max(costs[2], cost)
                    costs[3] += cost != math.floor(cost)
                # Reservoir sampling, with Lehmer's generator, picks the child that the walk goes on from.
                seed, choices = seed * 48271 % 2147483647, choices + 1
                if seed // 7 % choices == 0:
                    following = child
        return 0, 0

    return test_abstraction


def _rankable(projection: Projection) -> Kernel:
    """The kernel that says whether an abstract state survives `rank` and `unrank` unchanged."""

    def any_state(data: RankingData, key: Key) -> bool:
        return True

    def is_ranked(data: RankingData, key: Key) -> bool:
        index = ranking.rank(data, key)
        return index >= 0 and ranking.unrank(data, index) == key

    if not projection.dense:
        return any_state
    ranking = projection.ranking(False)
    return is_ranked
