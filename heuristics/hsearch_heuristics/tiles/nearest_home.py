"""What `md`, `misplaced` and `spread` become in a variant, where a tile may have several homes."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Estimator, Heuristic
from hsearch.jit.intrinsics import at, item, split
from hsearch.model.types import Cost, State
from hsearch_domains.tiles.variants import Variant
from hsearch_domains.tiles.variants.kernels import VariantState, strides

_Prices = NDArray[np.int64 | np.float64]  # by label and cell

_SHIFT = 24  # in the multi-tile metric, a price holds the vertical part above so many bits for the horizontal one


class ForVariant(Heuristic):
    """The base of the heuristics whose claims hold for every variant that they take."""

    domain = Variant
    voided_by = Change.SHORTCUT
    needs_goal_state = False

    def _changes_in(self, domain: Any) -> Change:
        return Change.NONE if type(domain) is Variant else Change.ANY


@attrs.frozen
class NearestHome(ForVariant):
    """A sum of prices, in which each tile takes the cheapest of the cells where it may end.

    A multi-tile move shifts up to a whole line by one cell. So there the steps along each axis are added up apart, and
    divided by the most that one move makes. A sum that does not part by axis is divided as a whole.
    """

    part: Any  # the `TileSum` that gives the prices
    is_consistent: bool
    parts_by_axis: bool

    def __str__(self) -> str:
        return str(self.part)

    @property
    def consistent(self) -> bool:
        return self.is_consistent

    @property
    def scale(self) -> int:
        return self.part.scale

    def data(self, domain: Variant, target: State) -> _Prices:
        prices = np.zeros((domain.packing.values, len(target)), np.int64)
        for label, *offsets in domain.offsets(target, lambda _: slice(None)):
            down, across = np.array(offsets, np.int64)
            if domain.reach > 1 and self.parts_by_axis:
                prices[label] = down.min(axis=0) << _SHIFT | across.min(axis=0)
            else:
                prices[label] = self.part.price(down, across).min(axis=0)
        return prices * np.array(domain.weights, np.float64)[:, None] if self._weighs(domain) else prices

    def estimator(self, domain: Variant) -> Estimator[_Prices, VariantState, Cost]:
        (get, _), cells, reach, steps = (
            domain.packing.accessors(),
            domain.size.cells,
            domain.reach,
            strides(domain.size),
        )
        most_down, most_across = (side - 1 if self.parts_by_axis else reach for side in domain.size)

        def start(prices: _Prices, state: VariantState) -> Cost:
            total = 0
            for cell in range(cells):
                total += at(prices, get(state[0], cell) * cells + cell)
            return total

        def step(prices: _Prices, total: Cost, state: VariantState, move: int, child: VariantState) -> Cost:
            way, further = split(move, reach)
            cell, stride = item(state[1], way >> 2), item(steps, way & 3)
            for _ in range(further + 1):
                entry = get(child[0], cell) * cells + cell
                total += at(prices, entry) - at(prices, entry + stride)
                cell += stride
            return total

        def in_moves(prices: _Prices, total: Any) -> int:
            down, across = total >> _SHIFT, total & (1 << _SHIFT) - 1
            return (down + most_down - 1) // most_down + (across + most_across - 1) // most_across

        if reach > 1:
            return Estimator(start, step, in_moves)
        if domain.cost in ("inverse", "sqrt"):  # a sum of fractions would drift if it were kept up move by move
            return Estimator(start, integer_valued=not self._weighs(domain))
        return Estimator(start, step, integer_valued=not self._weighs(domain))

    def _weighs(self, domain: Variant) -> bool:
        return self.part.weighs and not domain.unit_costs
