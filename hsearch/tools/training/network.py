"""The network of a learned guide, and its kernels.

Each position in a state, with the value that it holds, is a feature. A feature has a scalar weight, its price, and two
vectors. The estimate is the sum of the prices plus the dot product of the two sums of vectors, so it can learn how any
two pieces hinder each other. A move changes few features, and the heuristic's memo keeps the three sums.

Kernels work in integers, so a sum that was updated move by move is exactly the sum from scratch.
"""

from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, item, lowest_bit
from hsearch.jit.vectors import dot, minus, plus, vector_at
from hsearch.model.domain import Domain, Renaming
from hsearch.model.estimator import Estimator
from hsearch.model.packing import Key, State
from hsearch.model.rules import data_of, rules_of
from hsearch.model.types import DomainData, KernelState, Move

SCALE = 100  # estimates are in hundredths

_MOST_SUM = 32_000  # the most that one element of a sum of vectors may reach, since it has 16 bits
_CACHE_LINE = 64

Terms = tuple[float, Any, Any]  # a price and two vectors of `hsearch.jit.vectors`: one feature's, or their sums


class Tables(NamedTuple):
    """A network in integers, for kernels. The estimate is `gain * (sum of prices + offset + dot product)`."""

    rules_data: DomainData
    prices: NDArray[np.int64]
    vectors: NDArray[np.int16]
    offset: int
    gain: float


@attrs.frozen(eq=False)
class Network:
    """A network's weights as floats, in which form they are trained and stored."""

    prices: NDArray[np.float32]  # by position and value
    vectors: NDArray[np.float32]  # by position, value, which of the two vectors, and element
    unit: float  # the cost that 1 stands for: about that of a move

    def renamed(self, renaming: Renaming) -> "Network":
        """Returns the network whose estimate of a state is this one's estimate of that state renamed."""
        features = np.ix_(*renaming)
        return Network(self.prices[features], self.vectors[features], self.unit)

    def tables(self, domain: Domain, goal: State | None) -> Tables:
        """Returns the weights as integers, as finely as no sum can overflow, and with an estimate of 0 at `goal`."""
        widest = float(np.abs(self.vectors).max(axis=1).sum(axis=0).max())
        fineness = (_MOST_SUM - len(self.prices) / 2) / max(widest, 1.0)
        vectors = aligned(np.rint(self.vectors * np.float32(fineness)).astype(np.int16))
        prices, offset = np.rint(self.prices.astype(np.float64) * fineness**2).astype(np.int64), 0
        if goal is not None:
            features = range(len(goal)), goal
            left, right = vectors[features].sum(axis=0, dtype=np.int64)
            offset = -int(prices[features].sum() + left @ right)
        return Tables(data_of(domain), prices, vectors, offset, SCALE * self.unit / fineness**2)


def estimator(domain: Domain) -> Estimator:
    """Returns the kernels that evaluate any network on this domain. Their data is a `Tables`."""
    rules, (get, _) = rules_of(domain), domain.packing.accessors()
    positions, values = domain.packing.length, domain.packing.values

    def start(tables: Tables, state: KernelState) -> Terms:
        key = rules.pack(tables.rules_data, state)
        sums = feature_terms(tables, get(key, 0))
        for position in range(1, positions):
            sums = added(sums, feature_terms(tables, position * values + get(key, position)))
        return sums

    def replace(tables: Tables, sums: Terms, position: int, old: int, new: int) -> Terms:
        gained = added(sums, feature_terms(tables, position * values + new))
        return subtracted(gained, feature_terms(tables, position * values + old))

    swapped = domain.swapped_places()
    return Estimator(start, _any_step(domain, replace) if swapped is None else _swap(domain, swapped, replace), _value)


def _any_step(domain: Domain, replace: Kernel) -> Kernel:
    """Returns the incremental update for any domain: it compares the packed states to find what changed."""
    rules, packing = rules_of(domain), domain.packing
    bits, per_word, words, mask = packing.bits, packing.per_word, packing.words, (1 << packing.bits) - 1

    def step(tables: Tables, sums: Terms, state: KernelState, move: Move, child: KernelState) -> Terms:
        before: Key = rules.pack(tables.rules_data, state)
        after: Key = rules.pack(tables.rules_data, child)
        for word in range(words):
            old, new = item(before, word), item(after, word)
            changed = old ^ new
            while changed:
                field = lowest_bit(changed) // bits
                shift = field * bits
                sums = replace(tables, sums, word * per_word + field, old >> shift & mask, new >> shift & mask)
                changed &= ~(mask << shift)
        return sums

    return step


def _swap(domain: Domain, swapped: Kernel, replace: Kernel) -> Kernel:
    """Returns the faster update for a domain in which every move swaps the values at two positions."""
    rules, (get, _) = rules_of(domain), domain.packing.accessors()

    def step(tables: Tables, sums: Terms, state: KernelState, move: Move, child: KernelState) -> Terms:
        key, (here, there) = rules.pack(tables.rules_data, state), swapped(state, child)
        one, other = get(key, here), get(key, there)
        return replace(tables, replace(tables, sums, here, one, other), there, other, one)

    return step


def _value(tables: Tables, sums: Terms) -> int:
    return int(max(sums[0] + tables.offset + dot(sums[1], sums[2]), 0) * tables.gain)


def feature_terms(tables: Any, index: int) -> Terms:
    """Returns one feature's price and two vectors, from anything that has `prices` and `vectors`."""
    return at(tables.prices, index), vector_at(tables.vectors, 2 * index), vector_at(tables.vectors, 2 * index + 1)


def added(sums: Terms, terms: Terms) -> Terms:
    return sums[0] + terms[0], plus(sums[1], terms[1]), plus(sums[2], terms[2])


def subtracted(sums: Terms, terms: Terms) -> Terms:
    return sums[0] - terms[0], minus(sums[1], terms[1]), minus(sums[2], terms[2])


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """Returns a copy that starts on a cache line, so that no vector straddles more lines than it must."""
    memory = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE
    copy = memory[first : first + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy
