"""The burnt pancake puzzle, and a heuristic for it."""

import random
from typing import Any

import attrs
import numpy as np

from hsearch import Domain, Estimator, Heuristic, InputError, Packing, Problem, Rules

MOST = 60
NAMES = [f"{number}{side}" for number in range(1, MOST + 1) for side in ("", "b")]  # so `value ^ 1` turns one over


@attrs.frozen
class Burnt(Domain):
    """Sort a stack of pancakes, burnt side down, by turning over the top few.

    size: how many pancakes a generated stack has.
    """

    name = "burnt"
    size: int = attrs.field(default=5, converter=int, validator=[attrs.validators.ge(2), attrs.validators.le(MOST)])

    @property
    def packing(self) -> Packing:
        return Packing(length=self.size, values=2 * self.size)

    @property
    def move_names(self) -> list[str]:
        return [str(count) for count in range(1, self.size + 1)]

    @property
    def in_order(self) -> list[int]:
        return list(range(0, 2 * self.size, 2))

    def rules(self) -> Rules:
        get, put = self.packing.accessors()

        def apply(data: Any, stack: Any, move: int) -> Any:
            flipped = stack  # move 0 turns over the top one
            for place in range(move + 1):
                flipped = put(flipped, place, get(stack, move - place) ^ 1)
            return flipped

        def reverse(data: Any, stack: Any, move: int) -> int:
            return move

        return Rules(apply=apply, reverse=reverse)

    def defaults(self, problem: Problem, optimal: bool, search: Any) -> tuple[str, str]:
        return "idastar", "breaks"

    def parse(self, text: str) -> Problem:
        stack = [NAMES.index(word) if word in NAMES else -1 for word in text.replace(",", " ").split()]
        if len(stack) < 2 or sorted(value // 2 for value in stack) != list(range(len(stack))):
            raise InputError(f"a stack has each of the pancakes 1 to n once, as in 2b 1 3, for an n from 2 to {MOST}")
        domain = Burnt(len(stack))
        return Problem(domain, stack, domain.in_order)

    def write(self, problem: Problem) -> str:
        return " ".join(NAMES[value] for value in problem.start)

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        stack = self.in_order
        if walk is None:
            stack = [value ^ rng.randrange(2) for value in rng.sample(stack, self.size)]
        for _ in range(walk or 0):
            count = rng.randint(1, self.size)
            stack[:count] = [value ^ 1 for value in reversed(stack[:count])]
        return Problem(self, stack, self.in_order)

    def small_problems(self) -> list[Problem]:
        # Backward searches aim at any stack, so one of the goals is not in order.
        stacks = (self.parse(text).start for text in ("1 2 3 4 5", "3b 1 5 2b 4"))
        return [Problem(Burnt(5), goal, goal) for goal in stacks]


@attrs.frozen
class Breaks(Heuristic):
    """The sides that touch, the plate's included, but do not touch in the target. A flip mends one at most."""

    name = "breaks"
    domain = Burnt
    consistent = True

    def data(self, domain: Burnt, target: tuple[int, ...]) -> Any:
        """What belongs under each pancake, whichever way up it lies. The plate is -1."""
        stack, under = np.array(target), np.full(2 * domain.size, -2)
        under[stack] = [*stack[1:], -1]
        under[stack[1:] ^ 1] = stack[:-1] ^ 1
        return under

    def estimator(self, domain: Burnt) -> Estimator:
        get, _ = domain.packing.accessors()
        size = domain.size

        def is_break(under: Any, upper: int, stack: Any, place: int) -> int:
            return int(under[upper] != (get(stack, place + 1) if place + 1 < size else -1))

        def start(under: Any, stack: Any) -> int:
            breaks = 0
            for place in range(size):
                breaks += is_break(under, get(stack, place), stack, place)
            return breaks

        def step(under: Any, breaks: int, stack: Any, move: int, child: Any) -> int:
            # Only the pair at the spatula changes.
            before, after = get(stack, move), get(child, move)
            return breaks - is_break(under, before, stack, move) + is_break(under, after, stack, move)

        return Estimator(start, step)
