"""How a domain's solutions are written, read and checked."""

from collections.abc import Sequence

import attrs
import numpy as np

from hsearch.interfaces.packing import State
from hsearch.interfaces.problem import Problem
from hsearch.interfaces.rules import data_of, replaying, rules_of, testing
from hsearch.interfaces.topics.base import Topic
from hsearch.jit import kernel_of
from hsearch.support.errors import InputError, InvalidSolution, blaming_plugins, quote


class Solutions(Topic):
    """By default a move goes by its name, and is replayed with the rules."""

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[State, float]:
        """Where the moves lead and what they cost. An illegal one raises InvalidSolution."""
        names = self.move_names
        kernel = kernel_of(replaying, rules_of(self), len(names))
        with blaming_plugins():
            made, end, cost = kernel(data_of(self), self.packing.pack(problem.start), np.array(path, np.int64))
        if made < 0:  # Python's integers take the sum from here
            ends = Problem(self, self.packing.unpack(end), problem.goal)  # type: ignore[arg-type]
            for move in path[-made:]:
                state, price = Solutions.replay(self, ends, [move])
                ends, cost = attrs.evolve(ends, start=state), cost + price
            return ends.start, cost
        if made < len(path):
            name = names[path[made]] if 0 <= path[made] < len(names) else path[made]
            raise InvalidSolution(f"move {made + 1} ({name}) is illegal")
        return self.packing.unpack(end), cost

    def meets_goal(self, problem: Problem, state: State) -> bool:
        if not self.has_goal_test:
            return state == problem.goal
        with blaming_plugins():
            return kernel_of(testing, rules_of(self))(data_of(self), *map(self.packing.pack, (state, problem.goal)))

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        names = self.move_names
        return [names[move] for move in path]

    def join_moves(self, names: Sequence[str]) -> str:
        """Written moves on one line, as `read_moves` takes them."""
        return " ".join(names)

    def spell_moves(self, moves: Sequence[object]) -> str:
        """A script's list of moves, as `read_moves` takes them."""
        return " ".join(map(str, moves))

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        numbers = {name: number for number, name in enumerate(self.move_names)}
        names = text.replace(",", " ").split()
        for name in names:
            if name not in numbers:
                raise InputError(f"{quote(name)} is not a move")
        return [numbers[name] for name in names]

    def verify(self, problem: Problem, text: str) -> list[int]:
        """The moves that `text` spells, if they solve the problem. Otherwise raises InvalidSolution."""
        moves = self.read_moves(problem, text)
        self.solution_cost(problem, moves)
        return moves

    def solution_cost(self, problem: Problem, moves: Sequence[int]) -> float:
        """What the moves cost, if they solve the problem. Otherwise raises InvalidSolution."""
        end, cost = self.replay(problem, moves)
        if not self.meets_goal(problem, end):
            reached = self.write(attrs.evolve(problem, start=end))
            raise InvalidSolution(f"the moves end at {quote(reached, 200)}, which is not the goal")
        return cost
