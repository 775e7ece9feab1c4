"""Random graphs as a user would write them: as a domain with hints, as functions, or as for aima-python.

They use the released names of members, such as `obstacle`, so that the generator can test earlier releases too.
"""

import math
from fractions import Fraction

import attrs
import numpy as np

import exact_spaces
import hsearch
import random_heuristics
from exact_spaces import Space, are_whole
from hsearch import forbidding
from random_heuristics import ADMISSIBLE, CONSISTENT, DEFAULT, NO_CLAIM, Guide, Table, named
from random_subclasses import Instance, alter, as_subclass

MOST_VERTICES, MOVES = 32, 4
ONE_WAY, PAIRED, SYMMETRIC = "one-way", "paired", "symmetric"  # in the last two, move ^ 1 leads back

UNIT = (1,)
SMALL_COSTS = [UNIT, (0, 1), (1, 2, 3), (1, 1, 1, 9), (0, 0, 1, 5, 20), (0.1, 0.2, 0.3), (0, 0.1, 1 / 3, 1, 2.5, 7)]
LARGE_COSTS = [(10**15, 10**15 + 1, 10**15 + 2), (1, 2, 10**15), (1, 2, 2**53, 2**53 + 2), (1, 1e19)]
PYTHON_COSTS = [(Fraction(1, 3), Fraction(1, 10), 1), (2**53, 2**53 + 1, 1), (10**30, 10**30 + 1)]  # fit no float


@attrs.frozen
class Roads(hsearch.Domain):
    """A graph in which no two edges with the same move share a tail or a head. Its hints are true of `edges`."""

    edges: tuple  # of (tail, move, head, cost)
    shape: str = ONE_WAY
    goals: tuple = ()  # if there are any, the goal is a test
    number: str | None = "float64"  # the type of the costs; with None, there is no kernel for them
    hints: tuple = ()
    packing = hsearch.Packing(1, MOST_VERTICES)
    move_names = tuple(map(str, range(MOVES)))
    fare = 1

    def data(self):
        heads, costs = np.full((MOST_VERTICES, MOVES), -1), np.zeros((MOST_VERTICES, MOVES), self.number)
        for tail, move, head, cost in self.edges:
            heads[tail, move], costs[tail, move] = head, cost
        return heads, costs * self.fare, np.isin(np.arange(MOST_VERTICES), self.goals)

    def rules(self):
        kernels = {
            "legal": lambda data, state, move: data[0][state[0], move] >= 0,
            "apply": lambda data, state, move: (data[0][state[0], move],),
        }
        if self.number:
            kernels["cost"] = lambda data, state, move: data[1][state[0], move]
        if self.shape == SYMMETRIC:
            kernels["reverse"] = lambda data, state, move: move ^ 1
        if self.goals:
            kernels["is_goal"] = lambda data, state, goal: data[2][state[0]]
        return hsearch.Rules(**kernels)

    def turned_around(self):
        if "turned_around" not in self.hints:
            return None
        return attrs.evolve(self, edges=tuple((head, move, tail, cost) for tail, move, head, cost in self.edges))

    def lower_bound(self, problem):
        optimum = self._optimum(problem) if "lower_bound" in self.hints else 0
        return 7 if optimum == math.inf else math.floor(optimum)

    def obstacle(self, problem):
        return "no road leads there" if "obstacle" in self.hints and self._optimum(problem) == math.inf else None

    def move_automaton(self):
        if "move_automaton" not in self.hints or self.shape == ONE_WAY:
            return None
        return forbidding([(move, move ^ 1) for move in range(MOVES)], MOVES)

    def _optimum(self, problem):
        return space_of(self.edges, problem.start[0], self.goals or problem.goal).optimum()


class RoadsTable(Table):
    """A table that was made for Roads, and knows nothing of its subclasses."""

    domain = Roads


@attrs.frozen
class Distance(hsearch.Heuristic):
    """The distance along the `edges` of the domain that it is given, which may have been turned around."""

    domain = Roads
    consistent = True

    def data(self, domain, target):
        edges = [(head, move, tail, math.floor(cost)) for tail, move, head, cost in domain.edges]
        far = dict(exact_spaces.dijkstra(exact_spaces.graph(edges), [(one,) for one in domain.goals or target]))
        return np.array([min(far.get((vertex,), math.inf), 2**52) for vertex in range(MOST_VERTICES)], np.int64)

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]])


def space_of(edges, start, goals):
    whole = are_whole(cost for *_, cost in edges)
    return Space(exact_spaces.graph(edges), (start,), lambda state: state[0] in goals, whole)


def draw_edges(rng, vertices, shape, costs):
    """Among them are loops and parallel edges. A sparse graph has dead ends, and parts that cannot be reached."""
    edges, density = [], rng.choice([0.35, 0.6, 0.75, 0.85])
    for move in range(0, MOVES, 1 if shape == ONE_WAY else 2):
        for tail, head in enumerate(rng.sample(range(vertices), vertices)):
            if rng.random() < density + 0.15 * (shape != ONE_WAY):
                edges.append((tail, move, head, cost := rng.choice(costs)))
                if shape != ONE_WAY:
                    edges.append((head, move ^ 1, tail, cost if shape == SYMMETRIC else rng.choice(costs)))
    return tuple(edges)


