"""The `stm` heuristic, which lets a heuristic for the plain puzzle guide a search in the multi-tile metric."""

from typing import Any

import attrs

from hsearch import Estimator, Heuristic, InputError
from hsearch.config import expressions
from hsearch.jit.intrinsics import split
from hsearch.model.batched import is_batched
from hsearch.model.heuristic import terms_of
from hsearch.model.rules import rules_of
from hsearch.model.types import State
from hsearch_domains.tiles.variants import Variant
from hsearch_domains.tiles.variants.kernels import VariantState


def _as_heuristic(expression: object) -> Heuristic:
    return expressions.parse("heuristic", expression)


@attrs.frozen
class SingleTileMetric(Heuristic):
    """A board's estimate in the single-tile metric, to guide a search for tiles(metric="multi").

    It counts every tile that slides, so it is neither admissible nor consistent there.

    heuristic: any for the plain puzzle, as in stm(md + lc).
    """

    name = "stm"
    heuristic: Heuristic = attrs.field(converter=_as_heuristic)

    def __str__(self) -> str:
        return f"stm({self.heuristic})"

    @property
    def scale(self) -> int:
        return self.heuristic.scale

    @property
    def has_scratch_data(self) -> bool:  # type: ignore[override]
        return any(term.has_scratch_data for term in terms_of(self.heuristic))

    def resolve(self, domain: Any) -> Heuristic:
        if not (isinstance(domain, Variant) and domain.has_plain_boards):
            raise InputError(f'{self} is for tiles(metric="multi") with ordinary boards, not for {domain}')
        if is_batched(self.heuristic):
            raise InputError(f"{self.heuristic} is a batch heuristic, so give it without stm")
        return attrs.evolve(self, heuristic=self.heuristic.resolve(domain.plain))

    def check_goal(self, domain: Variant, goal: State) -> None:
        for term in terms_of(self.heuristic):
            term.check_goal(domain.plain, goal)

    def unbuilt_bytes(self, domain: Variant, target: State) -> int:
        return self.heuristic.unbuilt_bytes(domain.plain, target)

    def data(self, domain: Variant, target: State) -> Any:
        return self.heuristic.data(domain.plain, target)

    def estimator(self, domain: Variant) -> Estimator:
        return over_single_moves(self.heuristic.estimator(domain.plain), domain)


def over_single_moves(part: Estimator, domain: Variant) -> Estimator:
    """An estimator for the plain puzzle, made to follow a multi-tile move one tile at a time."""
    single, reach = rules_of(domain.plain), domain.reach

    def start(data: Any, state: VariantState) -> Any:
        return part.start(data, (state[0], state[1][0]))

    def step(data: Any, memo: Any, state: VariantState, move: int, child: VariantState) -> Any:
        (direction, further), before = split(move, reach), (state[0], state[1][0])
        for _ in range(further + 1):
            after = single.apply((), before, direction)
            memo, before = part.step(data, memo, before, direction, after), after
        return memo

    def value(data: Any, memo: Any) -> Any:
        return part.value(data, memo)

    def prefetch(data: Any, memo: Any) -> None:
        part.prefetch(data, memo)

    return Estimator(start, step, value, prefetch, part.integer_valued)
