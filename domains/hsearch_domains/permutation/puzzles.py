"""`Puzzle`, the base class of the domains whose moves generate a permutation group."""

import random
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Domain, InvalidSolution, Problem
from hsearch.model.types import State
from hsearch_domains.permutation.moves import Moves


class Puzzle(Domain):
    """A domain in which every move is a permutation, can be made in every state, and costs 1.

    From `moves` it derives the moves' names, duplicate pruning, random instances and the check of a solution.
    """

    @property
    @abstractmethod
    def moves(self) -> Moves:
        """The moves, as named permutations."""

    @property
    @abstractmethod
    def solved(self) -> State:
        """The usual goal."""

    @abstractmethod
    def moved(self, state: State, permutation: Sequence[int]) -> State:
        """Returns the state after a move, or after any other member of the moves' group."""

    @abstractmethod
    def check_state(self, state: State) -> None:
        """Raises InputError unless the state has exactly the puzzle's pieces."""

    @abstractmethod
    def why_unreachable(self, start: State, goal: State) -> str | None:
        """Returns the reason why no moves lead from `start` to `goal`, or None if no reason is known."""

    @property
    def move_names(self) -> Sequence[str]:
        return self.moves.names

    def why_unsolvable(self, problem: Problem) -> str | None:
        if self.rule_changes & Change.ADDED:
            return None
        for state in (problem.start, problem.goal):  # a Problem made by hand has passed no reader
            self.check_state(state)
        return self.why_unreachable(problem.start, problem.goal)

    def move_automaton(self) -> NDArray[np.int32] | None:
        return None if self.rule_changes else self.moves.automaton()

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        if walk is None:
            return Problem(self, self.moved(self.solved, self.moves.group().sample(rng)), self.solved)
        state, backward = self.solved, self.moves.inverted()  # so that `walk` moves solve it, even one-way ones
        for move in backward.walk(rng, walk):
            state = self.moved(state, backward.permutations[move])
        return Problem(self, state, self.solved)

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[State, float]:
        if self.rule_changes:
            return super().replay(problem, path)
        # In plain Python, so that the check of a solution shares nothing with the kernels that found it.
        state, permutations = problem.start, self.moves.permutations
        for made, move in enumerate(path, 1):
            if not 0 <= move < len(permutations):
                raise InvalidSolution(f"move {made} ({move}) is illegal")
            state = self.moved(state, permutations[move])
        return state, len(path)
