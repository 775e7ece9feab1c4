"""Names a pattern's table after all that it depends on, and loads or builds it."""

import math
import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import InputError
from hsearch.jit import Kernel, cache
from hsearch.jit.fingerprints import Behaviour
from hsearch.jit.modes import Mode, interpreting_if, running
from hsearch.model.guarantees import backward_domain
from hsearch.model.packing import Key, State
from hsearch.model.rules import data_of, rules_of
from hsearch.support.sizes import show_bytes
from hsearch_heuristics.generic.patterns import building, hashed
from hsearch_heuristics.generic.patterns.building import Inputs, Moves
from hsearch_heuristics.generic.patterns.projections import Labels, Projection
from hsearch_heuristics.generic.patterns.ranks import Ranking
from hsearch_heuristics.generic.patterns.testing import Sample, tested

VERSION = 2
_MOST_ENTRIES = 1 << 40
_QUICKER_THAN_COMPILING = 2000  # moves
_FINE_BITS = 20  # of the dearest move's cost, where costs are not whole


class Lookup(NamedTuple):
    """The distances are in one of the two arrays, and the other is empty."""

    ranking: Any
    narrow: NDArray[np.uint8]
    wide: NDArray[np.uint32]
    unit: float
    farthest: int  # which stands for a state that has no entry, and so no way to the goal


class Task(NamedTuple):
    """All that a table depends on. Nothing in it tells apart two goals that look alike."""

    moves: Moves
    inputs: Inputs
    goal: Key
    size: int
    tidy: Kernel | None  # for a hashed table
    labels: Labels | None


def ranking_of(projection: Projection, whole_states: bool) -> Ranking:
    if projection.dense:
        return projection.ranking(whole_states)
    return hashed.ranking(projection.abstracting(whole_states), projection.abstract.packing.words)


class Table:
    def __init__(self, projection: Projection, target: State) -> None:
        size, domain = projection.size(target), projection.domain
        if size > _MOST_ENTRIES:
            raise InputError(f"a pattern's table would take over {show_bytes(_MOST_ENTRIES)}; name fewer pieces")
        ways_back = backward_domain(domain), backward_domain(projection.abstract)
        backward = all(way is not None for way in ways_back)
        if not backward and not projection.dense:
            raise InputError(f"a hashed pattern needs the moves of {domain} to have a reverse, or reversed_domain")
        domain, abstract = ways_back if backward else (domain, projection.abstract)
        sample, shares = tested(projection, domain, abstract, target), projection.paying is not None
        moves = Moves(
            rules_of(projection.abstract),
            len(abstract.move_names),
            ranking_of(projection, False),
            projection.sharing() if shares else None,
            projection.parts,
            backward,
        )
        inputs = Inputs(
            data_of(abstract),
            projection.ranking_data(target) if projection.dense else (),
            projection.sharing_data(sample.first_changed) if shares else (),
            1.0 if moves.rules.unit_costs and moves.parts == 1 else _scale(sample, moves.parts),
        )
        hashing = (None, None) if projection.dense else (projection.abstracting(False), projection.labels(target))
        self._task = Task(moves, inputs, projection.abstract_key(target), size, *hashing)
        self._stride = 1 if building.starts_narrow(moves) else max(1, int(sample.usual * inputs.scale / moves.parts))
        seen = Behaviour(VERSION, self._task, building.compose(moves))  # rules count as far as a kernel names them
        label = re.sub(r"\W", "", getattr(domain, "name", type(domain).__name__))
        self.name, self._storable = f"pattern-{label}-{seen.digest}", not seen.unseen
        listed = 0 if projection.dense else hashed.bytes_per_state(len(self._task.goal))
        self.bytes = size * (listed + (1 if building.starts_narrow(moves) else 4))

    def is_cached(self) -> bool:
        return cache.holds("tables", self.name)

    def load(self) -> Lookup:
        task, build = self._task, _Build(self.name, partial(_build, self._task, self._stride))
        if self._storable:
            narrow, wide, farthest, *listing = cache.table(self.name, build, self.bytes, self.bytes + task.size)
        else:
            with running(Mode.COMPILED):
                narrow, wide, farthest, *listing = build()
        ranking = task.inputs.ranking if task.labels is None else hashed.Listing(task.labels, *listing)
        return Lookup(ranking, narrow, wide, 1 / task.inputs.scale, int(farthest[0]))


class _Build:
    """The name tells all, so the cache is kept from looking at what makes no difference."""

    __slots__ = ("_run", "name")

    def __init__(self, name: str, run: Any) -> None:
        self.name, self._run = name, run

    def __call__(self) -> Any:
        return self._run()

    def __reduce__(self) -> Any:
        return str, (self.name,)


def _scale(sample: Sample, parts: int) -> float:
    """A power of two, so that sums of entries are exact."""
    if sample.whole and parts == 1 and sample.dearest <= 1 << _FINE_BITS:
        return 1.0
    return math.ldexp(1, min(_FINE_BITS - math.frexp(sample.dearest)[1], 1000))


def _build(task: Task, stride: int) -> list[NDArray[Any]]:
    moves, inputs, size, listed = task.moves, task.inputs, task.size, list[Any]()
    if task.tidy and task.labels is not None:
        listing = hashed.list_states(moves.rules, inputs.rules, moves.branching, task.tidy, task.labels, task.goal)
        inputs, size, listed = inputs._replace(ranking=listing), len(listing.keys), list(listing[1:])
    with interpreting_if(size * moves.branching <= _QUICKER_THAN_COMPILING):
        table = building.build(moves, inputs, size, task.goal, stride)
    narrow, wide = (table if table.dtype == kind else np.empty(0, kind) for kind in (np.uint8, np.uint32))
    return [narrow, wide, table.max(keepdims=True), *listed]
