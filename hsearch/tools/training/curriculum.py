"""Chooses where episodes start: near the goal at first, and further out as the guide solves more of them."""

import random

import numpy as np

from hsearch.model.domain import Problem
from hsearch.model.rules import rules_of
from hsearch.support.errors import InputError
from hsearch.tools.training.episodes import EpisodeResults, Starts

_LEAST_REACH = 8.0
_MIXING = 40  # a walk this many times as long as the longest solution is taken to end at a uniformly random state
_GAIN, _LOSS = 1.01, 0.96  # factors for a solved and a failed episode: the reach grows if four in five are solved
_LONG = 10_000  # the moves of a walk that stands in for a uniformly random state


class Curriculum:
    """Draws the starts of episodes, each a random walk away from the goal.

    The walks' lengths are spread up to a limit, the reach, which follows the share of episodes that are solved.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._domain = problem, problem.domain
        self._walks_in_kernel = rules_of(self._domain).reversible and not self._domain.has_goal_test
        self._reach, self._longest_solved = _LEAST_REACH, 1.0
        try:
            self._generates = self._has_our_goal(self._domain.generate(random.Random(0), None))
        except InputError:
            self._generates = False
        if not (self._walks_in_kernel or self._generates):
            raise InputError(
                f"there is no way to scramble {self._domain}: it needs a `reverse` rule and one goal state, "
                "or a `generate` that gives instances with this goal"
            )

    def held_out(self, count: int, rng: random.Random) -> Starts:
        """Returns starts for validation, which are as random as the domain can make them."""
        return self._starts([None] * count, rng)

    def next_starts(self, count: int, rng: random.Random) -> Starts:
        """Returns starts for training, at the current reach."""
        is_mixed = self._reach > _MIXING * self._longest_solved / 2
        powers = [rng.uniform(0.45, 1.15) for _ in range(count)]
        walks = [None if power > 1 and is_mixed else int(self._reach ** min(power, 1)) for power in powers]
        return self._starts([walk and walk + rng.randrange(2) for walk in walks], rng)

    def note(self, outcome: EpisodeResults) -> None:
        """Adjusts the reach to the results of some episodes."""
        solved = int((outcome.lengths >= 0).sum())
        self._longest_solved = max(0.95 * self._longest_solved, float(outcome.lengths.max()), 1.0)
        reach = self._reach * _GAIN**solved * _LOSS ** (len(outcome.lengths) - solved)
        self._reach = max(min(reach, _MIXING * self._longest_solved), _LEAST_REACH)

    def _starts(self, walks: list[int | None], rng: random.Random) -> Starts:
        """Returns a start for each length of walk. None stands for a uniformly random state."""
        goal, keys, in_kernel = self._domain.packing.pack(self._problem.goal), [], []
        for walk in walks:
            if self._walks_in_kernel and not (walk is None and self._generates):
                keys.append(goal)
                in_kernel.append(walk or _LONG + rng.randrange(2))
            else:
                keys.append(self._domain.packing.pack(self._domain.generate(rng, walk).start))
                in_kernel.append(0)
        return Starts(np.array(keys, np.int64), np.array(in_kernel), np.array([walk or _LONG for walk in walks]))

    def _has_our_goal(self, other: Problem) -> bool:
        has_our_goal = other.goal == self._problem.goal or self._domain.has_goal_test
        return has_our_goal and other.domain == self._domain
