"""Fits a network to lessons, so that the state that led to the goal ranks before its rivals."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import compile_kernel
from hsearch.jit.intrinsics import at, prefetch, set_at
from hsearch.jit.vectors import LANES, dot, plus, set_vector, times, vector_at
from hsearch.model.domain import Problem
from hsearch.tools.training.games import RIVALS, Lessons
from hsearch.tools.training.network import Network, added, feature_terms, subtracted
from hsearch.tools.training.weights import Weights, shared_rows

_LEAST_BATCH = 512
_MOST_LESSONS = 1 << 19
_SEATS = 1 + RIVALS
_TEMPERATURE = 0.8  # the moves by which f must be lower for a state to be e times as likely to win
_ANCHOR = 0.0025  # how hard the estimate is pulled toward the cost that was left; the ranking matters far more
_PRICE_PACE = 4  # prices have further to go than vectors
_DECAY = 0.05


class _Model(NamedTuple):
    prices: NDArray[np.float32]
    vectors: NDArray[np.float32]
    price_slopes: NDArray[np.float32]
    vector_slopes: NDArray[np.float32]


class _Scratch(NamedTuple):
    """By seat."""

    features: NDArray[np.int64]  # first, those of the first state; then each rival's that differ from them, in pairs
    ends: NDArray[np.int64]  # in `features`
    sums: NDArray[np.float32]
    chances: NDArray[np.float64]


class Learner:
    """It remembers the latest lessons, and draws batches from them."""

    def __init__(self, problem: Problem, network: Network, seed: int) -> None:
        domain, places = problem.domain, problem.domain.packing.length
        self._unit, self._rng, rows = network.unit, np.random.default_rng(seed), shared_rows(problem)
        self._prices, self._vectors = Weights(network.prices, rows), Weights(network.vectors, rows)
        # By mirror, place and value: the feature that it becomes.
        mirrors = domain.renamings(problem.goal, problem.goal)
        self._features = np.array([np.add.outer(np.array(p) * domain.packing.values, v) for p, v in mirrors], np.int32)
        room = min(_MOST_LESSONS, (1 << 27) // (_SEATS * places))
        shapes = ((room, _SEATS, places), np.uint8), ((room, _SEATS), np.float32), (room, np.float32)
        self._lessons = Lessons(*(np.empty(*shape) for shape in shapes))  # type: ignore[arg-type]
        sums, features = np.zeros((_SEATS, 2, LANES), np.float32), np.zeros(2 * _SEATS * places + 2, np.int64)
        self._scratch = _Scratch(features, np.zeros(_SEATS, np.int64), sums, np.zeros(_SEATS))
        self.batch = max(_LEAST_BATCH, network.prices.size // 2)  # or the descent would take longer than the batch
        self._kernel, self.lessons_seen = compile_kernel(find_slopes), 0

    def network(self) -> Network:
        return Network(self._prices.values.copy(), self._vectors.values.copy(), self._unit)

    def remember(self, lessons: Lessons) -> None:
        slots = (self.lessons_seen + np.arange(len(lessons.left))) % len(self._lessons.left)
        self._lessons.states[slots] = lessons.states
        self._lessons.spent[slots], self._lessons.left[slots] = lessons.spent / self._unit, lessons.left / self._unit
        self.lessons_seen += len(slots)

    def study(self, rate: float) -> None:
        """One batch."""
        known = min(self.lessons_seen, len(self._lessons.left))
        draws = self._rng.integers(known * len(self._features), size=self.batch) if known else np.arange(0)
        model = _Model(self._prices.values, self._vectors.values, self._prices.slopes, self._vectors.slopes)
        self._kernel(model, self._lessons, self._features, draws, self._scratch)
        self._prices.descend(_PRICE_PACE * rate, 0)
        self._vectors.descend(rate, _DECAY)


def find_slopes(model: _Model, lessons: Lessons, features: Any, draws: Any, scratch: _Scratch) -> None:
    """Adds up the slopes of a softmax loss. A draw is a lesson and a mirror in one."""
    mirrors, size = len(features), _SEATS * features.shape[1]
    for turn in range(len(draws)):
        for offset in range(0, size + 63, 64):
            prefetch(lessons.states, at(draws, min(turn + 2, len(draws) - 1)) // mirrors * size + offset)
        lesson, mirror = divmod(at(draws, turn), mirrors)
        _list_features(lessons.states, lesson * size, features, mirror, scratch)
        estimate = _estimate(model, scratch)
        total = 0.0
        for seat in range(_SEATS):
            lead = estimate - at(scratch.chances, seat) - at(lessons.spent, lesson * _SEATS + seat)
            set_at(scratch.chances, seat, math.exp(min(lead / _TEMPERATURE, 30.0)))
            total += at(scratch.chances, seat)
        _pass_back(model, scratch, total, _ANCHOR * min(max(estimate - at(lessons.left, lesson), -4.0), 4.0))


def _list_features(states: Any, first: int, features: Any, mirror: int, scratch: _Scratch) -> None:
    """Rivals are much like the first state, so only their differences are worked on."""
    _, places, values = features.shape
    for place in range(places):
        set_at(scratch.features, place, at(features, (mirror * places + place) * values + at(states, first + place)))
    end = places
    set_at(scratch.ends, 0, end)
    for seat in range(1, _SEATS):
        for place in range(places):
            feature = at(features, (mirror * places + place) * values + at(states, first + seat * places + place))
            set_at(scratch.features, end, feature)
            set_at(scratch.features, end + 1, at(scratch.features, place))
            end += 2 * (feature != at(scratch.features, place))
        set_at(scratch.ends, seat, end)


def _estimate(model: _Model, scratch: _Scratch) -> float:
    """Leaves each seat's sums in `sums` and its estimate in `chances`. It gives that of the first."""
    common = feature_terms(model, at(scratch.features, 0))
    for index in range(1, at(scratch.ends, 0)):
        common = added(common, feature_terms(model, at(scratch.features, index)))
    for seat in range(_SEATS):
        sums = common
        for index in range(at(scratch.ends, max(seat - 1, 0)), at(scratch.ends, seat), 2):
            new, old = at(scratch.features, index), at(scratch.features, index + 1)
            sums = added(sums, subtracted(feature_terms(model, new), feature_terms(model, old)))
        price, left, right = sums
        set_vector(scratch.sums, 2 * seat, left)
        set_vector(scratch.sums, 2 * seat + 1, right)
        set_at(scratch.chances, seat, price + dot(left, right))
    return at(scratch.chances, 0)


