"""The released kernel of batched IDA*, and the `Lane` that calls it.

Their callers read and write the raw arrays, whose layout is not that of `BatchStack`, so it cannot stand in for
them. No built-in search uses them.
"""

import math
from typing import Any

import numpy as np

from hsearch._compat.cursors import history_for
from hsearch.engine.run import Parts, Run
from hsearch.engine.slices import EXHAUSTED, FOUND, PAUSED
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at, load, prefetch, set_at, size_of, split, store

# The search ends when it would back up past the depth `floor`. `bytes` is the stack that the next step needs,
# and `frame` the size of one frame.
PROGRESS = np.dtype([(name, np.int64) for name in ("depth", "floor", "frame", "bytes")] + [("next_bound", np.float64)])
NOT_STARTED = -1


def compose(parts: Parts, pruned: bool) -> Kernel:
    rules, h, branching, number = parts.rules, parts.estimator, parts.branching, parts.number
    never = 2**62 if number is np.int64 else math.inf

    past = history_for(parts, pruned)

    def is_on_path(data: Any, stack: Any, ancestor: Any, state: Any, like: Any) -> bool:
        while not rules.unit_costs and ancestor >= 0:
            earlier, _, _, _, link = load(stack, ancestor, like)
            if rules.pack(data, earlier) == rules.pack(data, state):
                return True
            ancestor = link // branching
        return False

    def idastar_batches(
        tally: Any, stack: Any, layers: Any, links: Any, progress: Any, batch: int, room: int, limit: float, task: Any
    ) -> int:
        """`layers` holds each depth's next frame and its end. A link is a parent's frame and a move, in one number."""
        data, toward, automaton, start, goal, scale = task
        root = rules.unpack(data, start)
        like = root, h.start(toward, root), number(0), np.int32(past.empty), np.int32(-1)
        bound, next_bound, depth = number(limit), number(min(progress.next_bound, never)), progress.depth
        if depth == NOT_STARTED:
            if h.value(toward, like[1]) > bound:
                progress.next_bound = h.value(toward, like[1])
                return EXHAUSTED
            store(stack, 0, like, like)
            progress.frame = size_of(like)
            depth, layers[0], layers[1] = 0, 0, 1

        signal = PAUSED
        while signal == PAUSED:
            first, top = at(layers, 2 * depth), at(layers, 2 * depth + 1)
            if first == top:
                depth -= 1
                signal = EXHAUSTED if depth < progress.floor else PAUSED
                continue
            last = min(top, first + batch)
            if (last - first) * branching > room:
                last = first + (room + branching - 1) // branching
            progress.bytes = (top + (last - first) * branching) * size_of(like)
            if (
                tally.generated >= tally.pause
                or room <= 0
                or progress.bytes > len(stack)
                or 2 * depth + 4 > len(layers)
            ):
                break
            set_at(layers, 2 * depth, last)

            count = 0
            for parent in range(first, last):
                state, _, _, history, _ = load(stack, parent, like)
                for move in range(branching):
                    set_at(links, count, parent * branching + move)
                    count += rules.legal(data, state, move) & past.allows(automaton, history, move)
            tally.expanded += last - first
            tally.generated += count
            room -= count

            for index in range(count):
                link = at(links, index)
                parent, move = split(link, branching)
                state, memo, g, history, _ = load(stack, parent, like)
                child = rules.apply(data, state, move)
                child_memo = h.step(toward, memo, state, move, child)
                h.prefetch(toward, child_memo)
                child_g, child_history = (
                    g + scale * rules.cost(data, state, move),
                    past.after(automaton, history, data, state, move),
                )
                store(stack, top + index, (child, child_memo, child_g, child_history, link), like)

            end = top
            for index in range(top, top + count):
                frame = load(stack, index, like)
                if is_on_path(data, stack, frame[4] // branching, frame[0], like):
                    continue
                f = frame[2] + h.value(toward, frame[1])
                next_bound = min(next_bound, f if f > bound else never)
                store(stack, end, frame, like)
                if rules.pack(data, frame[0]) == goal and f <= bound:
                    signal = FOUND
                    break
                end += f <= bound
                if pruned:
                    prefetch(automaton, frame[3] * branching)
            depth += 1
            set_at(layers, 2 * depth, top)
            set_at(layers, 2 * depth + 1, end)

        if signal == FOUND:  # the layers have served, so they take the path back to Python
            ancestor = at(layers, 2 * depth + 1)
            for step in range(depth - 1, -1, -1):
                ancestor, layers[step] = split(load(stack, ancestor, like)[4], branching)
        progress.depth, progress.next_bound = depth, next_bound if next_bound < never else math.inf
        return signal

    return idastar_batches


class Lane:
    """One thread's stack, and the part of the tree that it is searching."""

    def __init__(self, run: Run, kernel: Any, task: Any, widest: int) -> None:
        self.run, self.kernel, self.task = run, kernel, task
        self.stack, self.layers = run.memory.zeros(1 << 16, np.uint8), run.memory.zeros(512, np.int64)
        self.links = run.memory.zeros(widest * run.branching + 1, np.int32)
        self.progress: Any = np.zeros(1, PROGRESS)[0]
        self.ticket: int | None = None

    @property
    def depth(self) -> int:
        return int(self.progress["depth"])

    def restart(self) -> None:
        self.progress["depth"], self.progress["floor"], self.progress["next_bound"] = NOT_STARTED, 0, math.inf

    def is_cramped(self) -> bool:
        return self.progress["bytes"] > len(self.stack) or 2 * self.depth + 4 > len(self.layers)

    def make_room(self) -> None:
        if self.progress["bytes"] > len(self.stack):
            self.stack = self.run.memory.grow(self.stack, self.progress["bytes"])
        if 2 * self.depth + 4 > len(self.layers):
            self.layers = self.run.memory.grow(self.layers)

    def step(self, tally: Any, batch: int, room: int, bound: float) -> int:
        return self.kernel(tally, self.stack, self.layers, self.links, self.progress, batch, room, bound, self.task)

    def take(self, main: "Lane", ticket: int | None, edges: Any) -> bool:
        """Starts on a part of the main lane's top layer, which earlier work here has written over."""
        self.ticket = ticket
        if ticket is not None:
            first, end = edges[ticket : ticket + 2] * main.progress["frame"]
            self.stack[first:end] = main.stack[first:end]
            self.progress["depth"] = main.depth
            self.layers[2 * main.depth : 2 * main.depth + 2] = edges[ticket : ticket + 2]
        return ticket is not None

    def path(self) -> list[int]:
        return self.layers[: self.depth].tolist()
