"""Fills a pattern's table with each abstract state's distance to the goal, on all cores.

The table is indexed by rank. There is no queue, only a flag for each entry that is open. Costs are integers in a small
unit, rounded down so that no entry overestimates. Entries are filled by two kinds of pass.

A *push* is a step of Dijkstra's algorithm, backward from the goal. It takes each open entry whose distance is within a
limit, and lowers and opens the entries of its predecessors. The limit rises by about one move's cost with each pass. An
entry that is lowered again is reopened, so the order within a pass does not matter, and threads need only an atomic
minimum. Pushing needs moves that lead to predecessors: reversible ones, or those of a `reversed_domain`.

A *pull* visits every entry that is not final, and lowers it to the least, over its successors, of the move's cost plus
the successor's distance. It needs moves that lead to successors. A domain that cannot be searched backward is built by
pulls alone, until none changes an entry, as in the Bellman-Ford algorithm.

With unit costs a pull is also the faster pass once most entries are known, since few are left to visit and each stops
at its first successor in the last layer. So the builder then changes from pushing to pulling. Both passes run on the
same moves, so that change needs reversible moves, for which predecessors and successors are the same states.
"""

import logging
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import InputError, Rules
from hsearch.jit import Bundle, Kernel, compile_kernel
from hsearch.jit.intrinsics import at, load, lower_at, prefetch, set_at, stack_array
from hsearch.model.types import DomainData, KernelState, Key
from hsearch.support.notices import bar
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available, cores
from hsearch_heuristics.generic.patterns.projections import RankingData, SharingData
from hsearch_heuristics.generic.patterns.ranks import Ranking

log = logging.getLogger("hsearch")

_BLOCK_BITS = 9  # a block of 2**9 entries has one flag that says whether any of them is open
_JOB = 1 << 22  # how many moves a thread's job tries; Ctrl-C is handled between jobs
_AHEAD = 4  # how many neighbours a pull prefetches before it reads them
_MAX_COST = float(1 << 31)  # of one move, in the table's units

_Table = NDArray[np.unsignedinteger]  # by rank: the distance, or the type's largest value where it is not yet known
_Flags = NDArray[np.uint8 | np.bool_]
_Indices = NDArray[np.int64]
_Counts = tuple[int, int]  # what a job returns: how many entries are new, and see `push` and `pull` for the second


@attrs.frozen
class AbstractSpace(Bundle):
    """The kernels that make moves between abstract states, rank those states, and price the moves."""

    rules: Rules
    branching: int  # how many moves there are
    ranking: Ranking
    share: Kernel | None  # in a sum, how many parts of a move's cost this pattern pays; None pays in full
    parts: int  # how many parts a move's cost is divided into
    backward: bool  # whether the moves lead to a state's predecessors, as reversible or reversed moves do

    @property
    def unit_costs(self) -> bool:
        return self.rules.unit_costs and self.share is None


class Inputs(NamedTuple):
    """The run-time data of an `AbstractSpace`'s kernels."""

    rules: DomainData
    ranking: RankingData
    sharing: SharingData
    scale: float  # how many of the table's units make a cost of 1


def starts_narrow(moves: AbstractSpace) -> bool:
    """Whether the table is built with one byte an entry, to be widened to four only if a distance outgrows it."""
    return moves.backward and moves.rules.unit_costs and moves.parts == 1


def build(moves: AbstractSpace, inputs: Inputs, size: int, goal: Key, stride: int) -> _Table:
    """Returns the distance to `goal` of each of the `size` ranks, as bytes if they fit.

    `stride` is a typical move's cost, by which the limit of a push rises. A state that cannot reach the goal gets the
    greatest distance of any that can.
    """
    pool = ThreadPoolExecutor(cores())
    try:
        builder = _Builder(moves, inputs, size, pool)
        builder.mark_goals(goal)
        if moves.backward:
            builder.propagate(stride)
        else:
            while builder.pull(-1):
                pass
    finally:
        pool.shutdown(cancel_futures=True)
    table = builder.table
    table += 1  # unreached entries wrap round to 0, so that `max` ignores them
    farthest = max(int(table.max()) - 1, 0)
    table -= 1
    return np.minimum(table, farthest, out=table).astype(np.uint8 if farthest < 256 else np.uint32, copy=False)


