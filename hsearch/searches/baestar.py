"""BAE* (Sadhukhan, 2013)."""

import math
from typing import Any

import attrs
import numpy as np

from hsearch.interfaces.search import CONSISTENT, REVERSIBLE, Search
from hsearch.jit import Kernel
from hsearch.packing import Key
from hsearch.run import FOUND, PAUSED, Parts, Run
from hsearch.searches import frontier, nodes
from hsearch.searches.astar import CLOSED, OPEN

# The best path so far costs `best`, and passes through one node of each side. `bound` is a lower bound,
# times twice the heuristic's scale.
_PROGRESS = np.dtype([("best", np.float64), ("bound", np.float64), ("meeting", np.int64, (2,)), ("side", np.int64)])


@attrs.frozen
class BAEStar(Search):
    """Bidirectional A* with error: the optimal counterpart to bastar.

    The two sides alternate. Each orders its states by g + h, plus the amount by which the other side's
    heuristic falls short of g. It goes on after the first meeting, until no cheaper path can exist.
    """

    name = "baestar"
    needs = (REVERSIBLE, CONSISTENT)
    optimal = True

    def run(self, run: Run) -> None:
        kernel, start, goal, scale = run.compile(_compose), run.problem.start, run.problem.goal, run.heuristic.scale
        task = run.data, (run.toward(goal), run.toward(start)), (run.key(start), run.key(goal)), scale
        forward, backward = nodes.Nodes(run), nodes.Nodes(run)
        open_lists, progress = (frontier.Frontier(run), frontier.Frontier(run)), np.zeros(1, _PROGRESS)[0]
        progress["best"], offered, signal = math.inf, math.inf, PAUSED
        while signal == PAUSED:
            sides = (forward.arrays(), backward.arrays()), tuple(side.arrays() for side in open_lists)
            signal = run.advance(kernel, *sides, progress, *task)
            if progress["best"] < offered:
                offered, meeting = progress["best"], progress["meeting"].tolist()
                run.offer(forward.path_to(meeting[0]) + backward.path_from(meeting[1]))
            run.prove(float(progress["bound"]) / (2 * scale))
        run.prove(math.inf)


def _compose(parts: Parts) -> Kernel:
    rules, h, branching = parts.rules, parts.estimator, parts.branching
    queue = frontier.queue(parts.number, newest_first=True)
    expect_successors = nodes.looking_ahead(parts)

    def expand(tally: Any, ours: Any, theirs: Any, open_list: Any, progress: Any, node: int, task: Any) -> None:
        data, ahead, behind, like, scale = task
        entry, state = nodes.record(ours, node), rules.unpack(data, nodes.key_of(ours, node, like))
        entry.mark = CLOSED
        tally.expanded += 1
        expect_successors(ours, data, state)
        expect_successors(theirs, data, state)
        memo_ahead, memo_behind = h.start(ahead, state), h.start(behind, state)
        for move in range(branching):
            if move == entry.back or not rules.legal(data, state, move):
                continue
            tally.generated += 1
            child, g = rules.apply(data, state, move), entry.g + rules.cost(data, state, move)
            h_ahead = h.value(ahead, h.step(ahead, memo_ahead, state, move, child))
            if scale * g + h_ahead >= scale * progress.best:
                continue
            successor = nodes.find(ours, rules.pack(data, child))
            if successor < 0:
                successor = nodes.add(ours, successor, rules.pack(data, child))
                tally.stored += 1
            elif g >= nodes.record(ours, successor).g:
                continue
            nodes.reach(ours, successor, g, node, move, rules.reverse(data, state, move), OPEN)
            h_behind = h.value(behind, h.step(behind, memo_behind, state, move, child))
            queue.push(open_list, 2 * scale * g + h_ahead - h_behind, successor)
            met = nodes.find(theirs, rules.pack(data, child))
            if met >= 0 and g + nodes.record(theirs, met).g < progress.best:
                progress.best = g + nodes.record(theirs, met).g
                progress.meeting[progress.side], progress.meeting[1 - progress.side] = successor, met

    def baestar(
        tally: Any, reached: Any, open_lists: Any, progress: Any,
        data: Any, towards: Any, roots: tuple[Key, Key], scale: int,
    ) -> int:  # fmt: skip
        if tally.stored == 0:
            for side in range(2):
                h_root = h.value(towards[side], h.start(towards[side], rules.unpack(data, roots[side])))
                queue.push(open_lists[side], h_root, nodes.add_root(reached[side], roots[side], OPEN))
            tally.stored = 2

        while tally.generated < tally.pause:
            if frontier.is_empty(open_lists[0]) or frontier.is_empty(open_lists[1]):
                return FOUND
            progress.bound = queue.least(open_lists[0]) + queue.least(open_lists[1])
            if (
                progress.bound > 2 * scale * (progress.best - 1)
                if rules.unit_costs
                else progress.bound >= 2 * scale * progress.best
            ):
                return FOUND
            side = progress.side
            if not (nodes.has_room(reached[side], branching) and frontier.has_room(open_lists[side], branching)):
                break
            node = queue.pop(open_lists[side])
            if nodes.record(reached[side], node).mark == OPEN:
                task = data, towards[side], towards[1 - side], roots[0], scale
                expand(tally, reached[side], reached[1 - side], open_lists[side], progress, node, task)
                progress.side = 1 - side
        return PAUSED

    return baestar
