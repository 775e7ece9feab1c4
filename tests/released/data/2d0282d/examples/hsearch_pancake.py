"""The pancake puzzle, and the gap heuristic (Helmert, 2010)."""

import random
from typing import Any

import attrs
import numpy as np

from hsearch import Domain, Estimator, Heuristic, InputError, Packing, Problem, Rules

MOST = 127


@attrs.frozen
class Pancake(Domain):
    """Sort a stack of pancakes by turning over the top few.

    size: how many pancakes a generated stack has.
    """

    name = "pancake"
    size: int = attrs.field(default=7, converter=int, validator=[attrs.validators.ge(2), attrs.validators.le(MOST)])

    @property
    def packing(self) -> Packing:
        return Packing(length=self.size, values=self.size + 1)

    @property
    def move_names(self) -> list[str]:
        return [str(count) for count in range(2, self.size + 1)]

    def rules(self) -> Rules:
        get, put = self.packing.accessors()

        def apply(data: Any, stack: Any, move: int) -> Any:
            last, flipped = move + 1, stack  # move 0 turns over the places 0 and 1
            for place in range(last + 1):
                flipped = put(flipped, place, get(stack, last - place))
            return flipped

        def reverse(data: Any, stack: Any, move: int) -> int:
            return move

        return Rules(apply=apply, reverse=reverse)

    def defaults(self, problem: Problem, optimal: bool, search: Any) -> tuple[str, str]:
        return "idastar", "gap"

    def parse(self, text: str) -> Problem:
        stack = [int(word) if word.isdecimal() else 0 for word in text.replace(",", " ").split()]
        if not 2 <= len(stack) <= MOST or sorted(stack) != list(range(1, len(stack) + 1)):
            raise InputError(f"a stack has each of the pancakes 1 to n once, for an n from 2 to {MOST}")
        return Problem(Pancake(len(stack)), stack, sorted(stack))

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        goal = list(range(1, self.size + 1))
        stack = rng.sample(goal, self.size) if walk is None else list(goal)
        for _ in range(walk or 0):
            count = rng.randint(2, self.size)
            stack[:count] = reversed(stack[:count])
        return Problem(self, stack, goal)

    def small_problems(self) -> list[Problem]:
        # Backward searches aim at any stack, so one of the goals is not in order.
        return [Problem(Pancake(7), goal, goal) for goal in ([1, 2, 3, 4, 5, 6, 7], [3, 1, 7, 5, 2, 6, 4])]


@attrs.frozen
class Gap(Heuristic):
    """The neighbours, the plate included, that are not neighbours in the target. A flip mends one at most."""

    name = "gap"
    domain = Pancake
    consistent = True

    def data(self, domain: Pancake, target: tuple[int, ...]) -> Any:
        """Each pancake's place in the target. The plate is pancake 0, and lies below them all."""
        return np.argsort([*target, 0])

    def estimator(self, domain: Pancake) -> Estimator:
        get, _ = domain.packing.accessors()
        size = domain.size

        def gap(places: Any, stack: Any, upper: int, lower: int) -> int:
            below = get(stack, lower) if lower < size else 0
            return int(abs(places[get(stack, upper)] - places[below]) != 1)

        def start(places: Any, stack: Any) -> int:
            gaps = 0
            for place in range(size):
                gaps += gap(places, stack, place, place + 1)
            return gaps

        def step(places: Any, gaps: int, stack: Any, move: int, child: Any) -> int:
            # Only the pair at the spatula changes: the top pancake comes to lie there.
            return gaps - gap(places, stack, move + 1, move + 2) + gap(places, stack, 0, move + 2)

        return Estimator(start, step)
