"""Jump point search (Harabor and Grastien, 2011), in the variant whose diagonal steps cut no corners.

On a uniform grid many shortest paths differ only in the order of their steps. The search follows only those that take
diagonal steps first, and so can jump in a straight line to the next cell where such a path may turn. The jumps are
looked up in the table of `jumps`.
"""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Domain, Heuristic, InputError, Run, Search
from hsearch.jit.intrinsics import at, lowest_bit
from hsearch.model.types import Key, NodeId
from hsearch.structures import EXHAUSTED, FOUND, NOWHERE, PAUSED, Child, Frontier, Node, Reached, Space, Structure
from hsearch_domains.grid.domain import Grid, position, state_at
from hsearch_domains.grid.jumps import jumps_of
from hsearch_domains.grid.terrain import DIAGONAL, STEPS

_ACROSS, _DOWN = np.array(STEPS).T.copy()


def _key(node: Node) -> Key:
    """Returns the state as a key. A grid's rules have no `unpack`, so the two are the same."""
    return node.state  # type: ignore[return-value]


class Jumps(Structure):
    """Generates a node's successors from the table of jump distances.

    Moves 0 to 3 are straight, and move 4 + m is the diagonal between straight move m and the next one clockwise.
    """

    table: NDArray[np.int16]
    width: int

    def __init__(self, run: Run) -> None:
        assert isinstance(run.domain, Grid)
        self.table = jumps_of(run.domain._terrain, run)
        self.width = self.table.shape[1]

    def entry(self, x: int, y: int, move: int) -> int:
        """Returns the jump distance from a cell in one direction; see `jumps_of`."""
        return at(self.table, (y * self.width + x) * 8 + move)

    def directions(self, node: Node) -> int:
        """Returns a bit mask of the directions to search from a node: its natural and its forced neighbours.

        The others are pruned, since a path from the previous cell reaches them at no higher cost.
        """
        if node.back < 0:
            return 0xFF
        came = node.back ^ 2
        if came >= 4:
            return 1 << came | 1 << came - 4 | 1 << (came + 1 & 3)
        x, y = position(_key(node))
        x, y, left, right = x - at(_ACROSS, came), y - at(_DOWN, came), came + 3 & 3, came + 1 & 3
        directions = 1 << came
        if self.entry(x, y, left) == 0:
            directions |= 1 << left | 1 << 4 + left
        if self.entry(x, y, right) == 0:
            directions |= 1 << right | 1 << 4 + came
        return directions

    def length(self, state: Key, move: int, goal: Key) -> int:
        """Returns the steps to the next jump point, or to the goal or its row or column if that comes first.

        It is 0 or less if there is neither in this direction.
        """
        (x, y), (goal_x, goal_y) = position(state), position(goal)
        steps, across, down = self.entry(x, y, move), at(_ACROSS, move), at(_DOWN, move)
        if move >= 4:
            to_goal = min((goal_x - x) * across, (goal_y - y) * down)
        elif across:
            to_goal = (goal_x - x) * across if goal_y == y else 0
        else:
            to_goal = (goal_y - y) * down if goal_x == x else 0
        return to_goal if 0 < to_goal <= abs(steps) else steps

    def child(self, node: Node, move: int, steps: int) -> Child:
        """Returns the successor that lies `steps` steps away in the direction `move`."""
        x, y = position(_key(node))
        state = state_at(x + steps * at(_ACROSS, move), y + steps * at(_DOWN, move))
        g = node.g + steps * (1.0 if move < 4 else DIAGONAL)
        return Child(state, state, g, move, move ^ 2)  # type: ignore[arg-type]  # see `_key`


def jps(space: Space, reached: Reached, frontier: Frontier, jumps: Jumps) -> int:
    """Runs A* over jump points, until it finds the goal, has no node left, or must pause."""
    if reached.size() == 0:
        frontier.push(reached.add_root(space), space.f(space.root()))
    while space.goes_on():
        if frontier.is_empty():
            return EXHAUSTED
        space.prove(frontier.least() / space.scale)
        node_id = frontier.pop()
        if reached.is_closed(node_id):
            continue
        node = reached.close(node_id, space)
        if space.is_goal(node):
            return reached.found(node_id)
        space.note_expansion(node)
        directions, generated = jumps.directions(node), 0
        while directions:
            move, directions = lowest_bit(directions), directions & directions - 1
            if (steps := jumps.length(_key(node), move, space.goal)) > 0:
                child, generated = jumps.child(node, move, steps), generated + 1
                if (improved := reached.improve(child, node_id)) != NOWHERE:
                    frontier.push(improved, space.f(space.node(child.state, child.g, child.back)))
        space.add_counts(1, generated)
    return PAUSED


@attrs.frozen
class JumpPoints(Search):
    """Jump point search: A* that expands only the cells where a shortest path may have to turn.

    It needs a grid with 8 neighbours, no costs, corners="avoid" and the usual moves. With an admissible heuristic, it
    proves its solution optimal. It computes a map's jumps once, and keeps them at 16 bytes a cell.
    """

    name = "jps"
    domain = Grid
    optimal = True

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        super().check(domain, heuristic)
        assert isinstance(domain, Grid)
        for unfit, reason in (
            (domain.neighbours != 8, "8 neighbours, not 4"),
            (domain.has_costs, "every cell to cost the same, and this grid has costs"),
            (domain.corners != "avoid", f'corners="avoid", not "{domain.corners}"'),
            (domain.rule_changes, f"the plain moves and costs, which {type(domain).__name__} has changed"),
        ):
            if unfit:
                raise InputError(f"{self} needs {reason}; use astar")

    def run(self, run: Run) -> None:
        space = Space(run)
        reached = Reached(space)
        if run.finish(jps, space, reached, Frontier(space), Jumps(run)) == FOUND:
            moves = np.zeros(int(reached.g(reached.counts["goal"])), np.int8)  # no step costs less than 1
            run.offer(moves[run.prepare(unroll_jumps)(reached.native(), moves) :].tolist())
        else:
            run.prove(math.inf)


def unroll_jumps(reached: Reached, moves: NDArray[np.int8]) -> int:
    """Writes the single steps of the path to the goal into the end of `moves`, and returns the index of the first."""
    node_id, first = reached.counts.goal, len(moves)
    while (parent := NodeId(reached.entry(node_id).parent + 0)) != NOWHERE:
        (x, y), (from_x, from_y) = position(reached.key(node_id)), position(reached.key(parent))
        for _ in range(max(abs(x - from_x), abs(y - from_y))):
            first -= 1
            moves[first] = reached.entry(node_id).move
        node_id = parent
    return first
