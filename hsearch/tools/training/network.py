"""The network of a learned guide, and its kernels.

Each place of a state, with the value that it holds, is a feature. A feature has a price and two vectors, and the
estimate is the sum of the prices plus the dot product of the two sums of vectors. So it can learn how any two pieces
hinder each other. A move changes few features, and the memo keeps the three sums.

Kernels work in whole numbers, so a sum that was updated move by move is exactly the sum afresh.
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

SCALE = 100  # estimates are in hundredths

_MOST_SUM = 32_000  # of a lane, which is 16 bits
_CACHE_LINE = 64


class Tables(NamedTuple):
    """A network as kernels get it. The estimate is `gain` times the sum of the prices, `offset` and the product."""

    rules_data: Any
    prices: NDArray[np.int64]
    vectors: NDArray[np.int16]
    offset: int
    gain: float


@attrs.frozen(eq=False)
class Network:
    prices: NDArray[np.float32]  # by place and value
    vectors: NDArray[np.float32]  # by place, value, side and lane
    unit: float  # the cost that 1 stands for: about that of a move

    def renamed(self, renaming: Renaming) -> "Network":
        """The network that gives for a state what this one gives for that state renamed."""
        features = np.ix_(*renaming)
        return Network(self.prices[features], self.vectors[features], self.unit)

    def tables(self, domain: Domain, goal: State | None) -> Tables:
        """The estimate is 0 at `goal`. The numbers are as fine as they can be if no state is to overflow a sum."""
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
    rules, (get, _) = rules_of(domain), domain.packing.accessors()
    places, values = domain.packing.length, domain.packing.values

    def start(tables: Tables, state: Any) -> Any:
        key = rules.pack(tables.rules_data, state)
        sums = feature_terms(tables, get(key, 0))
        for place in range(1, places):
            sums = added(sums, feature_terms(tables, place * values + get(key, place)))
        return sums

    def replace(tables: Tables, sums: Any, place: int, old: int, new: int) -> Any:
        gained = added(sums, feature_terms(tables, place * values + new))
        return subtracted(gained, feature_terms(tables, place * values + old))

    swapped = domain.swapped_places()
    return Estimator(start, _any_step(domain, replace) if swapped is None else _swap(domain, swapped, replace), _value)


def _any_step(domain: Domain, replace: Kernel) -> Kernel:
    rules, packing = rules_of(domain), domain.packing
    bits, per_word, words, mask = packing.bits, packing.per_word, packing.words, (1 << packing.bits) - 1

    def step(tables: Tables, sums: Any, state: Any, move: int, child: Any) -> Any:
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
    rules, (get, _) = rules_of(domain), domain.packing.accessors()

    def step(tables: Tables, sums: Any, state: Any, move: int, child: Any) -> Any:
        key, (here, there) = rules.pack(tables.rules_data, state), swapped(state, child)
        one, other = get(key, here), get(key, there)
        return replace(tables, replace(tables, sums, here, one, other), there, other, one)

    return step


def _value(tables: Tables, sums: Any) -> int:
    return int(max(sums[0] + tables.offset + dot(sums[1], sums[2]), 0) * tables.gain)


def feature_terms(tables: Any, index: int) -> Any:
    """A price and two vectors, from anything that has `prices` and `vectors`."""
    return at(tables.prices, index), vector_at(tables.vectors, 2 * index), vector_at(tables.vectors, 2 * index + 1)


def added(sums: Any, terms: Any) -> Any:
    return sums[0] + terms[0], plus(sums[1], terms[1]), plus(sums[2], terms[2])


def subtracted(sums: Any, terms: Any) -> Any:
    return sums[0] - terms[0], minus(sums[1], terms[1]), minus(sums[2], terms[2])


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A copy in which no vector straddles more cache lines than it must."""
    memory = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE
    copy = memory[first : first + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy
