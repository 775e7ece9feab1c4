"""The layers of a beam. A layer holds the states that were kept at one depth.

A new layer is made in three phases, and the kernel can pause in each:

1. Score: every child of the current layer gets a score, which holds its f and its link. A link is the parent's index
and the move, packed into one integer. The child's state is not stored, since most children will be cut.
2. Sort: the scores are put in order of f.
3. Keep: the best children are generated again from their links, and stored until the layer is full. Those that the
table of recent states shows to be duplicates are skipped.

Only two layers of nodes exist at a time. Of the earlier ones just the links remain, which are enough to rebuild a path.
"""

import math
from typing import Any

import numpy as np

from hsearch.jit.intrinsics import converted
from hsearch.jit.structure import Record, Structure
from hsearch.model.batched import MOST_AT_ONCE, is_batched
from hsearch.model.task import Guarantee
from hsearch.model.types import Cost, Move
from hsearch.searches.beams.recent import RecentStates
from hsearch.searches.beams.scores import Scores
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Child, Node, Space

MAX_LINK = 2**31 - 1  # a link is stored in 32 bits, so no width or depth is larger

_SCORE, _SORT, _KEEP = range(3)  # the phases
_BATCH = 16  # how many parents are expanded together, so that their children's cache misses overlap
_NOTHING_CUT = 1 << 31  # above the bits of any float that is not negative
_PREFETCH_DISTANCE = 12  # how many scores ahead the last phase starts to load what it will need
_KEEP_SLICE = 100_000  # the most scores that the last phase goes through in one slice
_SMALL_MEMO = 96  # in bytes; computing a larger memo again is faster than storing one for every child


class _Counts(Record):
    phase: int
    depth: int  # of the current layer, which is in `nodes[depth % 2]`
    size: int  # of that layer
    next: int  # the parent to expand, or the score to keep
    scored: int  # how many children have a score
    kept: int  # how many of them are in the new layer
    room: int  # the most that the new layer may hold
    trail: int  # where the new layer's links start
    winner: int  # the link to the cheapest goal
    winner_depth: int  # or 0 if there is none
    ceiling: Cost  # only solutions that cost less are wanted
    nearest: Cost  # the least h so far
    stalled: int  # how many layers have passed since `nearest` fell
    least_cut: int  # the rank of the best score that was cut off


