"""The stack of a depth-first search that expands several nodes of the same depth at a time.

The stack holds a level of frames for each depth, one after another in one array. A step takes a batch of frames from
the top level, and those of their children that are within the bound become the next level. The heuristic's table
entries for all the children are prefetched before any is read, so the cache misses overlap, and no branch depends on a
single child.
"""

from typing import Final, NamedTuple

from hsearch.engine.slices import FOUND
from hsearch.jit.structure import Record, Structure
from hsearch.model.types import Move
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Node, Space

_NO_LINK = -1


class Frame(NamedTuple):
    """A node on the stack, and the way back to its parent."""

    node: Node
    link: int  # the index of the parent's frame and the move from there, as `Space.list_moves` packs them


class _Top(Record):
    depth: int  # the number of levels
    floor: int  # the stack counts as empty when it is back at this depth; 0 except on a worker thread
    frame_size: int  # in bytes, so that Python can read and copy the frames


class BatchStack(Structure):
    """A depth-first stack with a level of frames for each depth. `like` is any node, and gives the type."""

    finds_cycles: Final[bool]
    frames: GrowableArray
    firsts: GrowableArray  # for each level, the first frame that is not yet taken
    ends: GrowableArray  # for each level, the index after its last frame
    links: GrowableArray  # of the children being generated; after `found`, the moves to the goal
    top: _Top

    def __init__(self, space: Space) -> None:
        self.frames, self.firsts, self.ends, self.links = (GrowableArray(space.run) for _ in range(4))
        self.top, self.finds_cycles = _Top.new(), not space.unit_costs  # see `Stack`

    def is_new(self) -> bool:
        """Whether the stack has no level, as before `begin` and after the whole tree has been searched."""
        return self.top.depth == 0

    def clear(self) -> None:
        self.top.depth = 0

    def begin(self, root: Node) -> None:
        """Makes the root the first level."""
        self.frames.put(0, Frame(root, _NO_LINK))
        self.top.frame_size = self.frames.size(Frame(root, _NO_LINK))
        self.push_level(0, 1)

    def fits_path(self, moves: int, like: Node) -> bool:
        """Whether `begin` and so many calls of `follow` fit. If not, the kernel must return PAUSED."""
        levels_fit = self.firsts.fits(moves + 1, 0) & self.ends.fits(moves + 1, 0)
        return self.frames.fits(moves + 1, Frame(like, 0)) & levels_fit

    def follow(self, space: Space, node: Node, move: Move) -> Node:
        """Adds a level with just one child of `node`, the only node of the top level, and returns that child.

        This replays a known path, so nothing is counted.
        """
        end, child = self.end(), space.enter(node, space.child(node, move))
        self.firsts.put(self.top.depth - 1, end)
        self.frames.put(end, Frame(child, (end - 1) * space.branching + move))
        self.push_level(end, end + 1)
        return child

    def back_up(self) -> bool:
        """Drops the top levels that are used up, and returns whether any frame is left to expand."""
        while self.firsts.get(self.top.depth - 1, 0) == self.ends.get(self.top.depth - 1, 0):
            self.top.depth -= 1
            if self.top.depth <= self.top.floor:
                return False
        return True

    def end(self) -> int:
        """Returns the index after the top level, where the next level will start."""
        return self.ends.get(self.top.depth - 1, 0)

    def expand(self, space: Space, size: int, like: Node) -> int:
        """Expands up to `size` nodes of the top level, stores their children from `end` on, and returns their number.

        If they might not fit, it returns -1, and the kernel must return PAUSED.
        """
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
        for index in range(end, end + count):  # in a short loop of its own, more cache misses overlap
            space.prefetch_h(self.frames.get(index, frame).node)
        return count

    def frame(self, index: int, like: Node) -> Frame:
        return self.frames.get(index, Frame(like, 0))

    def keep(self, frame: Frame, end: int, wanted: bool) -> int:
        """Adds a child to the next level, which so far reaches to `end`, if it is wanted. Returns the new end.

        The frame is written in either case, which avoids a branch.
        """
        self.frames.put(end, frame)
        return end + wanted

    def push_level(self, first: int, end: int) -> None:
        """Makes the frames from `first` up to `end` the top level."""
        self.firsts.put(self.top.depth, first)
        self.ends.put(self.top.depth, end)
        self.top.depth += 1

    def closes_a_cycle(self, space: Space, frame: Frame) -> bool:
        """Whether the frame's state is also one of its ancestors. With unit costs it does not look."""
        if self.finds_cycles:
            ancestor = frame
            while ancestor.link != _NO_LINK:
                ancestor = self.frames.get(space.unlink(ancestor.link)[0], frame)
                if space.key(ancestor.node) == space.key(frame.node):
                    return True
        return False

    def found(self, space: Space, goal: Frame) -> int:
        """Records the moves to `goal`, a child of the top level, for `path`. Returns FOUND for the kernel to return."""
        frame = goal
        for depth in range(self.top.depth - 1, -1, -1):
            parent, move = space.unlink(frame.link)
            self.links.put(depth, move)
            frame = self.frames.get(parent, goal)
        return FOUND

    # Called from Python

    def path(self) -> list[Move]:
        """Returns the moves to the goal that was passed to `found`."""
        moves = self.links.numbers()
        return [int(moves[depth]) for depth in range(self.top["depth"])]

    def waiting(self) -> range:
        """Returns the indices of the top level's frames that are yet to be expanded."""
        level = self.top["depth"] - 1
        return range(self.firsts.numbers()[level], self.ends.numbers()[level]) if level >= 0 else range(0)

    def waiting_paths(self, branching: int) -> list[list[Move]]:
        """Returns the moves to every frame that is yet to be expanded, in the order that the search would take them."""
        levels, firsts, ends = range(self.top["depth"]), self.firsts.numbers(), self.ends.numbers()
        paths: list[list[Move]] = []
        for link in self.frames.last_fields(self.waiting().stop, self.top["frame_size"]):
            paths.append([] if link == _NO_LINK else [*paths[link // branching], link % branching])
        return [path for level in reversed(levels) for path in paths[firsts[level] : ends[level]]]

    def set_waiting(self, frames: range) -> None:
        """Sets which of the top level's frames are yet to be expanded."""
        level = self.top["depth"] - 1
        self.firsts.numbers()[level], self.ends.numbers()[level] = frames.start, frames.stop

    def branch_off(self, other: "BatchStack") -> None:
        """Copies another stack's frames for a worker thread. The copy never backs up beyond the other's top level."""
        depth, end, size = other.top["depth"], other.waiting().stop, other.top["frame_size"]
        for array, count, each in ((self.frames, end, size), (self.firsts, depth, 8), (self.ends, depth, 8)):
            array.reserve(count, each)
        self.frames.copy(other.frames, 0, end, size)
        self.top["floor"] = depth - 1

    def take_over(self, other: "BatchStack", frames: range) -> None:
        """Starts on a range of the other stack's top level. It is copied again, as earlier work may overwrite it."""
        self.frames.copy(other.frames, frames.start, frames.stop, other.top["frame_size"])
        self.top["depth"] = other.top["depth"]
        self.set_waiting(frames)
