"""The layers of a beam: states that are equally many moves from the start.

A layer's children are scored, each by its f and a link to its parent. Only the best are then made again and kept,
unless a table of recent states shows them to be duplicates.
"""

import math
from typing import Any

import numpy as np

from hsearch.jit.intrinsics import converted
from hsearch.jit.structure import Record, Structure
from hsearch.model.batched import MOST_AT_ONCE, is_batched
from hsearch.model.task import Guarantee
from hsearch.searches.beams.recent import Recent
from hsearch.searches.beams.scores import Scores
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Child, Node, Space

MAX_LINK = 2**31 - 1

_SCORE, _SORT, _KEEP = range(3)
_BATCH = 16  # states whose cache misses overlap
_NOTHING_CUT = 1 << 31  # above the bits of any float that is not negative
_AHEAD = 12  # scores; what they will need is loaded meanwhile
_KEEP_SLICE = 100_000
_SMALL_MEMO = 96  # bytes; a larger one is worked out again, which is faster than to store one for every child


class _Counts(Record):
    phase: int
    depth: int  # of the last layer, which lies on the first shelf if that is even
    size: int  # of that layer
    next: int  # the parent to expand, or the score to keep
    scored: int
    kept: int
    room: int  # for so many in the new layer
    trail: int  # where the new layer's links start
    winner: int  # the link to the cheapest goal
    winner_depth: int  # or 0 if there is none
    ceiling: float  # a cost to beat
    nearest: float  # the least h so far
    stalled: int  # the layers since it fell
    least_cut: int  # the rank of the best score that was cut off


