"""Names a pattern's table by a digest of all that it depends on, and loads it from the cache or builds it."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import InputError
from hsearch.jit import Kernel, cache
from hsearch.jit.fingerprints import Behaviour
from hsearch.jit.modes import Mode, interpreting_if, running
from hsearch.model.guarantees import backward_domain
from hsearch.model.rules import data_of, rules_of
from hsearch.model.types import Key, State
from hsearch.support.sizes import show_bytes
from hsearch_heuristics.generic.patterns import building, hashed
from hsearch_heuristics.generic.patterns.building import AbstractSpace, Inputs
from hsearch_heuristics.generic.patterns.projections import Labels, Projection, RankingData
from hsearch_heuristics.generic.patterns.ranks import Ranking
from hsearch_heuristics.generic.patterns.testing import MoveStatistics, check_abstraction

VERSION = 2
_MAX_ENTRIES = 1 << 40
_MAX_INTERPRETED_MOVES = 2000  # a build that tries no more is interpreted, which is quicker than compiling
_FINE_BITS = 20  # the precision of the highest move cost, where costs are not integers

_Arrays = list[NDArray[Any]]  # as stored: narrow, wide, farthest, and for a hashed table its keys and slots


class Lookup(NamedTuple):
    """A loaded table, as kernels read it. The distances are in `narrow` or in `wide`, and the other is empty."""

    ranking: RankingData
    narrow: NDArray[np.uint8]
    wide: NDArray[np.uint32]
    unit: float  # the cost that an entry of 1 stands for
    farthest: int  # the estimate for a state that has no entry, and so no path to the goal


class TableSpec(NamedTuple):
    """All that a table's contents depend on. Two goals with the same abstraction get the same one."""

    moves: AbstractSpace
    inputs: Inputs
    goal: Key
    size: int
    tidy: Kernel | None  # for a hashed table: relabels the result of a move; see `Projection.abstracting`
    labels: Labels | None  # for a hashed table: that kernel's data


def ranking_of(projection: Projection, concrete: bool) -> Ranking:
    """The projection's dense or hashed ranking, for concrete states if `concrete` and otherwise abstract ones."""
    if projection.dense:
        return projection.ranking(concrete)
    return hashed.ranking(projection.abstracting(concrete), projection.abstract.packing.words)


class Table:
    """One pattern's table for one target, which need not have been built yet.

    Making it tests the abstraction, and works out the table's `name` and its size in `bytes`. `load` gives the entries.
    """

    def __init__(self, projection: Projection, target: State) -> None:
        size, domain = projection.size(target), projection.domain
        if size > _MAX_ENTRIES:
            raise InputError(f"a pattern's table would take over {show_bytes(_MAX_ENTRIES)}; name fewer pieces")
        backward_domains = backward_domain(domain), backward_domain(projection.abstract)
        backward = all(way is not None for way in backward_domains)
        if not backward and not projection.dense:
            raise InputError(f"a hashed pattern needs the moves of {domain} to have a reverse, or reversed_domain")
        domain, abstract = backward_domains if backward else (domain, projection.abstract)
        statistics, shares = check_abstraction(projection, domain, abstract, target), projection.paying is not None
        moves = AbstractSpace(
            rules_of(projection.abstract),
            len(abstract.move_names),
            ranking_of(projection, concrete=False),
            projection.sharing() if shares else None,
            projection.parts,
            backward,
        )
        inputs = Inputs(
            data_of(abstract),
            projection.ranking_data(target) if projection.dense else (),
            projection.sharing_data(statistics.first_changed) if shares else (),
            1.0 if moves.rules.unit_costs and moves.parts == 1 else _scale(statistics, moves.parts),
        )
        hashing = (None, None) if projection.dense else (projection.abstracting(False), projection.labels(target))
        self._spec = TableSpec(moves, inputs, projection.abstract_key(target), size, *hashing)
        self._stride = (
            1 if building.starts_narrow(moves) else max(1, int(statistics.mean_cost * inputs.scale / moves.parts))
        )
        # The kernels are included since a digest covers only the members of the rules that some kernel uses.
        fingerprint = Behaviour(VERSION, self._spec, building.compose(moves))
        label = re.sub(r"\W", "", getattr(domain, "name", type(domain).__name__))
        self.name, self._storable = f"pattern-{label}-{fingerprint.digest}", not fingerprint.unseen
        listed = 0 if projection.dense else hashed.bytes_per_state(len(self._spec.goal))
        self.bytes = size * (listed + (1 if building.starts_narrow(moves) else 4))

    def is_cached(self) -> bool:
        return cache.holds("tables", self.name)

    def load(self) -> Lookup:
        spec, build = self._spec, _Build(self.name, partial(_build, self._spec, self._stride))
        if self._storable:
            narrow, wide, farthest, *listing = cache.table(self.name, build, self.bytes, self.bytes + spec.size)
        else:
            with running(Mode.COMPILED):
                narrow, wide, farthest, *listing = build()
        ranking = spec.inputs.ranking if spec.labels is None else hashed.Listing(spec.labels, *listing)
        return Lookup(ranking, narrow, wide, 1 / spec.inputs.scale, int(farthest[0]))


class _Build:
    """A build function that the cache sees only by its table's name.

    The name already covers all that matters. The cache's own digest of a plain function would also cover details that
    make no difference, and rebuild the table when they change.
    """

    __slots__ = ("_run", "name")

    def __init__(self, name: str, run: Callable[[], _Arrays]) -> None:
        self.name, self._run = name, run

    def __call__(self) -> _Arrays:
        return self._run()

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (self.name,)


def _scale(statistics: MoveStatistics, parts: int) -> float:
    """How many of the table's units make a cost of 1. It is a power of two, so that sums of entries are exact."""
    if statistics.integer_costs and parts == 1 and statistics.max_cost <= 1 << _FINE_BITS:
        return 1.0
    return math.ldexp(1, min(_FINE_BITS - math.frexp(statistics.max_cost)[1], 1000))


def _build(spec: TableSpec, stride: int) -> _Arrays:
    moves, inputs, size, listed = spec.moves, spec.inputs, spec.size, list[Any]()
    if spec.tidy and spec.labels is not None:
        listing = hashed.list_states(moves.rules, inputs.rules, moves.branching, spec.tidy, spec.labels, spec.goal)
        inputs, size, listed = inputs._replace(ranking=listing), len(listing.keys), list(listing[1:])
    with interpreting_if(size * moves.branching <= _MAX_INTERPRETED_MOVES):
        table = building.build(moves, inputs, size, spec.goal, stride)
    narrow, wide = (table if table.dtype == kind else np.empty(0, kind) for kind in (np.uint8, np.uint32))
    return [narrow, wide, table.max(keepdims=True), *listed]
