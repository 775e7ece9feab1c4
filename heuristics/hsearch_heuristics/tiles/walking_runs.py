"""Builds the tables of walking distance for boards that are too large for `walking_tables`.

These tables store no successors. A pattern is a contingency table of tiles, by line and by home line, and its distance
is found by its rank (see `contingency`). That is slower, but takes only a byte or two for each pattern.

Where even that is too much, the axis is relaxed. Each move along it crosses one boundary between two lines. The
boundaries are split into *runs* of neighbours, with a table for each, in which only crossings of that run count. The
lines beyond a run can then be merged into one *band* on each side. No move counts in two runs, so their sum is
consistent. Each tile must still cross every boundary on its way home, so it is never below Manhattan distance.
"""

import logging
import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import cache as disk
from hsearch.jit import compile_kernel
from hsearch.jit.intrinsics import at, set_at, stack_array
from hsearch.support.notices import bar
from hsearch.support.system import cores
from hsearch_heuristics.tiles.contingency import ROW, SIZE, Counts, Edges, diagram, rank, unrank

log = logging.getLogger("hsearch")

MAX_EXACT_PATTERNS = 70_000_000
WIDEST_EXACT = {2: 128, 3: 85, 4: 12, 5: 5, 6: 3, 7: 2}  # by the number of lines: the most cells in each, within that

_MOST_IN_A_RUN = 20_000_000  # patterns, by an estimate that is several times too high
_JOB = 1 << 18  # the patterns that a thread expands at a time; Ctrl-C is handled between jobs
_UNSEEN = 2**16 - 1

Plan = tuple[int, ...]  # the number of boundaries in each run of an axis, from the first line on


class Runs(NamedTuple):
    """The tables of one axis. A pattern has a column for the blank, and a row and a column for each band."""

    distance: NDArray[np.unsignedinteger]  # by run and rank
    edges: Edges
    facts: NDArray[np.int64]  # by run: its diagram's root, its first place in `distance`, and its number of bands
    rows: NDArray[np.uint8]  # by run and line: the row of the line's band


class _Run(NamedTuple):
    """What the builder's kernel knows of one run."""

    edges: Edges
    root: int
    row_sums: Counts
    column_sums: Counts
    beside: Counts  # by row: the rows of the two neighbouring bands, or -1


def lengths(lines: int, width: int) -> Plan:
    """Splits an axis into runs, each as long as fits. An exact axis has one."""
    if width <= WIDEST_EXACT.get(lines, 0):
        return (lines - 1,)

    def fits(first: int, length: int) -> bool:
        inner, least_outer = length - 1, min(first + 1, lines - first - length) * width
        inner_rows = math.comb(width + length, length) ** inner
        return (length + 1) * inner_rows * (width + 1) ** inner * (least_outer + 1) <= _MOST_IN_A_RUN

    found: list[int] = []
    while (first := sum(found)) < lines - 1:
        found.append(max(length for length in range(1, min(lines - first, ROW - 1)) if fits(first, length)))
    return tuple(found)


@cache
def runs(lines: int, width: int, blank_line: int, plan: Plan) -> Runs:
    """The tables for runs of the lengths in `plan`, with the blank's home in `blank_line`. They are cached on disk."""
    name = f"wd-{lines}-lines-of-{width}-blank-{blank_line}-runs-{'_'.join(map(str, plan))}-v1"
    size = 0 if disk.holds("tables", name) else sum(_laid_out(lines, width, blank_line, plan)[-1])
    return Runs(*disk.table(name, partial(_build, lines, width, blank_line, plan), 2 * size, 6 * size))