class Layers(Structure):
    """A kernel calls `begin` once, and then `advance` until `size` is 0."""

    shelves: tuple[GrowableArray, GrowableArray]
    memos: GrowableArray  # with g
    scores: Scores
    trail: GrowableArray  # the link of every state that was kept
    starts: GrowableArray  # by depth, where in `trail` the links of the next layer start
    recent: Recent
    counts: _Counts
    width: int
    batch: int  # the parents whose children are estimated together
    admissible: bool
    any_link: Any  # links are stored in 32 bits

    def __init__(self, space: Space, width: int, least_table: int = 1 << 14) -> None:
        run, self.space, self.scores, self.any_link = space.run, space, Scores(space), np.int32(0)
        self.width = min(width, ((1 << self.scores.link_bits - 1) - 1) // space.branching)
        self.shelves = GrowableArray(run), GrowableArray(run)
        self.memos, self.trail, self.starts = (GrowableArray(run) for _ in range(3))
        self.recent = Recent(space, max(least_table, 1 << (2 * self.width).bit_length()))
        self.counts, self.admissible = _Counts.new(), Guarantee.ADMISSIBLE in run.task.guarantees
        self.batch = max(1, MOST_AT_ONCE // space.branching) if is_batched(run.heuristic) else _BATCH

    def begin(self, space: Space, root: Node, ceiling: float) -> None:
        """Only paths that cost less than `ceiling` are of interest."""
        counts = self.counts
        self.shelves[0].put(0, root)
        counts.phase, counts.depth, counts.size, counts.next, counts.scored = _SCORE, 0, 1, 0, 0
        counts.trail, counts.winner_depth, counts.stalled, counts.least_cut = 0, 0, 0, _NOTHING_CUT
        counts.ceiling, counts.nearest = ceiling, math.inf
        space.counters.stored += 1

    def is_new(self) -> bool:
        return self.counts.depth == 0 and self.counts.size == 0

    def size(self) -> int:
        return self.counts.size

    def depth(self) -> int:
        return self.counts.depth

    def stalled(self) -> int:
        """For how many layers h has reached no new low, though the beam has cut or forgotten states."""
        return self.counts.stalled

    def node(self, index: int, like: Node) -> Node:
        return self.shelves[self.counts.depth & 1].get(index, like)

    def advance(self, space: Space, root: Node, width: int) -> bool:
        """Makes the next layer, and says whether it has finished. If not, return PAUSED, and call it again."""
        counts = self.counts
        parents, children = self.shelves[counts.depth & 1], self.shelves[1 - (counts.depth & 1)]
        if counts.phase == _SCORE:
            if not self._score(space, parents, root):
                return False
            counts.phase = _SORT
        if counts.phase == _SORT:
            if not self.scores.sort(counts.scored):
                return False
            counts.phase, counts.next, counts.kept, counts.room = _KEEP, 0, 0, min(counts.scored, width, self.width)
        if not self._keep(space, parents, children, root):
            return False
        self._close_layer()
        return True

    def parent(self, space: Space, depth: int, index: int) -> int:
        """Where the parent of a state lay in the layer before."""
        return space.unlink(self.trail.get(self.starts.get(depth - 1, 0) + index, self.any_link))[0]

    # From Python

    def path(self) -> list[int] | None:
        """The moves to the cheapest goal that it has reached."""
        if not self.counts["winner_depth"]:
            return None
        trail, starts, branching = self.trail.numbers(np.int32), self.starts.numbers(), self.space.branching
        links = [int(self.counts["winner"])]
        for depth in reversed(range(self.counts["winner_depth"] - 1)):
            links.append(int(trail[starts[depth] + links[-1] // branching]))
        return [link % branching for link in reversed(links)]

    def least_cut(self) -> float:
        """The least f that it has cut off, or infinity."""
        if (bits := int(self.counts["least_cut"])) == _NOTHING_CUT:
            return math.inf
        return np.int32(max(bits - 1, 0)).view(np.float32).item() / self.space.scale  # a step down, as it was rounded

    def kept_in_all(self) -> int:
        return int(self.counts["trail"])

    # The steps of `advance`

    def _score(self, space: Space, parents: GrowableArray, like: Node) -> bool:
        counts, counters = self.counts, space.counters
        memos = (counts.size if self._stores_memos(like) else min(counts.size, self.batch)) * space.branching
        if not (self.scores.fits(counts.size * space.branching) & self.memos.fits(memos, (like.memo, like.g))):
            return False
        while counts.next < counts.size and space.goes_on():
            first, staged = counts.next, counts.scored
            allowed = (counters.limit - counters.generated - 1) // space.branching + 1
            counts.next, end = min(counts.size, first + min(self.batch, allowed)), staged
            for parent in range(first, counts.next):
                end = space.list_moves(parents.get(parent, like), parent, self.scores.shelf, end)
            space.add_counts(counts.next - first, end - staged)
            offset = 0 if self._stores_memos(like) else first * space.branching
            for index in range(staged, end):
                self._make_child(space, parents, self.scores.link(index), offset, like)
            self._score_children(space, staged, end, offset, like)
        return counts.next == counts.size

    def _stores_memos(self, like: Node) -> bool:
        return self.memos.size(like.memo) <= _SMALL_MEMO

    def _make_child(self, space: Space, parents: GrowableArray, link: int, offset: int, like: Node) -> None:
        parent, move = space.unlink(link)
        node, counts = parents.get(parent, like), self.counts
        child = space.enter(node, space.child(node, move))
        space.expect_h(child)
        self.memos.put(link - offset, (child.memo, child.g))
        if space.is_goal(child) and child.g < counts.ceiling:
            counts.ceiling, counts.winner, counts.winner_depth = child.g, link, counts.depth + 1

    def _score_children(self, space: Space, first: int, end: int, offset: int, like: Node) -> None:
        scored, nearest, ceiling = first, self.counts.nearest, self.counts.ceiling * space.scale
        for index in range(first, end):
            link = self.scores.link(index)
            memo, cost = self.memos.get(link - offset, (like.memo, like.g))
            g, h = space.scale * cost if space.is_scaled else cost, space.h(Node(like.state, memo, cost, like.back))
            nearest = min(nearest, h)
            self.scores.put(scored, g + h, link)
            scored += (g + h if self.admissible else g) < ceiling
        if nearest < self.counts.nearest:
            self.counts.stalled = -1
        self.counts.scored, self.counts.nearest = scored, nearest

    def _keep(self, space: Space, parents: GrowableArray, children: GrowableArray, like: Node) -> bool:
        counts, pause = self.counts, self.counts.next + _KEEP_SLICE
        trail_fits = self.trail.fits(counts.trail + counts.room + 1, self.any_link)
        if not (children.fits(counts.room + 1, like) & trail_fits & self.starts.fits(counts.depth + 1, 0)):
            return False
        index, kept, last, room = counts.next, counts.kept, counts.scored - 1, counts.room
        while index <= min(last, pause) and kept < room:
            self._expect_parent(space, parents, self.scores.link(min(index + 2 * _AHEAD, last)), like)
            parent, move = space.unlink(self.scores.link(min(index + _AHEAD, last)))
            self.recent.expect(space.child(parents.get(parent, like), move).key)
            children.expect(kept + _AHEAD, like)
            link = self.scores.link(index)
            parent, move = space.unlink(link)
            child = space.child(node := parents.get(parent, like), move)
            if child.key != space.key(like) and child.g < counts.ceiling and self.recent.admits(child.key, child.g):
                children.put(kept, self._remade(space, node, child, link))
                self.trail.put(counts.trail + kept, converted(link, self.any_link))
                kept += 1
            index += 1
        space.counters.stored += kept - counts.kept
        counts.next, counts.kept = index, kept
        return index > last or kept == room

    def _expect_parent(self, space: Space, parents: GrowableArray, link: int, like: Node) -> None:
        parents.expect(space.unlink(link)[0], like)
        if self._stores_memos(like):
            self.memos.expect(link, (like.memo, like.g))

    def _remade(self, space: Space, parent: Node, child: Child, link: int) -> Node:
        if self._stores_memos(parent):
            return space.reenter(parent, child, self.memos.get(link, (parent.memo, parent.g))[0])
        return space.enter(parent, child)

    def _close_layer(self) -> None:
        counts = self.counts
        has_cut = counts.next < counts.scored
        if has_cut:
            counts.least_cut = min(counts.least_cut, self.scores.rank(counts.next))
        self.starts.put(counts.depth, counts.trail)
        counts.trail += counts.kept
        # A search that has cut nothing, and forgotten nothing, is not wandering.
        counts.stalled = max(0, counts.stalled + (has_cut or counts.trail > self.recent.slots))
        counts.depth, counts.size = counts.depth + 1, counts.kept
        counts.phase, counts.next, counts.scored = _SCORE, 0, 0
