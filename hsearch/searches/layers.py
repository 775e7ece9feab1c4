"""One pass of beam search, which `beam`, `anytime` and `shorten` share.

A layer holds states that are equally many moves from the start. Its successors are scored, each
as one number that sorts by f and links to its parent. Only the best are then made again and kept, unless a
table of recent states shows them to be duplicates.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, float_bits, load, prefetch, set_at, size_of, split, store
from hsearch.packing import State
from hsearch.run import EXHAUSTED, PAUSED, Parts, Run
from hsearch.searches.nodes import place_of

MAX_LINK = 2**31 - 1

_BEGIN, _SCORE, _KEEP = range(3)
_BATCH = 16  # states whose cache misses overlap
_KEEP_SLICE = 100_000
_SORT_SLICE = 1 << 20
_LEAST_TABLE = 1 << 14
_PROGRESS = np.dtype(
    [
        (name, np.int64)
        for name in ("phase", "next", "parents", "scored", "kept", "width", "trail", "frame", "entry", "memo")
    ]
    + [("winner", np.int64)]  # the link to the goal, if this layer reaches it below `ceiling`
    + [(name, np.float64) for name in ("ceiling", "nearest")]  # a cost to beat, and the least h so far
)


class Pass(NamedTuple):
    path: list[int] | None  # cheaper than the ceiling
    bound: float  # no path is cheaper than both this and `path`, or the ceiling


def search(
    run: Run,
    start: State,
    goal: State,
    width: int,
    patience: int,
    ceiling: float = math.inf,
    pace: Callable[[int, int], int] | None = None,
) -> Pass:
    """`pace(depth, states kept so far)` may narrow each layer."""
    kernel, memory, scale, admissible = run.compile(_compose), run.memory, run.heuristic.scale, run.heuristic.admissible
    task = run.data, run.toward(goal), run.key(start), run.key(goal), scale, admissible
    width = min(width, MAX_LINK // run.branching)
    progress = np.zeros(1, _PROGRESS)[0]
    progress["ceiling"], progress["nearest"] = ceiling * scale, math.inf
    with memory.scope():
        parents, children, table, memos = (memory.zeros(1 << 16, np.uint8) for _ in range(4))
        scores, trail = memory.zeros(1024, np.int64), memory.zeros(1024, np.int32)

        def perform(phase: int) -> None:
            progress["phase"], progress["next"] = phase, 0
            while run.advance(kernel, progress, parents, children, memos, scores, trail, table, task) == PAUSED:
                pass

        def fit(array: Any, length: int) -> Any:
            return array if len(array) >= length else memory.grow(array, length)

        perform(_BEGIN)
        frame, entries = int(progress["frame"]), max(_LEAST_TABLE, 1 << (2 * width).bit_length())
        table = memory.zeros(entries * int(progress["entry"]), np.uint8)
        starts, path, dropped, stalled, count = [0], None, math.inf, 0, 1
        while count and stalled <= patience:
            scores, nearest = fit(scores, count * run.branching + 1), float(progress["nearest"])
            memos = fit(memos, count * run.branching * int(progress["memo"]))
            progress["parents"], progress["scored"], progress["kept"], progress["winner"] = count, 0, 0, -1
            perform(_SCORE)
            if progress["winner"] >= 0:
                path = _path(int(progress["winner"]), trail, starts, run.branching)
            scored = int(progress["scored"])
            _sort(run, scores[:scored])
            progress["width"] = most = min(scored, width, pace(len(starts), starts[-1]) if pace else width)
            children, trail = fit(children, (most + 1) * frame), fit(trail, starts[-1] + most + 1)
            progress["trail"] = starts[-1]
            perform(_KEEP)
            count, parents, children = int(progress["kept"]), children, parents
            starts.append(starts[-1] + count)
            if cut := progress["next"] < scored:
                dropped = min(dropped, _f_of(scores[progress["next"]]) / scale)
            # A search that has cut nothing, and forgotten nothing, is not wandering.
            stalled = 0 if progress["nearest"] < nearest else stalled + (cut or starts[-1] > entries)
    return Pass(path, 0 if count or (dropped < math.inf and not admissible) else dropped)


def _sort(run: Run, scores: Any) -> None:
    """In pieces, so that the limits and Ctrl-C are heard between them."""
    if len(scores) <= _SORT_SLICE:
        return scores.sort()
    scores.partition(middle := len(scores) // 2)
    for half in (scores[:middle], scores[middle:]):
        run.check()
        _sort(run, half)


def _f_of(score: Any) -> float:
    """Rounded down, since a score holds f as a 32-bit float."""
    return float(np.nextafter(np.int32(score >> 32).view(np.float32), np.float32(0)))


def _path(link: int, trail: Any, starts: list[int], branching: int) -> list[int]:
    moves = [link % branching]
    for first in reversed(starts[:-1]):
        link = trail.item(first + link // branching)
        moves.append(link % branching)
    return moves[::-1]


def _compose(parts: Parts) -> Kernel:
    rules, h, branching, number = parts.rules, parts.estimator, parts.branching, parts.number

    def score(tally: Any, progress: Any, parents: Any, memos: Any, scores: Any, task: Any, like: Any) -> int:
        data, toward, _, goal, scale, admissible = task
        scored, nearest = progress.scored, progress.nearest
        while progress.next < progress.parents and tally.generated < tally.pause:
            first, count = progress.next, 0
            last = min(progress.parents, first + _BATCH, first + (tally.pause - tally.generated - 1) // branching + 1)
            for parent in range(first, last):
                state, _, _, back = load(parents, parent, like)
                for move in range(branching):
                    set_at(scores, scored + count, parent * branching + move)
                    count += rules.legal(data, state, move) & (move != back)
            for index in range(count):
                parent, move = split(at(scores, scored + index), branching)
                state, memo, g, _ = load(parents, parent, like)
                child, child_g = rules.apply(data, state, move), g + scale * rules.cost(data, state, move)
                child_memo = h.step(toward, memo, state, move, child)
                h.prefetch(toward, child_memo)
                store(memos, at(scores, scored + index), (child_memo, child_g), like[1:3])
                if rules.pack(data, child) == goal and child_g < progress.ceiling:
                    progress.ceiling, progress.winner = child_g, at(scores, scored + index)
            for index in range(scored, scored + count):
                link = at(scores, index)
                memo, g = load(memos, link, like[1:3])
                estimate = h.value(toward, memo)
                nearest = min(nearest, estimate)
                set_at(scores, scored, float_bits(np.float32(max(g + estimate, 0))) << 32 | link)
                scored += (g + estimate if admissible else g) < progress.ceiling
            progress.next = last
            tally.expanded += last - first
            tally.generated += count
        progress.scored, progress.nearest = scored, nearest
        return PAUSED if progress.next < progress.parents else EXHAUSTED

    def keep(tally: Any, progress: Any, arrays: Any, task: Any, like: Any) -> int:
        (parents, children, memos, scores, trail, table), (data, _, start, _, _, _) = arrays, task
        entry, kept, pause = (start, like[2]), progress.kept, progress.next + _KEEP_SLICE
        slots = len(table) // size_of(entry)
        while progress.next < min(progress.scored, pause) and kept < progress.width:
            first, staged = progress.next, kept
            count = min(progress.scored - first, _BATCH, progress.width - kept)
            for index in range(count):
                ahead = at(scores, min(first + index + _BATCH, progress.scored - 1)) & MAX_LINK
                prefetch(parents, split(ahead, branching)[0] * size_of(like))
                prefetch(parents, split(ahead, branching)[0] * size_of(like) + size_of(like) - 1)
                prefetch(memos, ahead * size_of(like[1:3]))
                link = at(scores, first + index) & MAX_LINK
                (parent, move), (memo, g) = split(link, branching), load(memos, link, like[1:3])
                state = load(parents, parent, like)[0]
                child = rules.apply(data, state, move)
                prefetch(table, place_of(rules.pack(data, child), slots)[0] * size_of(entry))
                store(children, staged + index, (child, memo, g, rules.reverse(data, state, move)), like)
            for index in range(count):
                frame = load(children, staged + index, like)
                key, slot = rules.pack(data, frame[0]), place_of(rules.pack(data, frame[0]), slots)[0]
                known_key, known_g = load(table, slot, entry)
                if (known_key == key and 0 < known_g <= frame[2]) or key == start or frame[2] >= progress.ceiling:
                    continue
                store(table, slot, (key, frame[2]), entry)
                store(children, kept, frame, like)
                set_at(trail, progress.trail + kept, at(scores, first + index) & MAX_LINK)
                kept += 1
            progress.next += count
        tally.stored += kept - progress.kept
        progress.kept = kept
        return PAUSED if progress.next < progress.scored and kept < progress.width else EXHAUSTED

    def beam(
        tally: Any,
        progress: Any,
        parents: Any,
        children: Any,
        memos: Any,
        scores: Any,
        trail: Any,
        table: Any,
        task: Any,
    ) -> int:
        root = rules.unpack(task[0], task[2])
        like = root, h.start(task[1], root), number(0), -1  # a state, its memo, g times the scale, and the move back
        if progress.phase == _SCORE:
            return score(tally, progress, parents, memos, scores, task, like)
        if progress.phase == _KEEP:
            return keep(tally, progress, (parents, children, memos, scores, trail, table), task, like)
        store(parents, 0, like, like)
        tally.stored += 1
        progress.frame, progress.entry, progress.memo = size_of(like), size_of((task[2], like[2])), size_of(like[1:3])
        return EXHAUSTED

    return beam
