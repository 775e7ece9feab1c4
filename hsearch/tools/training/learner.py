"""Fits a network to examples, so that the state that led to the goal has a lower f = g + h than the others."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import compile_kernel
from hsearch.jit.intrinsics import at, prefetch, set_at
from hsearch.jit.vectors import LANES, dot, plus, set_vector, times, vector_at
from hsearch.model.domain import Problem
from hsearch.tools.training.episodes import NEGATIVES, Examples
from hsearch.tools.training.network import Network, Terms, added, feature_terms, subtracted
from hsearch.tools.training.weights import Weights, shared_rows

_LEAST_BATCH = 512
_MOST_EXAMPLES = 1 << 19
_CANDIDATES = 1 + NEGATIVES  # the states in an example
_TEMPERATURE = 0.8  # the moves by which f must be lower for a state to be e times as likely in the softmax
_ANCHOR = 0.0025  # how hard the estimate is pulled toward the cost that was left; the ranking matters far more
_PRICE_RATE = 4  # times the learning rate, since prices have further to go than vectors
_DECAY = 0.05  # the weight decay of the vectors


class _Model(NamedTuple):
    prices: NDArray[np.float32]
    vectors: NDArray[np.float32]
    price_gradients: NDArray[np.float32]
    vector_gradients: NDArray[np.float32]


class _Scratch(NamedTuple):
    """Working memory for one example. Its states are called candidates, and the first is the one on the solution."""

    features: NDArray[np.int64]  # the first state's; then pairs of a negative's feature and the one that it replaces
    ends: NDArray[np.int64]  # where each candidate's part of `features` ends
    sums: NDArray[np.float32]
    chances: NDArray[np.float64]


class Learner:
    """Trains a network on random batches from a replay buffer of the latest examples."""

    def __init__(self, problem: Problem, network: Network, seed: int) -> None:
        domain, positions = problem.domain, problem.domain.packing.length
        self._unit, self._rng, rows = network.unit, np.random.default_rng(seed), shared_rows(problem)
        self._prices, self._vectors = Weights(network.prices, rows), Weights(network.vectors, rows)
        # By symmetry, position and value: the feature that it becomes.
        symmetries = domain.renamings(problem.goal, problem.goal)
        self._features = np.array(
            [np.add.outer(np.array(p) * domain.packing.values, v) for p, v in symmetries], np.int32
        )
        room = min(_MOST_EXAMPLES, (1 << 27) // (_CANDIDATES * positions))
        shapes = ((room, _CANDIDATES, positions), np.uint8), ((room, _CANDIDATES), np.float32), (room, np.float32)
        self._examples = Examples(*(np.empty(*shape) for shape in shapes))  # type: ignore[arg-type]
        sums, features = (
            np.zeros((_CANDIDATES, 2, LANES), np.float32),
            np.zeros(2 * _CANDIDATES * positions + 2, np.int64),
        )
        self._scratch = _Scratch(features, np.zeros(_CANDIDATES, np.int64), sums, np.zeros(_CANDIDATES))
        self.batch = max(_LEAST_BATCH, network.prices.size // 2)  # or the descent would take longer than the batch
        self._kernel, self.examples_seen = compile_kernel(add_gradients), 0

    def network(self) -> Network:
        """Returns a copy of the network as it is now."""
        return Network(self._prices.values.copy(), self._vectors.values.copy(), self._unit)

    def remember(self, examples: Examples, /) -> None:
        """Adds examples to the replay buffer, in place of the oldest once it is full."""
        slots = (self.examples_seen + np.arange(len(examples.left))) % len(self._examples.left)
        self._examples.states[slots] = examples.states
        self._examples.spent[slots], self._examples.left[slots] = (
            examples.spent / self._unit,
            examples.left / self._unit,
        )
        self.examples_seen += len(slots)

    def train_batch(self, rate: float) -> None:
        """Takes one step of gradient descent, on one random batch, at this learning rate."""
        known = min(self.examples_seen, len(self._examples.left))
        draws = self._rng.integers(known * len(self._features), size=self.batch) if known else np.arange(0)
        model = _Model(self._prices.values, self._vectors.values, self._prices.gradients, self._vectors.gradients)
        self._kernel(model, self._examples, self._features, draws, self._scratch)
        self._prices.descend(_PRICE_RATE * rate, 0)
        self._vectors.descend(rate, _DECAY)


def add_gradients(
    model: _Model, examples: Examples, /, features: NDArray[np.int32], draws: NDArray[np.int64], scratch: _Scratch
) -> None:
    """Adds the gradients of a softmax loss over a batch to `model`. Each draw encodes an example and a symmetry."""
    symmetries, size = len(features), _CANDIDATES * features.shape[1]
    for turn in range(len(draws)):
        for offset in range(0, size + 63, 64):
            prefetch(examples.states, at(draws, min(turn + 2, len(draws) - 1)) // symmetries * size + offset)
        example, symmetry = divmod(at(draws, turn), symmetries)
        _list_features(examples.states, example * size, features, symmetry, scratch)
        estimate = _estimate(model, scratch)
        total = 0.0
        for candidate in range(_CANDIDATES):
            lead = estimate - at(scratch.chances, candidate) - at(examples.spent, example * _CANDIDATES + candidate)
            set_at(scratch.chances, candidate, math.exp(min(lead / _TEMPERATURE, 30.0)))
            total += at(scratch.chances, candidate)
        _backpropagate(model, scratch, total, _ANCHOR * min(max(estimate - at(examples.left, example), -4.0), 4.0))


def _list_features(
    states: NDArray[np.uint8], first: int, features: NDArray[np.int32], symmetry: int, scratch: _Scratch
) -> None:
    """Lists an example's features in `scratch`. Negatives are much like the first state, so only differences count."""
    _, positions, values = features.shape
    for position in range(positions):
        set_at(
            scratch.features,
            position,
            at(features, (symmetry * positions + position) * values + at(states, first + position)),
        )
    end = positions
    set_at(scratch.ends, 0, end)
    for candidate in range(1, _CANDIDATES):
        for position in range(positions):
            feature = at(
                features,
                (symmetry * positions + position) * values + at(states, first + candidate * positions + position),
            )
            set_at(scratch.features, end, feature)
            set_at(scratch.features, end + 1, at(scratch.features, position))
            end += 2 * (feature != at(scratch.features, position))
        set_at(scratch.ends, candidate, end)