@cache
def _laid_out(lines: int, width: int, blank_line: int, plan: Plan) -> tuple[list[_Run], NDArray[np.uint8], list[int]]:
    """Each run's description, the rows of its lines, and the number of its patterns."""
    edges: list[int] = []
    described, rows, sizes = [], [], []
    for first, length in zip(accumulate(plan, initial=0), plan, strict=False):
        bands = np.clip(np.arange(lines) - first, 0, length)
        row_of_band = np.argsort(np.argsort(np.bincount(bands), kind="stable"))  # the widest band is the last row
        rows.append(row_of_band[bands])
        row_sums = width * np.bincount(rows[-1])
        column_sums = np.array([1, *row_sums - (np.arange(length + 1) == rows[-1][blank_line])])
        root, size = diagram(row_sums.tolist(), column_sums.tolist(), edges)
        padded = np.array([-1, *row_of_band, -1])
        beside = np.stack([padded[:-2], padded[2:]], axis=1)[np.argsort(row_of_band)]
        described.append((root, row_sums, column_sums, beside))
        sizes.append(size)
    shared = np.array(edges, np.int32)
    return [_Run(shared, *one) for one in described], np.array(rows, np.uint8), sizes


def _build(lines: int, width: int, blank_line: int, plan: Plan) -> Runs:
    described, rows, sizes = _laid_out(lines, width, blank_line, plan)
    _laid_out.cache_clear()
    distance, firsts, done = np.full(sum(sizes), _UNSEEN, np.uint16), np.cumsum([0, *sizes]), 0
    kernel, pool = compile_kernel(expand_patterns), ThreadPoolExecutor(cores())
    try:
        for run, blank_row, first, size in zip(described, rows[:, blank_line], firsts, sizes, strict=False):
            part = distance[first : first + size]
            kernel(run, part, 0, np.empty(0, np.int64))  # an empty job compiles it in this thread, where Ctrl-C works
            part[_rank_of_goal(run, int(blank_row))] = 0
            for depth in count():
                if not len(layer := np.flatnonzero(part == depth)):
                    break
                jobs = np.array_split(layer, -(-len(layer) // _JOB))
                for job, _ in zip(jobs, pool.map(partial(kernel, run, part, depth + 1), jobs), strict=True):
                    done += len(job)
                    log.debug("Building the tables of walking distance %s", bar(done / len(distance)))
    finally:
        pool.shutdown(cancel_futures=True)
    facts = np.array([(run.root, first, len(run.row_sums)) for run, first in zip(described, firsts, strict=False)])
    return Runs(distance.astype(np.min_scalar_type(distance.max()), copy=False), described[0].edges, facts, rows)


def _rank_of_goal(run: _Run, blank_row: int) -> int:
    counts, bands = np.zeros((ROW, ROW), np.int64), len(run.row_sums)
    counts[range(bands), range(1, bands + 1)], counts[blank_row, 0] = run.column_sums[1:], 1
    return rank(run.edges, run.root, counts, bands, bands + 1)


def expand_patterns(run: _Run, distance: NDArray[np.uint16], depth: int, layer: NDArray[np.int64]) -> None:
    """Gives `depth` to each unseen successor of a layer's patterns. Threads write the same value, so need no lock."""
    counts, bands = stack_array(SIZE, (SIZE,)), len(run.row_sums)
    for number in layer:
        unrank(run.edges, run.root, number, run.row_sums, run.column_sums, counts)
        here = 0
        while not at(counts, ROW * here):
            here += 1
        for side in range(2):
            there = at(run.beside, 2 * here + side)
            for column in range(1, bands + 1 if there >= 0 else 0):
                if at(counts, ROW * there + column):
                    _exchange(counts, ROW * here, ROW * there, column)
                    successor = rank(run.edges, run.root, counts, bands, bands + 1)
                    _exchange(counts, ROW * there, ROW * here, column)
                    if at(distance, successor) == _UNSEEN:
                        set_at(distance, successor, depth)


def _exchange(counts: Counts, here: int, there: int, column: int) -> None:
    """Moves the blank from the row at `here` to that at `there`, and a tile of this column the other way."""
    set_at(counts, here, 0)
    set_at(counts, there, 1)
    set_at(counts, here + column, at(counts, here + column) + 1)
    set_at(counts, there + column, at(counts, there + column) - 1)
