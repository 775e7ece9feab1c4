"""IDA* (Korf, 1985)."""

import math
from typing import Any

import attrs
import numpy as np

from hsearch.interfaces.search import Search
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import load, set_at, size_of, store
from hsearch.packing import Key
from hsearch.run import EXHAUSTED, FOUND, PAUSED, Parts, Run
from hsearch.searches.cursors import cursor_for

_PROGRESS = np.dtype([("depth", np.int64), ("bytes", np.int64), ("next_bound", np.float64)])


@attrs.frozen
class IDAStar(Search):
    """Iterative-deepening A*: depth-first searches under a rising bound on g + h, in next to no memory."""

    name = "idastar"

    @property
    def optimal(self) -> bool:
        return True

    def run(self, run: Run) -> None:
        kernel, problem, scale = run.compile(_compose), run.problem, run.heuristic.scale
        task = run.data, run.toward(problem.goal), run.key(problem.start), run.key(problem.goal), scale
        stack, path = run.memory.zeros(1 << 12, np.uint8), run.memory.zeros(1 << 12, np.int32)
        progress, bound = np.zeros(1, _PROGRESS)[0], -1.0
        while bound < math.inf:
            progress["depth"], progress["next_bound"], signal = -1, math.inf, PAUSED
            while signal == PAUSED:
                if progress["bytes"] > len(stack):
                    stack, path = run.memory.grow(stack, progress["bytes"]), run.memory.grow(path)
                signal = run.advance(kernel, stack, path, progress, bound, *task)
            if signal == FOUND:
                return run.offer(path[: progress["depth"]].tolist(), optimal=run.heuristic.admissible)
            bound = float(progress["next_bound"])
            if run.heuristic.admissible or bound == math.inf:
                run.prove(bound / scale)


def _compose(parts: Parts) -> Kernel:
    rules, h, number = parts.rules, parts.estimator, parts.number
    never = 2**62 if number is np.int64 else math.inf
    cursor = cursor_for(parts)

    def is_on_path(data: Any, stack: Any, depth: int, child: Any, like: Any) -> bool:
        # A cheap cycle could be walked many times within one bound. With unit costs the check costs more than it saves.
        for ancestor in range(0 if rules.unit_costs else depth):
            if rules.pack(data, load(stack, ancestor, like)[0]) == rules.pack(data, child):
                return True
        return False

    def idastar(
        tally: Any, stack: Any, path: Any, progress: Any, limit: float,
        data: Any, toward: Any, start: Key, goal: Key, scale: int,
    ) -> int:  # fmt: skip
        state = rules.unpack(data, start)
        memo, g, moves = h.start(toward, state), number(0), cursor.moves_of(data, state, -1)
        frame = state, memo, g, moves
        bound, next_bound, depth = number(limit), number(min(progress.next_bound, never)), progress.depth
        expanded, generated, pause = tally.expanded, tally.generated, tally.pause
        deepest = len(stack) // size_of(frame) - 2
        if depth >= 0:
            state, memo, g, moves = load(stack, depth, frame)
        elif h.value(toward, memo) > bound:
            progress.next_bound = h.value(toward, memo)
            return EXHAUSTED
        else:
            depth, expanded = 0, expanded + 1

        signal = PAUSED
        while True:
            if not moves:
                depth -= 1
                if depth < 0:
                    signal = EXHAUSTED
                    break
                state, memo, g, moves = load(stack, depth, frame)
                continue
            move, moves = cursor.take(data, state, moves)
            generated += 1
            child, child_g = rules.apply(data, state, move), g + scale * rules.cost(data, state, move)
            child_memo = h.step(toward, memo, state, move, child)
            f = child_g + h.value(toward, child_memo)
            if is_on_path(data, stack, depth, child, frame):
                continue
            if f > bound:
                next_bound = min(next_bound, f)
                continue
            store(stack, depth, (state, memo, g, moves), frame)
            set_at(path, depth, move)
            depth += 1
            if rules.pack(data, child) == goal:
                signal = FOUND
                break
            expanded += 1
            state, memo, g, moves = (
                child,
                child_memo,
                child_g,
                cursor.moves_of(data, child, rules.reverse(data, state, move)),
            )
            if generated >= pause or depth >= deepest:
                store(stack, depth, (state, memo, g, moves), frame)
                break

        tally.expanded, tally.generated = expanded, generated
        progress.depth, progress.bytes = depth, (depth + 3) * size_of(frame)
        progress.next_bound = next_bound if next_bound < never else math.inf
        return signal

    return idastar
