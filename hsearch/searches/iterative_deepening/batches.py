"""A depth-first stack that takes several siblings and cousins at a time.

It holds a level of frames for each depth. A step takes a batch from the top level, and those of its children that
are kept become the next level. All their table entries are asked for before any is read, so the cache misses
overlap, and no branch depends on a single child.
"""

from typing import Final, NamedTuple

from hsearch.engine.slices import FOUND
from hsearch.jit.structure import Record, Structure
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Node, Space

_NO_LINK = -1


class Frame(NamedTuple):
    node: Node
    link: int  # its parent's frame and the move from there


class _Top(Record):
    depth: int  # the number of levels
    floor: int  # it counts as empty when it is back at this depth
    frame_size: int


class Batches(Structure):
    finds_cycles: Final[bool]
    frames: GrowableArray
    firsts: GrowableArray  # for each level, the first frame that is not yet taken
    ends: GrowableArray
    links: GrowableArray  # of the children being made; in the end, the moves to the goal
    top: _Top

    def __init__(self, space: Space) -> None:
        self.frames, self.firsts, self.ends, self.links = (GrowableArray(space.run) for _ in range(4))
        self.top, self.finds_cycles = _Top.new(), not space.unit_costs  # as for `Stack`

    def is_new(self) -> bool:
        return self.top.depth == 0

    def clear(self) -> None:
        self.top.depth = 0

    def begin(self, root: Node) -> None:
        self.frames.put(0, Frame(root, _NO_LINK))
        self.top.frame_size = self.frames.size(Frame(root, _NO_LINK))
        self.push_level(0, 1)

    def fits_path(self, moves: int, like: Node) -> bool:
        levels_fit = self.firsts.fits(moves + 1, 0) & self.ends.fits(moves + 1, 0)
        return self.frames.fits(moves + 1, Frame(like, 0)) & levels_fit

    def follow(self, space: Space, node: Node, move: int) -> Node:
        """From the only node of the top level, goes on to just one child. It counts nothing."""
        end, child = self.end(), space.enter(node, space.child(node, move))
        self.firsts.put(self.top.depth - 1, end)
        self.frames.put(end, Frame(child, (end - 1) * space.branching + move))
        self.push_level(end, end + 1)
        return child

    def back_up(self) -> bool:
        """Drops the levels that are used up, and says whether any is left."""
        while self.firsts.get(self.top.depth - 1, 0) == self.ends.get(self.top.depth - 1, 0):
            self.top.depth -= 1
            if self.top.depth <= self.top.floor:
                return False
        return True

    def end(self) -> int:
        """Where the next level will start."""
        return self.ends.get(self.top.depth - 1, 0)

    def expand(self, space: Space, size: int, like: Node) -> int:
        """Puts the children of up to `size` nodes after the top level, and gives their number; or -1, to pause."""
        first, end, frame = self.firsts.get(self.top.depth - 1, 0), self.end(), Frame(like, 0)
        room = space.counters.limit - space.counters.generated
        last = min(end, first + size, first + (room + space.branching - 1) // space.branching)
        most, depth = (last - first) * space.branching, self.top.depth
        levels_fit = self.firsts.fits(depth + 1, 0) & self.ends.fits(depth + 1, 0)
        if not (self.frames.fits(end + most, frame) & self.links.fits(most + depth + 1, 0) & levels_fit):
            return -1
        self.firsts.put(depth - 1, last)
        count = 0
        for parent in range(first, last):
            count = space.list_moves(self.frames.get(parent, frame).node, parent, self.links, count)
        space.add_counts(last - first, count)
        for index in range(count):
            link = self.links.get(index, 0)
            parent, move = space.unlink(link)
            node = self.frames.get(parent, frame).node
            child = space.enter(node, space.child(node, move))
            self.frames.put(end + index, Frame(child, link))
        for index in range(end, end + count):  # in a short loop of its own, more misses overlap
            space.expect_h(self.frames.get(index, frame).node)
        return count

    def frame(self, index: int, like: Node) -> Frame:
        return self.frames.get(index, Frame(like, 0))

    def keep(self, frame: Frame, end: int, wanted: bool) -> int:
        """Adds a child to the next level, which reaches to `end`, if it is wanted. It gives the new end."""
        self.frames.put(end, frame)
        return end + wanted

    def push_level(self, first: int, end: int) -> None:
        self.firsts.put(self.top.depth, first)
        self.ends.put(self.top.depth, end)
        self.top.depth += 1

    def closes_a_cycle(self, space: Space, frame: Frame) -> bool:
        if self.finds_cycles:
            ancestor = frame
            while ancestor.link != _NO_LINK:
                ancestor = self.frames.get(space.unlink(ancestor.link)[0], frame)
                if space.key(ancestor.node) == space.key(frame.node):
                    return True
        return False

    def found(self, space: Space, goal: Frame) -> int:
        """Notes the way to a child of the top level, for `path`. Return what this returns."""
        frame = goal
        for depth in range(self.top.depth - 1, -1, -1):
            parent, move = space.unlink(frame.link)
            self.links.put(depth, move)
            frame = self.frames.get(parent, goal)
        return FOUND

    # From Python

    def path(self) -> list[int]:
        moves = self.links.numbers()
        return [int(moves[depth]) for depth in range(self.top["depth"])]

    def waiting(self) -> range:
        """The frames of the top level that are not yet taken."""
        level = self.top["depth"] - 1
        return range(self.firsts.numbers()[level], self.ends.numbers()[level]) if level >= 0 else range(0)

    def waiting_paths(self, branching: int) -> list[list[int]]:
        """The moves to every frame that is not yet taken, in the order that the search would take them."""
        levels, firsts, ends = range(self.top["depth"]), self.firsts.numbers(), self.ends.numbers()
        paths: list[list[int]] = []
        for link in self.frames.last_fields(self.waiting().stop, self.top["frame_size"]):
            paths.append([] if link == _NO_LINK else [*paths[link // branching], link % branching])
        return [path for level in reversed(levels) for path in paths[firsts[level] : ends[level]]]

    def set_waiting(self, frames: range) -> None:
        level = self.top["depth"] - 1
        self.firsts.numbers()[level], self.ends.numbers()[level] = frames.start, frames.stop

    def branch_off(self, other: "Batches") -> None:
        """Becomes a copy that is empty once the other's top level is."""
        depth, end, size = other.top["depth"], other.waiting().stop, other.top["frame_size"]
        for shelf, count, each in ((self.frames, end, size), (self.firsts, depth, 8), (self.ends, depth, 8)):
            shelf.reserve(count, each)
        self.frames.copy(other.frames, 0, end, size)
        self.top["floor"] = depth - 1

    def take_over(self, other: "Batches", frames: range) -> None:
        """Starts on a part of the other's top level, which earlier work here may have written over."""
        self.frames.copy(other.frames, frames.start, frames.stop, other.top["frame_size"])
        self.top["depth"] = other.top["depth"]
        self.set_waiting(frames)
