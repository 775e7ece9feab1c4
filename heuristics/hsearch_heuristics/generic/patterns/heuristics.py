"""The `pattern` and `disjoint` plugins."""

import re
from collections.abc import Iterable
from typing import Any

import attrs

from hsearch import ByValues, Domain, Estimator, Heuristic, InputError
from hsearch.jit import intrinsics
from hsearch.jit.intrinsics import at
from hsearch.jit.memo import remembered
from hsearch.model.heuristic import Sum
from hsearch.model.packing import State
from hsearch.model.rules import data_of, rules_of
from hsearch.support.errors import quote
from hsearch.support.stopwatch import setting_up
from hsearch_heuristics.generic.patterns.projections import Projection, projection_of
from hsearch_heuristics.generic.patterns.tables import Lookup, Table, ranking_of


def _spelled(pieces: Any) -> str:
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

    pieces: their numbers, such as "1 2 3 4". The table is built once, with the domain's own rules.
    """

    name = "pattern"
    holds_backward = True
    pieces: str = attrs.field(converter=_spelled)
    _paying: tuple[int, ...] | None = attrs.field(default=None, repr=False, kw_only=True)  # within `disjoint`
    _trusted: bool = attrs.field(default=True, repr=False, kw_only=True)

    @property
    def numbers(self) -> list[int]:
        return [int(word) for word in self.pieces.split()]

    @property
    def consistent(self) -> bool:
        return self._trusted

    def resolve(self, domain: Domain) -> "Pattern":
        rules_of(domain)  # a domain may have no kernels
        if not self._projection(domain).has_goal_test and domain.has_goal_test:
            raise InputError(f"the heuristic {self} needs one goal state, but the goal of {domain} is a test")
        return attrs.evolve(self, trusted=domain.states_abstraction or _is_proved(domain))

    def unbuilt_bytes(self, domain: Domain, target: State) -> int:
        table = _table(self, domain, target)
        return 0 if table.is_cached() else table.bytes

    def data(self, domain: Domain, target: State) -> tuple[Any, Lookup]:
        return data_of(domain), _table(self, domain, target).load()

    def estimator(self, domain: Domain) -> Estimator:
        projection, rules = self._projection(domain), rules_of(domain)
        ranking = ranking_of(projection, True)
        integer_valued = rules_of(projection.abstract).unit_costs and projection.parts == 1

        def start(data: Any, state: Any) -> int:
            index = ranking.rank(data[1].ranking, rules.pack(data[0], state))
            return index if 0 <= index < len(data[1].narrow) + len(data[1].wide) else -1

        def entry(data: Any, index: int) -> int:
            if index < 0:
                return data[1].farthest
            return at(data[1].narrow, index) if len(data[1].narrow) else at(data[1].wide, index)

        def in_units(data: Any, index: int) -> float:
            return entry(data, index) * data[1].unit

        def prefetch(data: Any, index: int) -> None:
            if len(data[1].narrow):
                intrinsics.prefetch(data[1].narrow, index)
            else:
                intrinsics.prefetch(data[1].wide, index)

        return Estimator(
            start, value=entry if integer_valued else in_units, prefetch=prefetch, integer_valued=integer_valued
        )

    def _projection(self, domain: Domain) -> Projection:
        return projection_of(domain, self.numbers, self._paying)


def _is_proved(domain: Domain) -> bool:
    from hsearch_heuristics.generic.patterns.shuffles import only_shuffles  # the interpreter is slow to import

    return isinstance(domain.abstraction(), ByValues) and only_shuffles(domain)


@remembered
def _table(pattern: Pattern, domain: Domain, target: State) -> Table:
    with setting_up():
        return Table(pattern._projection(domain), target)


@attrs.frozen(init=False)
class Disjoint(Heuristic):
    """The sum of patterns that share out the cost of each move, so that it never overestimates.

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
        terms, taken = [], set[int]()
        for pattern in self.patterns:
            terms.append(attrs.evolve(pattern, paying=tuple(sorted({*pattern.numbers} - taken))))
            taken.update(pattern.numbers)
        return Sum(*terms)
