"""Fills a table with each abstract state's distance to the goal, on all cores.

Costs are whole numbers of a small unit, rounded down. A `push` lowers the neighbours of the open entries up to a limit
that rises as in Dijkstra's algorithm. A `pull` lowers each entry from its neighbours: it needs no way back, and is the
faster once most entries are known.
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
from hsearch.model.packing import Key
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available, cores
from hsearch_heuristics.generic.patterns.ranks import Ranking

log = logging.getLogger("hsearch")

_BLOCK_BITS = 9  # so many entries share a flag that says whether any is open
_JOB = 1 << 22  # the moves between two chances to hear Ctrl-C
_AHEAD = 4  # the neighbours that a pull asks memory for at once
_DEAREST = float(1 << 31)


@attrs.frozen
class Moves(Bundle):
    """The kernels of an abstract space."""

    rules: Rules
    branching: int
    ranking: Ranking
    share: Kernel | None  # of a move's cost, in a sum
    parts: int
    backward: bool  # the moves lead to the states that a state can be reached from

    @property
    def unit_costs(self) -> bool:
        return self.rules.unit_costs and self.share is None


class Inputs(NamedTuple):
    """What those kernels get at run time."""

    rules: Any
    ranking: Any
    sharing: Any
    scale: float  # units in a cost of 1


def starts_narrow(moves: Moves) -> bool:
    return moves.backward and moves.rules.unit_costs and moves.parts == 1


def build(moves: Moves, inputs: Inputs, size: int, goal: Key, stride: int) -> NDArray[Any]:
    """`stride` is a usual move's cost. A state that cannot reach the goal gets the greatest distance of any."""
    pool = ThreadPoolExecutor(cores())
    try:
        filling = _Filling(moves, inputs, size, pool)
        filling.mark_goals(goal)
        if moves.backward:
            filling.spread(stride)
        else:
            while filling.pull(-1):
                pass
    finally:
        pool.shutdown(cancel_futures=True)
    table = filling.table
    table += 1  # which makes 0 of what was not reached
    farthest = max(int(table.max()) - 1, 0)
    table -= 1
    return np.minimum(table, farthest, out=table).astype(np.uint8 if farthest < 256 else np.uint32, copy=False)