def _estimate(model: _Model, scratch: _Scratch) -> float:
    """Returns the first candidate's estimate. It leaves each one's sums in `sums`, and its estimate in `chances`."""
    common = feature_terms(model, at(scratch.features, 0))
    for index in range(1, at(scratch.ends, 0)):
        common = added(common, feature_terms(model, at(scratch.features, index)))
    for candidate in range(_CANDIDATES):
        sums = common
        for index in range(at(scratch.ends, max(candidate - 1, 0)), at(scratch.ends, candidate), 2):
            new, old = at(scratch.features, index), at(scratch.features, index + 1)
            sums = added(sums, subtracted(feature_terms(model, new), feature_terms(model, old)))
        price, left, right = sums
        set_vector(scratch.sums, 2 * candidate, left)
        set_vector(scratch.sums, 2 * candidate + 1, right)
        set_at(scratch.chances, candidate, price + dot(left, right))
    return at(scratch.chances, 0)


def _backpropagate(model: _Model, scratch: _Scratch, total: float, pull: float) -> None:
    """Adds one example's gradients. `total` is the sum of `chances`, and `pull` is the anchor's gradient."""
    common = _gradients(scratch, 0, 1 - at(scratch.chances, 0) / total + pull)
    for candidate in range(1, _CANDIDATES):
        chance = at(scratch.chances, candidate) / total
        own, opposite = _gradients(scratch, candidate, -chance), _gradients(scratch, candidate, chance)
        common = added(common, own)
        for index in range(at(scratch.ends, candidate - 1), at(scratch.ends, candidate), 2):
            _add_to_feature(model, at(scratch.features, index), own)
            _add_to_feature(model, at(scratch.features, index + 1), opposite)
    for index in range(at(scratch.ends, 0)):
        _add_to_feature(model, at(scratch.features, index), common)


def _gradients(scratch: _Scratch, candidate: int, gradient: float) -> Terms:
    """Returns the gradients of a feature's price and two vectors, given that of a candidate's estimate.

    The estimate holds the dot product of two sums, so each vector's gradient is a multiple of the other sum.
    """
    left, right = vector_at(scratch.sums, 2 * candidate), vector_at(scratch.sums, 2 * candidate + 1)
    return gradient, times(right, gradient), times(left, gradient)


def _add_to_feature(model: _Model, feature: int, gradients: Terms) -> None:
    set_at(model.price_gradients, feature, at(model.price_gradients, feature) + gradients[0])
    set_vector(model.vector_gradients, 2 * feature, plus(vector_at(model.vector_gradients, 2 * feature), gradients[1]))
    set_vector(
        model.vector_gradients, 2 * feature + 1, plus(vector_at(model.vector_gradients, 2 * feature + 1), gradients[2])
    )