class _Builder:
    """One table while it is being filled. It divides each pass into jobs for the threads."""

    def __init__(self, moves: AbstractSpace, inputs: Inputs, size: int, pool: ThreadPoolExecutor) -> None:
        kind = np.uint8 if starts_narrow(moves) else np.uint32
        self.table: _Table = np.full(size, np.iinfo(kind).max, kind)
        self._space, self._inputs, self._pool, self._known = moves, inputs, pool, 0
        self._mark, self._push, self._pull = map(compile_kernel, compose(moves))
        self._job = max(_JOB // moves.branching, 1 << _BLOCK_BITS)

    def mark_goals(self, goal: Key) -> None:
        spans = self._spans() if self._space.rules.tests_goal else [(0, 0)]
        self._known += sum(found for found, _ in self._on_all_cores(self._mark, (goal,), spans, (0, 0)))

    def propagate(self, stride: int) -> None:
        """Fills the table outward from the goals by pushing, and finishes by pulling where that is faster."""
        is_open = np.zeros((len(self.table) >> _BLOCK_BITS) + 1 << _BLOCK_BITS, np.uint8)
        np.equal(self.table, 0, out=is_open.view(np.bool_)[: len(self.table)])
        busy: Any = is_open.view(np.bool_).reshape(-1, 1 << _BLOCK_BITS).any(axis=1)
        least, found = 0, 0
        while len(blocks := np.flatnonzero(busy)):
            # A pull needs each entry's successors, and the moves of a `reversed_domain` lead only to predecessors.
            if (
                self._space.unit_costs
                and self._space.rules.reversible
                and self._known > _JOB
                and 2 * found > len(self.table) - self._known
            ):
                while self.pull(least + 1):
                    least += 1
                return
            self._make_room(least)
            busy[:], step = False, self._job >> _BLOCK_BITS
            jobs = ((blocks[first : first + step],) for first in range(0, len(blocks), step))
            results = self._on_all_cores(self._push, (is_open, busy, least + stride - 1), jobs, (blocks[:0],))
            found, least = sum(found for found, _ in results), min(least for _, least in results)
            self._known += found

    def pull(self, distance: int) -> int:
        """Runs one pull over the table, and returns how many entries it lowered.

        It finds the entries at exactly `distance`, given that all nearer ones are known. With -1 it lowers any entry.
        """
        self._make_room(distance)
        results = self._on_all_cores(self._pull, (distance,), self._spans(), (0, 0))
        self._known += sum(found for found, _ in results)
        return sum(lowered for _, lowered in results)

    def _spans(self) -> list[tuple[int, int]]:
        size = len(self.table)
        return [(first, min(first + self._job, size)) for first in range(0, size, self._job)]

    def _make_room(self, least: int) -> None:
        """Widens the entries from one byte to four, if the next pass could overflow a byte."""
        if self.table.itemsize == 1 and least >= 253:
            if (needed := 5 * len(self.table)) > available():
                raise InputError(f"a pattern's distances outgrow a byte, which takes {show_bytes(needed)} of memory")
            narrow, self.table = self.table, self.table.astype(np.uint32)
            self.table[narrow == 255] = self._unknown

    @property
    def _unknown(self) -> int:
        return int(np.iinfo(self.table.dtype).max)

    def _on_all_cores(
        self, kernel: Kernel, shared: tuple[object, ...], jobs: Iterable[tuple[object, ...]], no_job: tuple[object, ...]
    ) -> list[_Counts]:
        arguments, jobs = (self._inputs, self.table, self._unknown, *shared), list(jobs)
        if len(jobs) == 1:
            return [kernel(*arguments, *jobs[0])]
        kernel(*arguments, *no_job)  # an empty job compiles the kernel in this thread, where Ctrl-C can stop it
        results, known = [], self._known
        for job in [self._pool.submit(kernel, *arguments, *job) for job in jobs]:
            results.append(job.result())
            known += results[-1][0]
            log.debug("Building a table of %s entries %s", f"{len(self.table):,}", bar(known / len(self.table)))
        return results


def _full_share(data: SharingData, key: Key, move: int, child: Key) -> int:
    return 1


def compose(moves: AbstractSpace) -> tuple[Kernel, Kernel, Kernel]:
    """Returns the three kernels that fill a table: one that marks the goals, the push and the pull."""
    rules, ranking, branching = moves.rules, moves.ranking, moves.branching
    share, parts, is_unit = moves.share or _full_share, moves.parts, moves.rules.unit_costs and moves.parts == 1
    room = 2 * branching

    def list_neighbours(
        inputs: Inputs, table: _Table, key: Key, state: KernelState, first: int, end: int, found: _Indices
    ) -> int:
        """Writes to `found` the rank and cost of each legal move in a range, and returns their number.

        It also prefetches those entries, since the caller is about to read them.
        """
        count = 0
        for move in range(first, end):
            if rules.legal(inputs.rules, state, move):
                child = rules.pack(inputs.rules, rules.apply(inputs.rules, state, move))
                index = ranking.rank(inputs.ranking, child)
                if 0 <= index < len(table):
                    prefetch(table, index)
                    cost = share(inputs.sharing, key, move, child)
                    if not is_unit:
                        units = int(max(0.0, min(rules.cost(inputs.rules, state, move) * inputs.scale, _MAX_COST)))
                        cost = cost * units // parts
                    set_at(found, 2 * count, index)
                    set_at(found, 2 * count + 1, cost)
                    count += 1
        return count

    def mark_goal(inputs: Inputs, table: _Table, unknown: int, goal: Key, first: int, end: int) -> _Counts:
        table[ranking.rank(inputs.ranking, goal)] = 0
        return 1, 0

    def mark_goals(inputs: Inputs, table: _Table, unknown: int, goal: Key, first: int, end: int) -> _Counts:
        count, goal_state = 0, rules.unpack(inputs.rules, goal)
        for index in range(first, end):
            state = rules.unpack(inputs.rules, ranking.unrank(inputs.ranking, index))
            if rules.is_goal(inputs.rules, state, goal_state):
                set_at(table, index, 0)
                count += 1
        return count, 0

    def push(
        inputs: Inputs, table: _Table, unknown: int, is_open: _Flags, busy: _Flags, limit: int, blocks: _Indices
    ) -> _Counts:
        """Expands the blocks' open entries up to `limit`; returns the new entries and the least open distance."""
        found, new, least = stack_array(room, (room,)), 0, unknown
        for block in blocks:
            # The flags are read eight at a time, and a word of zeros is skipped.
            for word in range(block << _BLOCK_BITS - 3, block + 1 << _BLOCK_BITS - 3):
                for index in range(8 * word, 8 * word + 8 * (load(is_open, word, 0) != 0)):
                    if not at(is_open, index):
                        continue
                    if at(table, index) > limit:
                        least = min(least, at(table, index))
                        set_at(busy, block, True)
                        continue
                    # Close it before reading it, so that a thread that lowers it afterwards opens it again.
                    lower_at(is_open, index, 0)
                    distance, key = at(table, index), ranking.unrank(inputs.ranking, index)
                    edges = list_neighbours(inputs, table, key, rules.unpack(inputs.rules, key), 0, branching, found)
                    for edge in range(edges):
                        other, further = at(found, 2 * edge), min(distance + at(found, 2 * edge + 1), unknown - 1)
                        if further < at(table, other):
                            new += lower_at(table, other, further) == unknown
                            least = min(least, further)
                            set_at(is_open, other, 1)
                            if not at(busy, other >> _BLOCK_BITS):
                                set_at(busy, other >> _BLOCK_BITS, True)
        return new, least

    def pull(inputs: Inputs, table: _Table, unknown: int, wanted: int, first: int, end: int) -> _Counts:
        """Lowers the entries in a range from their successors; returns how many are new, and how many fell."""
        found, new, lowered = stack_array(room, (room,)), 0, 0
        for index in range(first, end):
            best = was = at(table, index)
            if was <= max(wanted, 0):
                continue
            key = ranking.unrank(inputs.ranking, index)
            state, move = rules.unpack(inputs.rules, key), 0
            while move < branching and best > wanted:
                edges = list_neighbours(inputs, table, key, state, move, min(move + _AHEAD, branching), found)
                for edge in range(edges):
                    if (beyond := at(table, at(found, 2 * edge))) < unknown:
                        best = min(best, beyond + at(found, 2 * edge + 1), unknown - 1)
                move += _AHEAD
            if best < was and (wanted < 0 or best == wanted):
                set_at(table, index, best)
                new, lowered = new + (was == unknown), lowered + 1
        return new, lowered

    return mark_goals if rules.tests_goal else mark_goal, push, pull
