"""Tests an abstraction on random walks, before anything is built on it."""

import math
import random
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Domain, Packing, Problem
from hsearch.jit import Kernel, compile_kernel
from hsearch.jit.intrinsics import at, load, set_at, store
from hsearch.jit.modes import Mode, interpreting, running
from hsearch.model.abstractions import Misfit
from hsearch.model.packing import Key, State
from hsearch.model.rules import data_of, rules_of
from hsearch.support.errors import KernelError, blaming_plugins, quote
from hsearch_heuristics.generic.patterns.projections import Projection

_COMPILED, _INTERPRETED = (20, 200_000), (1, 200)  # walks, and the moves that they try in all
_UNMATCHED, _DEARER, _TOO_MANY, _UNRANKED, _NO_GOAL = range(1, 6)
_FAULTS = {
    _UNMATCHED: "the move {} does what it cannot do to the abstract state",
    _DEARER: "the move {} costs less than it does in the abstract state",
    _TOO_MANY: "the move {} changes more places than `moved` allows",
    _UNRANKED: "the move {} does not leave each piece once in its places, as a dense table needs",
    _NO_GOAL: "the goal is reached, but not in the abstract state",
}


class Sample(NamedTuple):
    """What the walks saw of the moves. It does not depend on the pattern."""

    first_changed: NDArray[np.int64]  # by move: the first place that it ever changed
    dearest: float
    usual: float
    whole: bool


def tested(projection: Projection, domain: Domain, abstract: Domain, target: State) -> Sample:
    """Raises Misfit at a move that the abstraction does not follow. The domains may have been turned around."""
    packing, names, rng = domain.packing, domain.move_names, random.Random(0)
    goal, (walks, edges) = packing.pack(target), _INTERPRETED if interpreting() else _COMPILED
    maps = projection.labels(target), projection.ranking_data(target) if projection.dense else ()
    advice = "mend its method abstraction" if domain.states_abstraction else "give it a method abstraction"

    def walk_from(starts: list[Key], steps: int) -> Sample:
        where, first_changed, costs = np.array(goal), np.full(len(names), packing.length - 1), np.zeros(4)
        # An abstract state may be one that the rules were never meant for.
        with running(Mode.INTERPRETED if interpreting() else Mode.CHECKED), blaming_plugins():
            walk, results = compile_kernel(_compose(projection)), (where, first_changed, costs)
            fault, move = walk(data_of(domain), data_of(abstract), maps, goal, np.array(starts), steps, results)
        if fault:
            state = quote(domain.write(Problem(domain, packing.unpack(where.tolist()), target)), 120)
            cause = _FAULTS[fault].format(names[move])
            raise Misfit(f"the pattern does not suit {domain}: at {state}, {cause}; {advice}")
        count, total, dearest, fractions = costs.tolist()
        return Sample(first_changed, dearest, total / max(count, 1), not fractions)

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
    """One value up to some place, and any beyond."""
    run = [rng.randrange(packing.values)] * rng.randrange(packing.length)
    return packing.pack(run + rng.choices(range(packing.values), k=packing.length - len(run)))


def _compose(projection: Projection) -> Kernel:
    rules, others = rules_of(projection.domain), rules_of(projection.abstract)
    branching, other_branching = len(projection.domain.move_names), len(projection.abstract.move_names)
    abstract, tidy = projection.abstracting(True), projection.abstracting(False)
    get, length = projection.domain.packing.accessors()[0], projection.domain.packing.length
    same_moves, most_changed, keeps_pieces = projection.same_moves, projection.most_changed, _keeping(projection)
    tests_goal = rules.tests_goal or others.tests_goal

    def least_cost(data: Any, labels: Any, key: Key, move: int, wanted: Key) -> float:
        state, least = others.unpack(data, key), 0.0 if key == wanted else math.inf
        for other in range(move if same_moves else 0, move + 1 if same_moves else other_branching):
            if others.legal(data, state, other):  # noqa: SIM102
                if tidy(labels, others.pack(data, others.apply(data, state, other))) == wanted:
                    least = min(least, others.cost(data, state, other))
        return least

    def test_abstraction(
        data: Any, other_data: Any, maps: Any, goal: Key, starts: Any, steps: int, results: Any
    ) -> Any:
        where, first_changed, costs = results
        dice, following = 1, goal
        for step in range(len(starts) * steps):
            key, choices = following if step % steps else load(starts, step // steps, goal), 0
            state, image = rules.unpack(data, key), abstract(maps[0], key)
            store(where, 0, key, goal)
            if tests_goal and rules.is_goal(data, state, rules.unpack(data, goal)):
                aim = others.unpack(other_data, abstract(maps[0], goal))
                if not others.is_goal(other_data, others.unpack(other_data, image), aim):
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
                if (least := least_cost(other_data, maps[0], image, move, child_image)) > cost:
                    return _UNMATCHED if least == math.inf else _DEARER, move
                if not keeps_pieces(maps[1], child_image):
                    return _UNRANKED, move
                if 0 < cost < math.inf:
                    costs[0], costs[1], costs[2] = costs[0] + 1, costs[1] + cost, max(costs[2], cost)
                    costs[3] += cost != math.floor(cost)
                dice, choices = dice * 48271 % 2147483647, choices + 1
                if dice // 7 % choices == 0:
                    following = child
        return 0, 0

    return test_abstraction


def _keeping(projection: Projection) -> Kernel:
    def any_state(data: Any, key: Key) -> bool:
        return True

    def is_ranked(data: Any, key: Key) -> bool:
        index = ranking.rank(data, key)
        return index >= 0 and ranking.unrank(data, index) == key

    if not projection.dense:
        return any_state
    ranking = projection.ranking(False)
    return is_ranked