class Layers(Structure):
    """The state of one beam. A kernel calls `begin` once, and then `advance` until `size` is 0.

    `like` is any node, from which the compiler takes the type.
    """

    nodes: tuple[GrowableArray, GrowableArray]  # the current layer and the new one, which swap roles
    memos: GrowableArray  # each child's memo and g, by its link
    scores: Scores
    trail: GrowableArray  # the link of every state that was ever kept, from which `path` is rebuilt
    starts: GrowableArray  # by depth, where in `trail` the links of the next layer start
    recent: RecentStates
    counts: _Counts
    width: int
    batch: int  # how many parents have their children estimated together
    admissible: bool
    any_link: Any  # an int32, whose type tells `trail` to store links in 32 bits

    def __init__(self, space: Space, width: int, least_table: int = 1 << 14) -> None:
        """Makes a beam of at most `width` states, whose table of recent states has at least `least_table` slots."""
        run, self.space, self.scores, self.any_link = space.run, space, Scores(space), np.int32(0)
        self.width = min(width, ((1 << self.scores.link_bits - 1) - 1) // space.branching)
        self.nodes = GrowableArray(run), GrowableArray(run)
        self.memos, self.trail, self.starts = (GrowableArray(run) for _ in range(3))
        self.recent = RecentStates(space, max(least_table, 1 << (2 * self.width).bit_length()))
        self.counts, self.admissible = _Counts.new(), Guarantee.ADMISSIBLE in run.task.guarantees
        self.batch = max(1, MOST_AT_ONCE // space.branching) if is_batched(run.heuristic) else _BATCH

    def begin(self, space: Space, root: Node, ceiling: Cost) -> None:
        """Makes the root the first layer. The beam will look only for solutions that cost less than `ceiling`."""
        counts = self.counts
        self.nodes[0].put(0, root)
        counts.phase, counts.depth, counts.size, counts.next, counts.scored = _SCORE, 0, 1, 0, 0
        counts.trail, counts.winner_depth, counts.stalled, counts.least_cut = 0, 0, 0, _NOTHING_CUT
        counts.ceiling, counts.nearest = ceiling, math.inf
        space.counters.stored += 1

    def is_new(self) -> bool:
        """Whether `begin` is yet to be called."""
        return self.counts.depth == 0 and self.counts.size == 0

    def size(self) -> int:
        """Returns how many states the current layer holds."""
        return self.counts.size

    def depth(self) -> int:
        return self.counts.depth

    def stalled(self) -> int:
        """Returns for how many layers h has reached no new low, while the beam was cutting or forgetting states."""
        return self.counts.stalled

    def node(self, index: int, like: Node) -> Node:
        """Returns a node of the current layer."""
        return self.nodes[self.counts.depth & 1].get(index, like)

    def advance(self, space: Space, root: Node, width: int) -> bool:
        """Makes the next layer, and returns whether it is done. If not, return PAUSED, and then call this again."""
        counts = self.counts
        parents, children = self.nodes[counts.depth & 1], self.nodes[1 - (counts.depth & 1)]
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
        """Returns the index, in the layer before, of the parent of the state at `index` in the layer at `depth`."""
        return space.unlink(self.trail.get(self.starts.get(depth - 1, 0) + index, self.any_link))[0]

    # Called from Python

    def path(self) -> list[Move] | None:
        """Returns the moves to the cheapest goal that the beam has reached, or None."""
        if not self.counts["winner_depth"]:
            return None
        trail, starts, branching = self.trail.numbers(np.int32), self.starts.numbers(), self.space.branching
        links = [int(self.counts["winner"])]
        for depth in reversed(range(self.counts["winner_depth"] - 1)):
            links.append(int(trail[starts[depth] + links[-1] // branching]))
        return [link % branching for link in reversed(links)]

    def least_cut(self) -> Cost:
        """Returns the least f that the beam has cut off, as a plain cost, or infinity if it has cut nothing."""
        if (bits := int(self.counts["least_cut"])) == _NOTHING_CUT:
            return math.inf
        bits = max(bits - 1, 0)  # the next lower float, since f may have been rounded up
        return np.int32(bits).view(np.float32).item() / self.space.scale

    def kept_in_all(self) -> int:
        """Returns how many states have been kept, over all layers."""
        return int(self.counts["trail"])

    # The steps of `advance`

    def _score(self, space: Space, parents: GrowableArray, like: Node) -> bool:
        """Scores the children of the current layer, a batch of parents at a time. Returns whether it is done."""
        counts, counters = self.counts, space.counters
        memos = (counts.size if self._stores_memos(like) else min(counts.size, self.batch)) * space.branching
        if not (self.scores.fits(counts.size * space.branching) & self.memos.fits(memos, (like.memo, like.g))):
            return False
        while counts.next < counts.size and space.goes_on():
            first, staged = counts.next, counts.scored
            allowed = (counters.limit - counters.generated - 1) // space.branching + 1
            counts.next, end = min(counts.size, first + min(self.batch, allowed)), staged
            for parent in range(first, counts.next):
                end = space.list_moves(parents.get(parent, like), parent, self.scores.values, end)
            space.add_counts(counts.next - first, end - staged)
            offset = 0 if self._stores_memos(like) else first * space.branching
            for index in range(staged, end):
                self._make_child(space, parents, self.scores.link(index), offset, like)
            self._score_children(space, staged, end, offset, like)
        # At the node limit it stops here, and not wherever an array happens to be full, which differs in Python.
        return counts.next == counts.size and counters.generated < counters.limit

    def _stores_memos(self, like: Node) -> bool:
        return self.memos.size(like.memo) <= _SMALL_MEMO

    def _make_child(self, space: Space, parents: GrowableArray, link: int, offset: int, like: Node) -> None:
        """Generates a child, stores its memo and g, and records it if it is the cheapest goal so far."""
        parent, move = space.unlink(link)
        node, counts = parents.get(parent, like), self.counts
        child = space.enter(node, space.child(node, move))
        space.prefetch_h(child)
        self.memos.put(link - offset, (child.memo, child.g))
        if space.is_goal(child) and child.g < counts.ceiling:
            counts.ceiling, counts.winner, counts.winner_depth = child.g, link, counts.depth + 1

    def _score_children(self, space: Space, first: int, end: int, offset: int, like: Node) -> None:
        """Turns the links from `first` up to `end` into scores, and drops those that cannot beat the ceiling."""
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
        """Fills the new layer with the best children that are not duplicates. Returns whether it is done."""
        counts, pause = self.counts, self.counts.next + _KEEP_SLICE
        trail_fits = self.trail.fits(counts.trail + counts.room + 1, self.any_link)
        if not (children.fits(counts.room + 1, like) & trail_fits & self.starts.fits(counts.depth + 1, 0)):
            return False
        index, kept, last, room = counts.next, counts.kept, counts.scored - 1, counts.room
        while index <= min(last, pause) and kept < room:
            self._prefetch_parent(space, parents, self.scores.link(min(index + 2 * _PREFETCH_DISTANCE, last)), like)
            parent, move = space.unlink(self.scores.link(min(index + _PREFETCH_DISTANCE, last)))
            self.recent.prefetch(space.child(parents.get(parent, like), move).key)
            children.prefetch(kept + _PREFETCH_DISTANCE, like)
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

    def _prefetch_parent(self, space: Space, parents: GrowableArray, link: int, like: Node) -> None:
        parents.prefetch(space.unlink(link)[0], like)
        if self._stores_memos(like):
            self.memos.prefetch(link, (like.memo, like.g))

    def _remade(self, space: Space, parent: Node, child: Child, link: int) -> Node:
        """Returns a kept child as a node, with its stored memo if memos are stored."""
        if self._stores_memos(parent):
            return space.reenter(parent, child, self.memos.get(link, (parent.memo, parent.g))[0])
        return space.enter(parent, child)

    def _close_layer(self) -> None:
        """Makes the new layer the current one, and records the best f that was cut from it."""
        counts = self.counts
        has_cut = counts.next < counts.scored
        if has_cut:
            counts.least_cut = min(counts.least_cut, self.scores.rank(counts.next))
        self.starts.put(counts.depth, counts.trail)
        counts.trail += counts.kept
        # A beam that has cut nothing and forgotten nothing is still exhaustive, so it does not count as stalled.
        counts.stalled = max(0, counts.stalled + (has_cut or counts.trail > self.recent.slots))
        counts.depth, counts.size = counts.depth + 1, counts.kept
        counts.phase, counts.next, counts.scored = _SCORE, 0, 0
