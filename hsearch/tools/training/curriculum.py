"""Which states to play: near the goal at first, and further out as the guide wins its games."""

import random

import numpy as np

from hsearch.model.domain import Problem
from hsearch.model.rules import rules_of
from hsearch.support.errors import InputError
from hsearch.tools.training.games import Openings, Outcome

_LEAST_REACH = 8.0
_MIXING = 40  # a walk of so many times the moves that undo it has lost its way
_GAIN, _LOSS = 1.01, 0.96  # to the reach, so that it grows while four games in five are won
_LONG = 10_000  # moves


class Curriculum:
    """A game starts a random walk away from the goal. The walks' lengths spread up to the reach."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._domain = problem, problem.domain
        self._walks_in_kernel = rules_of(self._domain).reversible and not self._domain.has_goal_test
        self._reach, self._longest_won = _LEAST_REACH, 1.0
        try:
            self._generates = self._is_alike(self._domain.generate(random.Random(0), None))
        except InputError:
            self._generates = False
        if not (self._walks_in_kernel or self._generates):
            raise InputError(
                f"there is no way to scramble {self._domain}: it needs a `reverse` rule and one goal state, "
                "or a `generate` that gives instances with this goal"
            )

    def held_out(self, count: int, rng: random.Random) -> Openings:
        return self._openings([None] * count, rng)

    def next_games(self, count: int, rng: random.Random) -> Openings:
        is_mixed = self._reach > _MIXING * self._longest_won / 2
        powers = [rng.uniform(0.45, 1.15) for _ in range(count)]
        walks = [None if power > 1 and is_mixed else int(self._reach ** min(power, 1)) for power in powers]
        return self._openings([walk and walk + rng.randrange(2) for walk in walks], rng)

    def note(self, outcome: Outcome) -> None:
        won = int((outcome.lengths >= 0).sum())
        self._longest_won = max(0.95 * self._longest_won, float(outcome.lengths.max()), 1.0)
        reach = self._reach * _GAIN**won * _LOSS ** (len(outcome.lengths) - won)
        self._reach = max(min(reach, _MIXING * self._longest_won), _LEAST_REACH)

    def _openings(self, walks: list[int | None], rng: random.Random) -> Openings:
        """A walk of None stands for any state at all."""
        goal, keys, in_kernel = self._domain.packing.pack(self._problem.goal), [], []
        for walk in walks:
            if self._walks_in_kernel and not (walk is None and self._generates):
                keys.append(goal)
                in_kernel.append(walk or _LONG + rng.randrange(2))
            else:
                keys.append(self._domain.packing.pack(self._domain.generate(rng, walk).start))
                in_kernel.append(0)
        return Openings(np.array(keys, np.int64), np.array(in_kernel), np.array([walk or _LONG for walk in walks]))

    def _is_alike(self, other: Problem) -> bool:
        has_our_goal = other.goal == self._problem.goal or self._domain.has_goal_test
        return has_our_goal and other.domain == self._domain