class _Filling:
    def __init__(self, moves: Moves, inputs: Inputs, size: int, pool: ThreadPoolExecutor) -> None:
        kind = np.uint8 if starts_narrow(moves) else np.uint32
        self.table: NDArray[Any] = np.full(size, np.iinfo(kind).max, kind)
        self._moves, self._inputs, self._pool, self._known = moves, inputs, pool, 0
        self._mark, self._push, self._pull = map(compile_kernel, compose(moves))
        self._job = max(_JOB // moves.branching, 1 << _BLOCK_BITS)

    def mark_goals(self, goal: Key) -> None:
        spans = self._spans() if self._moves.rules.tests_goal else [(0, 0)]
        self._known += sum(found for found, _ in self._on_all_cores(self._mark, (goal,), spans, (0, 0)))

    def spread(self, stride: int) -> None:
        is_open = np.zeros((len(self.table) >> _BLOCK_BITS) + 1 << _BLOCK_BITS, np.uint8)
        np.equal(self.table, 0, out=is_open.view(np.bool_)[: len(self.table)])
        busy: Any = is_open.view(np.bool_).reshape(-1, 1 << _BLOCK_BITS).any(axis=1)
        least, found = 0, 0
        while len(blocks := np.flatnonzero(busy)):
            # A pull follows the moves toward the goal, which those of a domain that is turned around do not.
            if (
                self._moves.unit_costs
                and self._moves.rules.reversible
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
        """Finds the entries at this distance, all nearer ones being known; with -1, lowers any. Gives how many."""
        self._make_room(distance)
        results = self._on_all_cores(self._pull, (distance,), self._spans(), (0, 0))
        self._known += sum(found for found, _ in results)
        return sum(lowered for _, lowered in results)

    def _spans(self) -> list[tuple[int, int]]:
        size = len(self.table)
        return [(first, min(first + self._job, size)) for first in range(0, size, self._job)]

    def _make_room(self, least: int) -> None:
        if self.table.itemsize == 1 and least >= 253:
            if (needed := 5 * len(self.table)) > available():
                raise InputError(f"a pattern's distances outgrow a byte, which takes {show_bytes(needed)} of memory")
            narrow, self.table = self.table, self.table.astype(np.uint32)
            self.table[narrow == 255] = self._unknown

    @property
    def _unknown(self) -> int:
        return int(np.iinfo(self.table.dtype).max)

    def _on_all_cores(self, kernel: Kernel, shared: Any, jobs: Iterable[Any], no_job: Any) -> list[tuple[int, int]]:
        arguments, jobs = (self._inputs, self.table, self._unknown, *shared), list(jobs)
        if len(jobs) == 1:
            return [kernel(*arguments, *jobs[0])]
        kernel(*arguments, *no_job)  # compiles in this thread, which hears Ctrl-C
        results, known = [], self._known
        for job in [self._pool.submit(kernel, *arguments, *job) for job in jobs]:
            results.append(job.result())
            known += results[-1][0]
            log.debug("Building a table of %s entries: %.0f%%", f"{len(self.table):,}", 100 * known / len(self.table))
        return results


def _in_full(data: Any, key: Any, move: int, child: Any) -> int:
    return 1


def compose(moves: Moves) -> tuple[Kernel, Kernel, Kernel]:
    rules, ranking, branching = moves.rules, moves.ranking, moves.branching
    share, parts, is_plain = moves.share or _in_full, moves.parts, moves.rules.unit_costs and moves.parts == 1
    room = 2 * branching

    def look(inputs: Inputs, table: Any, key: Any, state: Any, first: int, end: int, found: Any) -> int:
        """Lists the entries that these moves lead to, with their costs, and starts to load them."""
        count = 0
        for move in range(first, end):
            if rules.legal(inputs.rules, state, move):
                child = rules.pack(inputs.rules, rules.apply(inputs.rules, state, move))
                index = ranking.rank(inputs.ranking, child)
                if 0 <= index < len(table):
                    prefetch(table, index)
                    cost = share(inputs.sharing, key, move, child)
                    if not is_plain:
                        units = int(max(0.0, min(rules.cost(inputs.rules, state, move) * inputs.scale, _DEAREST)))
                        cost = cost * units // parts
                    set_at(found, 2 * count, index)
                    set_at(found, 2 * count + 1, cost)
                    count += 1
        return count

    def mark_goal(inputs: Inputs, table: Any, unknown: int, goal: Key, first: int, end: int) -> Any:
        table[ranking.rank(inputs.ranking, goal)] = 0
        return 1, 0

    def mark_goals(inputs: Inputs, table: Any, unknown: int, goal: Key, first: int, end: int) -> Any:
        count, aim = 0, rules.unpack(inputs.rules, goal)
        for index in range(first, end):
            if rules.is_goal(inputs.rules, rules.unpack(inputs.rules, ranking.unrank(inputs.ranking, index)), aim):
                set_at(table, index, 0)
                count += 1
        return count, 0

    def push(inputs: Inputs, table: Any, unknown: int, is_open: Any, busy: Any, limit: int, blocks: Any) -> Any:
        found, new, least = stack_array(room, (room,)), 0, unknown
        for block in blocks:
            for word in range(block << _BLOCK_BITS - 3, block + 1 << _BLOCK_BITS - 3):
                for index in range(8 * word, 8 * word + 8 * (load(is_open, word, 0) != 0)):
                    if not at(is_open, index):
                        continue
                    if at(table, index) > limit:
                        least = min(least, at(table, index))
                        set_at(busy, block, True)
                        continue
                    lower_at(is_open, index, 0)  # before it is read, so that one who lowers it later opens it again
                    distance, key = at(table, index), ranking.unrank(inputs.ranking, index)
                    for edge in range(look(inputs, table, key, rules.unpack(inputs.rules, key), 0, branching, found)):
                        other, further = at(found, 2 * edge), min(distance + at(found, 2 * edge + 1), unknown - 1)
                        if further < at(table, other):
                            new += lower_at(table, other, further) == unknown
                            least = min(least, further)
                            set_at(is_open, other, 1)
                            if not at(busy, other >> _BLOCK_BITS):
                                set_at(busy, other >> _BLOCK_BITS, True)
        return new, least

    def pull(inputs: Inputs, table: Any, unknown: int, wanted: int, first: int, end: int) -> Any:
        found, new, lowered = stack_array(room, (room,)), 0, 0
        for index in range(first, end):
            best = was = at(table, index)
            if was <= max(wanted, 0):
                continue
            key = ranking.unrank(inputs.ranking, index)
            state, move = rules.unpack(inputs.rules, key), 0
            while move < branching and best > wanted:
                for edge in range(look(inputs, table, key, state, move, min(move + _AHEAD, branching), found)):
                    if (beyond := at(table, at(found, 2 * edge))) < unknown:
                        best = min(best, beyond + at(found, 2 * edge + 1), unknown - 1)
                move += _AHEAD
            if best < was and (wanted < 0 or best == wanted):
                set_at(table, index, best)
                new, lowered = new + (was == unknown), lowered + 1
        return new, lowered

    return mark_goals if rules.tests_goal else mark_goal, push, pull