def _pass_back(model: _Model, scratch: _Scratch, total: float, pull: float) -> None:
    common = _slopes(scratch, 0, 1 - at(scratch.chances, 0) / total + pull)
    for seat in range(1, _SEATS):
        chance = at(scratch.chances, seat) / total
        own, opposite = _slopes(scratch, seat, -chance), _slopes(scratch, seat, chance)
        common = added(common, own)
        for index in range(at(scratch.ends, seat - 1), at(scratch.ends, seat), 2):
            _add_slopes(model, at(scratch.features, index), own)
            _add_slopes(model, at(scratch.features, index + 1), opposite)
    for index in range(at(scratch.ends, 0)):
        _add_slopes(model, at(scratch.features, index), common)


def _slopes(scratch: _Scratch, seat: int, slope: float) -> Any:
    """For a price and two vectors, from that for the estimate. Each vector's is the other one's sum."""
    left, right = vector_at(scratch.sums, 2 * seat), vector_at(scratch.sums, 2 * seat + 1)
    return slope, times(right, slope), times(left, slope)


def _add_slopes(model: _Model, feature: int, slopes: Any) -> None:
    set_at(model.price_slopes, feature, at(model.price_slopes, feature) + slopes[0])
    set_vector(model.vector_slopes, 2 * feature, plus(vector_at(model.vector_slopes, 2 * feature), slopes[1]))
    set_vector(model.vector_slopes, 2 * feature + 1, plus(vector_at(model.vector_slopes, 2 * feature + 1), slopes[2]))