def draw_ends(rng, vertices, edges, several):
    """A start and some goals. Most goals are among the vertices that take the most moves to reach."""
    start, count = rng.randrange(vertices), rng.randint(1, 3) if several else 1
    steps = exact_spaces.graph([(*edge, 1) for *edge, _ in edges])
    reached = [vertex for (vertex,), _ in exact_spaces.dijkstra(steps, [(start,)])]
    choices = reached[len(reached) // 2 :] if len(reached) > 1 and rng.random() < 0.8 else range(vertices)
    return start, tuple(rng.sample(choices, min(count, len(choices))))


def draw_costs(rng):
    return rng.choice(LARGE_COSTS if rng.random() < 0.2 else SMALL_COSTS)


def _roads(rng, vertices, shape, costs, number, goal_test, turns):
    edges = draw_edges(rng, vertices, shape, costs)
    start, goals = draw_ends(rng, vertices, edges, goal_test)
    hints = [hint for hint in ("lower_bound", "obstacle", "move_automaton") if rng.random() < 0.35]
    domain = Roads(edges, shape, goals * goal_test, number, (*hints, *["turned_around"] * turns))
    return Instance(
        "roads",
        f"{domain!r}, from {start} to {goals}",
        hsearch.Problem(domain, (start,), None if goal_test else goals),
        space_of(edges, start, goals),
        two_way=turns or shape == SYMMETRIC,
        goal_test=goal_test,
        large=max(costs) >= 10**15,
    )


def roads(rng, _):
    vertices, shape, costs = rng.randint(4, 14), rng.choice([ONE_WAY, PAIRED, SYMMETRIC]), draw_costs(rng)
    number = None if costs == UNIT else rng.choice(["float64", "int64" if float not in map(type, costs) else "float64"])
    base = _roads(rng, vertices, shape, costs, number, rng.random() < 0.2, shape != SYMMETRIC and rng.random() < 0.8)
    instance = _altered(rng, base, vertices) if rng.random() < 0.35 else base
    states, choice = [(vertex,) for vertex in range(vertices)], rng.random()
    if choice < 0.1:
        guide = rng.choice([DEFAULT, *named(CONSISTENT, "zero")])
    elif choice < 0.2:
        guide = Guide(Distance(), CONSISTENT, "Distance()")
    elif choice < 0.6:
        guide = random_heuristics.draw(rng, base.space, states, base.goal_test, RoadsTable)
    else:
        guide = random_heuristics.draw(rng, instance.space, states, instance.goal_test)
    return attrs.evolve(instance, guide=guide)


def _altered(rng, instance, vertices):
    domain, (start,) = instance.problem.domain, instance.problem.start
    goals, member = domain.goals or instance.problem.goal, rng.choice(["rules", "rules", "rules", "data", "fare"])
    if member == "fare" and domain.number:
        cheaper = [(*edge, cost * 0.25) for *edge, cost in domain.edges]
        return as_subclass(instance, {"fare": 0.25}, space_of(cheaper, start, goals), "the fare is 0.25")
    if member == "data":
        others = draw_edges(rng, vertices, ONE_WAY, [cost for *_, cost in domain.edges] or UNIT)
        edges = (*(edge for edge in domain.edges if edge[1]), *(edge for edge in others if not edge[1]))
        members = {"data": lambda self: Roads.data(attrs.evolve(self, edges=edges))}
        return as_subclass(instance, members, space_of(edges, start, goals), f"the data is that of {edges}")
    return alter(rng, instance)


def compiled_roads(rng, unit):
    """All that varies is in the data, so that two kernels of a search serve them all."""
    vertices = rng.randint(6, MOST_VERTICES)
    if unit:
        instance = _roads(rng, vertices, SYMMETRIC, UNIT, None, goal_test=False, turns=False)
    else:
        shape = rng.choice([ONE_WAY, PAIRED])
        instance = _roads(rng, vertices, shape, draw_costs(rng), "float64", goal_test=False, turns=True)
    guide = random_heuristics.draw_table(rng, instance.space, [(one,) for one in range(vertices)], False, whole=unit)
    return attrs.evolve(instance, guide=guide, compiled=True)


class Textbook:
    """A problem as aima-python has them."""

    def __init__(self, exits, start, goals, estimates):
        self.exits, self.initial, self.goals, self.estimates = exits, start, goals, estimates

    def actions(self, vertex):
        return list(self.exits[vertex])

    def result(self, vertex, move):
        return self.exits[vertex][move][0]

    def goal_test(self, vertex):
        return vertex in self.goals

    def path_cost(self, so_far, vertex, move, head):
        return so_far + self.exits[vertex][move][1]

    def h(self, node):
        return self.estimates[node.state]


def plain(rng, _):
    vertices, shape = rng.randint(3, 20), rng.choice([ONE_WAY, PAIRED, SYMMETRIC])
    costs = rng.choice(PYTHON_COSTS) if rng.random() < 0.1 else draw_costs(rng)
    edges = draw_edges(rng, vertices, shape, costs)
    start, goals = draw_ends(rng, vertices, edges, several=True)
    space, claim, states = space_of(edges, start, goals), random_heuristics.draw_claim(rng), range(vertices)
    estimates = random_heuristics.draw_values(rng, space, [(one,) for one in states], claim, rng.random() < 0.4, True)[
        0
    ]
    exits = [{str(move): (head, cost) for tail, move, head, cost in edges if tail == vertex} for vertex in states]

    def successors(vertex):
        return [(move, *step) for move, step in exits[vertex].items()]

    if (family := rng.choice(["functions", "functions", "textbook"])) == "textbook":
        problem = hsearch.Problem.from_object(Textbook(exits, start, goals, estimates), claim is not NO_CLAIM)
    else:
        heuristic, admissible = estimates.__getitem__, claim is not NO_CLAIM
        problem = hsearch.Problem.from_functions(start, successors, goals.__contains__, heuristic, admissible)
    guide = Guide(None, claim and ADMISSIBLE, f"its own, {estimates}")
    about = f"{edges}, from {start} to {goals}"
    return Instance(family, about, problem, space, guide, two_way=False, goal_test=True, large=max(costs) >= 10**15)
