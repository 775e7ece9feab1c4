"""BA*: Algorithm 1 of Hasan, Aladdin, Talabani, Rashid and Mirjalili's paper on the fifteen puzzle."""

import math
from typing import Any

import attrs
import numpy as np

from hsearch.interfaces.plugin import between
from hsearch.interfaces.search import REVERSIBLE, Search
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import load, size_of, store
from hsearch.packing import Key
from hsearch.run import EXHAUSTED, FOUND, PAUSED, Parts, Run
from hsearch.searches import frontier, nodes

FORWARD, BACKWARD = 0, 1
# `turn` counts the turns taken and `left` the expansions left in this one. At the end,
# `move` leads from `node`, on the side whose turn it is, to `met`, and `back` returns.
# `bytes` is the room that the heuristic's memos need, one for each node.
_PROGRESS = np.dtype(
    [(name, np.int64) for name in ("turn", "left", "node", "met", "move", "back", "bytes")] + [("h", float)]
)


@attrs.frozen
class BAStar(Search):
    """The paper's bidirectional A*: two searches take turns, and stop where they first meet.

    Each side expands `first` states in its first turn and `then` in each later one. A state is never
    reopened, and the oldest goes first among equals. Fast, but not optimal.
    """

    name = "bastar"
    needs = (REVERSIBLE,)
    first: int = attrs.field(default=75_000, validator=between(1, 10**15))
    then: int = attrs.field(default=15_000, validator=between(1, 10**15))

    def run(self, run: Run) -> None:
        kernel, start, goal = run.compile(_compose), run.problem.start, run.problem.goal
        roots, towards = (run.key(start), run.key(goal)), (run.toward(goal), run.toward(start))
        task = run.data, towards, roots, run.heuristic.scale, self.first, self.then
        seen, open_lists = nodes.Nodes(run), (frontier.Frontier(run), frontier.Frontier(run))
        memos, progress, signal = run.memory.zeros(1 << 15, np.uint8), np.zeros(1, _PROGRESS)[0], PAUSED
        while signal == PAUSED:
            if progress["bytes"] > len(memos):
                memos = run.memory.grow(memos, progress["bytes"])
            sides = tuple(side.arrays() for side in open_lists)
            signal = run.advance(kernel, seen.arrays(), memos, sides, progress, *task)
            if run.heuristic.admissible:
                run.prove(float(progress["h"]) / run.heuristic.scale)
        turn, node, met, move, back = progress[["turn", "node", "met", "move", "back"]].item()
        if signal == EXHAUSTED:
            run.prove(math.inf)
        elif turn % 2 == FORWARD:
            run.offer([*seen.path_to(node), move, *seen.path_from(met)])
        else:
            run.offer([*seen.path_to(met), back, *seen.path_from(node)])


def _compose(parts: Parts) -> Kernel:
    rules, h, branching = parts.rules, parts.estimator, parts.branching
    queue = frontier.queue(parts.number, newest_first=False)
    expect_successors = nodes.looking_ahead(parts)

    def bastar(
        tally: Any, seen: Any, memos: Any, open_lists: Any, progress: Any,
        data: Any, towards: Any, roots: tuple[Key, Key], scale: int, first: int, then: int,
    ) -> int:  # fmt: skip
        like = h.start(towards[FORWARD], rules.unpack(data, roots[FORWARD]))
        if tally.stored == 0:
            for side in (FORWARD, BACKWARD):
                root, memo = (
                    nodes.add_root(seen, roots[side], side),
                    h.start(towards[side], rules.unpack(data, roots[side])),
                )
                store(memos, root, memo, like)
                queue.push(open_lists[side], h.value(towards[side], memo), root)
                progress.h = max(progress.h, h.value(towards[side], memo))
            tally.stored, progress.left = 2, first

        while True:
            side = progress.turn % 2
            open_list, toward = open_lists[side], towards[side]
            while progress.left:
                if frontier.is_empty(open_list):
                    return EXHAUSTED
                progress.bytes = (tally.stored + branching) * size_of(like)
                room = nodes.has_room(seen, branching) and frontier.has_room(open_list, branching)
                if tally.generated >= tally.pause or progress.bytes > len(memos) or not room:
                    return PAUSED

                node = queue.pop(open_list)
                progress.left -= 1
                tally.expanded += 1
                entry, state = nodes.record(seen, node), rules.unpack(data, nodes.key_of(seen, node, roots[0]))
                memo = load(memos, node, like)
                expect_successors(seen, data, state)
                for move in range(branching):
                    if move == entry.back or not rules.legal(data, state, move):
                        continue
                    tally.generated += 1
                    child, back = rules.apply(data, state, move), rules.reverse(data, state, move)
                    successor = nodes.find(seen, rules.pack(data, child))
                    if successor < 0:
                        child_g = entry.g + rules.cost(data, state, move)
                        successor = nodes.add(seen, successor, rules.pack(data, child))
                        nodes.reach(seen, successor, child_g, node, move, back, side)
                        child_memo = h.step(toward, memo, state, move, child)
                        store(memos, successor, child_memo, like)
                        queue.push(open_list, scale * child_g + h.value(toward, child_memo), successor)
                        tally.stored += 1
                    elif nodes.record(seen, successor).mark != side:
                        progress.node, progress.met, progress.move, progress.back = (node, successor, move, back)
                        return FOUND
            progress.turn += 1
            progress.left = first if progress.turn < 2 else then

    return bastar
