"""The checks for a problem in plain Python, which has no kernels to list and evaluate its states with."""

from numbers import Real
from typing import cast

import attrs
import numpy as np

from hsearch.model.domain import Problem
from hsearch.model.estimator import as_function
from hsearch.model.heuristic import Heuristic
from hsearch.model.plain import PlainDomain
from hsearch.support.errors import quote
from hsearch.tools.checking.findings import TOLERANCE, Observation, Observations
from hsearch.tools.checking.spaces import distances_to

MAX_STATES = 50_000
_SAMPLE = 300


class PlainExplicitSpace:
    """The states that breadth-first search reaches from the start, with their distances to a goal.

    If there are too many to list, `is_complete` is false, and a distance may be too high but never too low.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.domain = problem, cast(PlainDomain, problem.domain)
        self.states, numbers, self.is_complete = [problem.start], {problem.start: 0}, True
        edges = []
        for number, state in enumerate(self.states):
            for _, child, cost in self.domain.checked_steps(state):
                if child not in numbers and len(numbers) < MAX_STATES:
                    numbers[child] = len(numbers)
                    self.states.append(child)
                if child in numbers:
                    edges.append((number, numbers[child], float(cost)))
                else:
                    self.is_complete = False
        sources, targets, costs = np.array(edges).reshape(-1, 3).T
        goals = np.array([bool(self.domain.is_goal(state)) for state in self.states])
        self.distances = distances_to(goals, sources.astype(int), targets.astype(int), costs)

    def __str__(self) -> str:
        return f"{'all' if self.is_complete else 'the nearest'} {len(self.states):,} states from {self.show(0)}"

    def problem_at(self, state: int) -> Problem:
        """Returns the problem that starts at the state of this number."""
        return attrs.evolve(self.problem, start=self.states[state])

    def show(self, state: int) -> str:
        """Returns the state of this number as text."""
        return quote(self.states[state])


def observe_domain(space: PlainExplicitSpace) -> Observations:
    """Tests that `successors` gives the same steps each time that it is called."""
    for number, state in enumerate(space.states[:_SAMPLE]):
        first, second = ([tuple(step[1:]) for step in space.domain.steps(state)] for _ in range(2))
        complaint = f"at {space.show(number)}, two calls give different states, costs or orders"
        yield Observation("successors repeat", None if first == second else complaint, space.distances[number])


def observe_heuristic(space: PlainExplicitSpace, heuristic: Heuristic) -> Observations:
    """Tests that every value is a number of 0 or more, and whether any exceeds the true distance."""
    h = as_function(heuristic.estimator(space.domain), heuristic.data(space.domain, space.problem.goal))
    claim = "admissible" if heuristic.admissible else "overestimates (it makes no claim)"
    yield Observation("values")
    yield Observation(claim, promised=heuristic.admissible)
    for number, (state, distance) in enumerate(zip(space.states, space.distances.tolist(), strict=True)):
        value = h(state)
        if not (isinstance(value, Real) and float(value) >= 0):
            yield Observation("values", f"at {space.show(number)}, it is {quote(value)}, not 0 or more", distance)
        elif (value := float(value) / heuristic.scale) > distance + TOLERANCE:
            complaint = f"at {space.show(number)}, it is {value:g}, but a path costs {distance:g}"
            yield Observation(claim, complaint, distance, heuristic.admissible)
