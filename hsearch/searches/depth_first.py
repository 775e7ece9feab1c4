"""One iteration of the textbook IDA*: a depth-first search under a bound, with an explicit stack."""

import math
from typing import Any

import numpy as np

from hsearch.jit import Kernel
from hsearch.jit.intrinsics import load, set_at, size_of, store
from hsearch.packing import Key
from hsearch.run import EXHAUSTED, FOUND, PAUSED, Parts, Run
from hsearch.searches.cursors import NO_AUTOMATON, cursor_for, history_for

_PROGRESS = np.dtype([("depth", np.int64), ("bytes", np.int64), ("next_bound", np.float64)])


class DepthFirst:
    def __init__(self, run: Run, automaton: Any) -> None:
        self._run, self._kernel = run, run.compile(_compose, automaton is not None)
        start, goal, table = run.problem.start, run.problem.goal, NO_AUTOMATON if automaton is None else automaton
        self._task = run.data, run.toward(goal), table, run.key(start), run.key(goal), run.heuristic.scale
        self._stack, self._path = run.memory.zeros(1 << 14, np.uint8), run.memory.zeros(1 << 10, np.int32)

    def search(self, bound: float) -> tuple[list[int] | None, float]:
        """A path within the bound, if there is one, and the least f beyond it."""
        run, progress, signal = self._run, np.zeros(1, _PROGRESS)[0], PAUSED
        progress["depth"], progress["next_bound"] = -1, math.inf
        while signal == PAUSED:
            if progress["bytes"] > len(self._stack):
                self._stack = run.memory.grow(self._stack, progress["bytes"])
            if progress["depth"] + 3 > len(self._path):
                self._path = run.memory.grow(self._path)
            signal = run.advance(self._kernel, self._stack, self._path, progress, bound, *self._task)
        return self._path[: progress["depth"]].tolist() if signal == FOUND else None, float(progress["next_bound"])


def _compose(parts: Parts, pruned: bool) -> Kernel:
    rules, h, number = parts.rules, parts.estimator, parts.number
    never = 2**62 if number is np.int64 else math.inf
    past = history_for(parts, pruned)
    cursor = cursor_for(parts, past)

    def is_on_path(data: Any, stack: Any, depth: int, child: Any, like: Any) -> bool:
        # A cheap cycle could be walked many times within one bound. With unit costs the check costs more than it saves.
        for ancestor in range(0 if rules.unit_costs else depth):
            if rules.pack(data, load(stack, ancestor, like)[0]) == rules.pack(data, child):
                return True
        return False

    def idastar(
        tally: Any, stack: Any, path: Any, progress: Any, limit: float,
        data: Any, toward: Any, automaton: Any, start: Key, goal: Key, scale: int,
    ) -> int:  # fmt: skip
        state = rules.unpack(data, start)
        memo, g, history = h.start(toward, state), number(0), past.empty
        moves = cursor.moves_of(data, automaton, state, history)
        frame = state, memo, g, history, moves
        bound, next_bound, depth = number(limit), number(min(progress.next_bound, never)), progress.depth
        expanded, generated, pause = tally.expanded, tally.generated, tally.pause
        deepest = min(len(stack) // size_of(frame), len(path)) - 2
        if depth >= 0:
            state, memo, g, history, moves = load(stack, depth, frame)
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
                state, memo, g, history, moves = load(stack, depth, frame)
                continue
            move, moves = cursor.take(data, automaton, state, history, moves)
            generated += 1
            child, child_g = rules.apply(data, state, move), g + scale * rules.cost(data, state, move)
            child_memo = h.step(toward, memo, state, move, child)
            f = child_g + h.value(toward, child_memo)
            if is_on_path(data, stack, depth, child, frame):
                continue
            if f > bound:
                next_bound = min(next_bound, f)
                continue
            store(stack, depth, (state, memo, g, history, moves), frame)
            set_at(path, depth, move)
            depth += 1
            if rules.pack(data, child) == goal:
                signal = FOUND
                break
            expanded += 1
            history = past.after(automaton, history, data, state, move)
            state, memo, g, moves = child, child_memo, child_g, cursor.moves_of(data, automaton, child, history)
            if generated >= pause or depth >= deepest:
                store(stack, depth, (state, memo, g, history, moves), frame)
                break

        tally.expanded, tally.generated = expanded, generated
        progress.depth, progress.bytes = depth, (depth + 3) * size_of(frame)
        progress.next_bound = next_bound if next_bound < never else math.inf
        return signal

    return idastar
