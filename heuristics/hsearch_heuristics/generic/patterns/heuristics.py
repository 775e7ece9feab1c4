"""The `pattern` and `disjoint` heuristics."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from hsearch import ByValues, Domain, Estimator, Heuristic, InputError
from hsearch.jit import intrinsics
from hsearch.jit.intrinsics import at
from hsearch.jit.memo import remembered
from hsearch.model.heuristic import Sum
from hsearch.model.rules import data_of, rules_of
from hsearch.model.types import DomainData, KernelState, State
from hsearch.support.errors import quote
from hsearch.support.stopwatch import setting_up
from hsearch_heuristics.generic.patterns.projections import Projection, projection_of
from hsearch_heuristics.generic.patterns.tables import Lookup, Table, ranking_of


class PatternData(NamedTuple):
    """What the kernels of `pattern` get at run time."""

    domain: DomainData  # for `Rules.pack`
    table: Lookup


def _normalised(pieces: object) -> str:
    """The pieces' numbers, given as text or as an iterable, as text with one space between them."""
    text = " ".join(map(str, pieces)) if isinstance(pieces, Iterable) and not isinstance(pieces, str) else str(pieces)
    words = text.replace(",", " ").split()
    if not words or not all(re.fullmatch("[0-9]{1,9}", word) for word in words):
        raise InputError(f'a pattern is the numbers of its pieces, as in "1 2 3", not {quote(pieces)}')
    if len(set(map(int, words))) < len(words):
        raise InputError(f"the pattern {quote(text)} names a piece twice")
    return " ".join(str(int(word)) for word in words)


@attrs.frozen
class Pattern(Heuristic):
    """A pattern database: the least cost of bringing some pieces home, when the others cannot be told apart.

    It is admissible and consistent if the domain states its abstraction, or if its moves only permute the positions of
    a state. Otherwise it claims neither. The table is built once, with the domain's own rules.

    pieces: the numbers of the pieces to keep, such as "1 2 3 4".
    """

    name = "pattern"
    holds_backward = True
    pieces: str = attrs.field(converter=_normalised)
    _paying: tuple[int, ...] | None = attrs.field(default=None, repr=False, kw_only=True)  # set by `disjoint`
    _trusted: bool = attrs.field(default=True, repr=False, kw_only=True)

    @property
    def numbers(self) -> list[int]:
        return [int(word) for word in self.pieces.split()]

    @property
    def consistent(self) -> bool:
        return self._trusted

    def resolve(self, domain: Domain) -> "Pattern":
        rules_of(domain)  # raises InputError if the domain has no kernels
        if not self._projection(domain).has_goal_test and domain.has_goal_test:
            raise InputError(f"the heuristic {self} needs one goal state, but the goal of {domain} is a test")
        return attrs.evolve(self, trusted=domain.states_abstraction or _is_proved(domain))

    def unbuilt_bytes(self, domain: Domain, target: State) -> int:
        table = _table(self, domain, target)
        return 0 if table.is_cached() else table.bytes

    def data(self, domain: Domain, target: State) -> PatternData:
        return PatternData(data_of(domain), _table(self, domain, target).load())

    def estimator(self, domain: Domain) -> Estimator[PatternData, KernelState, int]:
        """The memo is the index of the state's entry, or -1 if it has none."""
        projection, rules = self._projection(domain), rules_of(domain)
        ranking = ranking_of(projection, concrete=True)
        integer_valued = rules_of(projection.abstract).unit_costs and projection.parts == 1

        def start(data: PatternData, state: KernelState) -> int:
            index = ranking.rank(data.table.ranking, rules.pack(data.domain, state))
            return index if 0 <= index < len(data.table.narrow) + len(data.table.wide) else -1

        def entry(data: PatternData, index: int) -> int:
            if index < 0:
                return data.table.farthest
            return at(data.table.narrow, index) if len(data.table.narrow) else at(data.table.wide, index)

        def in_units(data: PatternData, index: int) -> float:
            return entry(data, index) * data.table.unit

        def prefetch(data: PatternData, index: int) -> None:
            if len(data.table.narrow):
                intrinsics.prefetch(data.table.narrow, index)
            else:
                intrinsics.prefetch(data.table.wide, index)

        return Estimator(
            start, value=entry if integer_valued else in_units, prefetch=prefetch, integer_valued=integer_valued
        )

    def _projection(self, domain: Domain) -> Projection:
        return projection_of(domain, self.numbers, self._paying)


def _is_proved(domain: Domain) -> bool:
    """Whether patterns are provably sound for a domain that does not state its abstraction."""
    from hsearch_heuristics.generic.patterns.shuffles import only_shuffles  # the interpreter is slow to import

    return isinstance(domain.abstraction(), ByValues) and only_shuffles(domain)


@remembered
def _table(pattern: Pattern, domain: Domain, target: State) -> Table:
    with setting_up():
        return Table(pattern._projection(domain), target)


@attrs.frozen(init=False)
class Disjoint(Heuristic):
    """An additive pattern database: the sum of patterns that share out the cost of each move.

    No cost is counted twice, so the sum is admissible and consistent if each pattern is.

    patterns: any number, as in disjoint(pattern("1 2 3"), pattern("4 5 6")). A piece in several counts in the first.
    """

    name = "disjoint"
    holds_backward = True
    takes_any_number = True
    patterns: tuple[Pattern, ...]

    def __init__(self, *patterns: Pattern) -> None:
        if not patterns or not all(type(pattern) is Pattern for pattern in patterns):
            raise InputError('disjoint takes patterns, as in disjoint(pattern("1 2 3"), pattern("4 5 6"))')
        self.__attrs_init__(patterns)

    def __str__(self) -> str:
        return f"disjoint({', '.join(map(str, self.patterns))})"

    @property
    def consistent(self) -> bool:
        return all(pattern.consistent for pattern in self.patterns)

    def resolve(self, domain: Domain) -> Heuristic:
        return type(self)(*(pattern.resolve(domain) for pattern in self.patterns))

    def unbuilt_bytes(self, domain: Domain, target: State) -> int:
        return self._sum().unbuilt_bytes(domain, target)

    def data(self, domain: Domain, target: State) -> Any:
        return self._sum().data(domain, target)

    def estimator(self, domain: Domain) -> Estimator:
        return self._sum().estimator(domain)

    def _sum(self) -> Heuristic:
        """The patterns added up, each paying only for the pieces that no earlier one has."""
        terms, taken = [], set[int]()
        for pattern in self.patterns:
            terms.append(attrs.evolve(pattern, paying=tuple(sorted({*pattern.numbers} - taken))))
            taken.update(pattern.numbers)
        return Sum(*terms)
