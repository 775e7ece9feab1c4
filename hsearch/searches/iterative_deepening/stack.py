"""The state of a depth-first search: the `Stack` of nodes on its path, and its `Bound` on f."""

import math
from typing import Any, ClassVar, Final

import numpy as np
from numpy.typing import NDArray

from hsearch.engine.run import Run
from hsearch.engine.slices import Counters
from hsearch.jit.intrinsics import at, choose, converted, set_at
from hsearch.jit.structure import Record, Structure
from hsearch.model.types import Cost, Move, Untried
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.space import Node, Space
from hsearch.support.tolerance import slack

_DEAD_END = 2**62  # no path has so many moves
_FAR_DEAD_END = 2.0**1022  # nor does any cost so much


def dead_end(run: Run) -> Cost:
    """Returns what `Bound.dead_end` does in this run, for Python code that has no `Bound`."""
    return _DEAD_END if run.domain._has_unit_cost_kernel else _FAR_DEAD_END


class Bound(Structure):
    """A limit on f, which remembers the least f that it has cut off, since that is the next iteration's limit.

    All values are times the heuristic's scale. An f that exceeds the limit only by a rounding error is not cut off.
    """

    DEAD_END: ClassVar[int] = _DEAD_END  # `dead_end` with unit costs

    unit_costs: Final[bool]
    integer_valued: Final[bool]
    values: NDArray[Any]  # the limit, and the least f beyond it; integers if every f is one

    def __init__(self, space: Space) -> None:
        self.unit_costs, self.integer_valued = space.unit_costs, space.integer_valued
        self.values = np.zeros(2, np.int64 if space.integer_valued else np.float64)

    def dead_end(self) -> Cost:
        """Returns the f from which on a node counts as having no path to the goal. Infinity is recorded as this."""
        return _DEAD_END if self.unit_costs else _FAR_DEAD_END

    def cuts(self, f: Cost) -> bool:
        """Whether `f` exceeds the limit. If so, it is recorded for the next limit."""
        if f > at(self.values, 0):
            self.note(min(f, self.dead_end()))
            return True
        return False

    def limit_and_next(self) -> tuple[Cost, Cost]:
        """Returns the limit and the least f beyond it, for a loop that keeps them in registers.

        Such a loop must call `note` at its end if it has cut anything off.
        """
        return at(self.values, 0), min(at(self.values, 1), self.dead_end())

    def rises(self) -> bool:
        """Raises the limit to the least f that was cut off. Returns False if there is none short of a dead end."""
        if at(self.values, 1) >= self.dead_end():
            return False
        set_at(self.values, 0, self._padded(at(self.values, 1)))
        set_at(self.values, 1, self._nothing_cut())
        return True

    def note(self, f: Cost) -> None:
        """Records an f that was cut off."""
        if f < at(self.values, 1):
            set_at(self.values, 1, f)

    def _nothing_cut(self) -> Cost:
        """Returns the value that stands for no f at all. It is above a dead end, and still fits in an integer."""
        return self.dead_end() // 2 * 3

    def _padded(self, limit: Cost) -> Cost:
        """Adds half of the rounding tolerance to a limit, so that a solution within it still counts as costing it."""
        return limit if self.integer_valued else limit + slack(limit) / 2

    # Called from Python

    def reset(self, limit: Cost) -> None:
        """Sets the limit for a new iteration, and forgets what was cut off."""
        self.values[:] = min(self._padded(limit), self._nothing_cut()), self._nothing_cut()

    def tighten(self, limit: Cost) -> None:
        """Lowers the limit in the middle of a search."""
        self.values[0] = min(self.values.item(0), self._padded(limit))

    def next(self) -> Cost:
        """Returns the least f that was cut off, or infinity if none was."""
        least = self.values.item(1)
        return math.inf if least > self.dead_end() else least


class WatchedBound(Bound):
    """A `Bound` that also remembers the highest f that it has let pass, which budgeted tree search needs."""

    passed: NDArray[Any]  # one number, of the same type as `values`

    def __init__(self, space: Space) -> None:
        super().__init__(space)
        self.passed = np.zeros(1, self.values.dtype)

    def cuts(self, f: Cost) -> bool:
        beyond = f > at(self.values, 0)
        set_at(self.values, 1, min(at(self.values, 1), choose(beyond, min(f, self.dead_end()), self._nothing_cut())))
        if not beyond and f > at(self.passed, 0):
            set_at(self.passed, 0, f)
        return beyond

    # Called from Python

    def reset(self, limit: Cost) -> None:
        super().reset(limit)
        self.passed[0] = 0

    def highest(self) -> Cost:
        """Returns the highest f that has passed since the last `reset`."""
        return float(self.passed[0])


class _Top(Record):
    depth: int
    frame_size: int  # in bytes, so that Python can read the frames


class Stack(Structure):
    """The path of a depth-first search: each node on it, with the moves that it has yet to try."""

    finds_cycles: Final[bool]
    frames: GrowableArray  # of (node, untried moves, the move taken)
    top: _Top
    counters: Counters

    def __init__(self, space: Space, finds_cycles: bool = False) -> None:
        self.frames, self.top, self.counters = GrowableArray(space.run), _Top.new(), space.counters
        # A cheap cycle could be walked many times within one bound. With unit costs the check costs more than it saves.
        self.finds_cycles = finds_cycles or not space.unit_costs

    def is_empty(self) -> bool:
        return self.top.depth == 0

    def push(self, node: Node, untried: Untried, move: Move) -> None:
        """Adds a node with its untried moves, and the move by which the path goes on from it."""
        depth, frame = self.top.depth, converted((node, untried, move), (node, 0, 0))
        if not self.frames.fits(depth + 3, frame):
            self.counters.pause = 0
            if not self.frames.has(depth, frame):
                raise IndexError("too many nodes were pushed without asking goes_on")
        self.frames.put(depth, frame)
        self.top.depth, self.top.frame_size = depth + 1, self.frames.size(frame)

    def pop(self, like: Node) -> tuple[Node, Untried]:
        """Removes the last node, and returns it with its untried moves. `like` is any node, and gives the type."""
        self.top.depth -= 1
        node, untried, _ = self.frames.get(self.top.depth, (like, Untried(0), 0))
        return node, untried

    def holds(self, space: Space, node: Node) -> bool:
        """Whether the node's state is on the path already. With unit costs it looks only if it `finds_cycles`."""
        if self.finds_cycles:
            for depth in range(self.top.depth):
                ancestor = self.frames.get(depth, (node, 0, 0))[0]
                if space.key(ancestor) == space.key(node):
                    return True
        return False

    # Called from Python

    def clear(self) -> None:
        self.top["depth"] = 0

    def path(self) -> list[Move]:
        """Returns the moves from the root along the path."""
        return self.frames.last_fields(self.top["depth"], self.top["frame_size"])
