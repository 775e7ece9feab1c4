"""Weighted graphs as domains, through the public interface alone."""

import heapq
import math
import random
from itertools import permutations

import attrs
import numpy as np

import hsearch


@attrs.frozen
class Graph(hsearch.Domain):
    """A move is the number of the vertex to go to."""

    vertices: int
    edges: tuple  # of (from, to, cost)
    directed: bool = False

    @property
    def packing(self):
        return hsearch.Packing(1, self.vertices)

    @property
    def move_names(self):
        return [str(vertex) for vertex in range(self.vertices)]

    def data(self):
        costs = np.zeros((self.vertices, self.vertices))
        for one, other, cost in self.edges:
            costs[one, other] = cost
        return costs if self.directed else np.maximum(costs, costs.T)

    def arcs(self):
        costs = self.data()
        return [(one, other, costs[one, other]) for one, other in np.argwhere(costs).tolist()]

    def rules(self):
        return hsearch.Rules(
            legal=lambda costs, state, move: costs[state[0], move] > 0,
            apply=lambda costs, state, move: (move,),
            cost=lambda costs, state, move: costs[state[0], move],
            **({} if self.directed else {"reverse": lambda costs, state, move: state[0]}),
        )

    def problem(self, start, goal):
        return hsearch.Problem(self, (start,), (goal,))


@attrs.frozen
class Network(hsearch.Domain):
    """One-way edges, which may be free. A move is the number of an edge among those that leave the vertex."""

    vertices: int
    edges: tuple  # of (from, to, cost)

    @property
    def packing(self):
        return hsearch.Packing(1, self.vertices)

    @property
    def move_names(self):
        return [f"exit{number}" for number in range(self.vertices)]

    def data(self):
        """The unused exits lead to the last vertex for nothing, so a search that takes one is found out."""
        exits, costs = np.zeros(self.vertices, int), np.zeros((self.vertices, self.vertices))
        ends = np.full(costs.shape, self.vertices - 1)
        for one, other, cost in self.edges:
            ends[one, exits[one]], costs[one, exits[one]] = other, cost
            exits[one] += 1
        return exits, ends, costs

    def rules(self):
        return hsearch.Rules(
            moves=lambda data, state: data[0][state[0]],
            apply=lambda data, state, move: (data[1][state[0], move],),
            cost=lambda data, state, move: data[2][state[0], move],
        )

    def arcs(self):
        return self.edges

    def reversed_domain(self):
        return Network(self.vertices, tuple((other, one, cost) for one, other, cost in self.edges))

    def problem(self, start, goal):
        return hsearch.Problem(self, (start,), (goal,))

    def cost_of(self, ends):
        return min(cost for *pair, cost in self.edges if tuple(pair) == ends)

    def distances(self, start):
        """By Bellman and Ford's rounds."""
        best = [0 if vertex == start else math.inf for vertex in range(self.vertices)]
        for one, other, cost in self.edges * self.vertices:
            best[other] = min(best[other], best[one] + cost)
        return best


@attrs.frozen
class Lookup(hsearch.Heuristic):
    """Given values toward one goal, which the test vouches for."""

    values: tuple
    admissible = True

    def data(self, domain, target):
        return np.array(self.values, float)

    def estimator(self, domain):
        return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=False)


def random_graph(vertices, seed):
    """A tree with a few more edges, whose costs are unequal and not whole."""
    rng = random.Random(seed)
    pairs = {(rng.randrange(vertex), vertex) for vertex in [*range(1, vertices), *rng.sample(range(2, vertices), 6)]}
    return Graph(vertices, tuple((*pair, rng.choice([0.25, 1, 2.5, 7, 40])) for pair in sorted(pairs)))


def random_network(vertices, seed, costs):
    rng = random.Random(seed)
    pairs = rng.sample(list(permutations(range(vertices), 2)), 2 * vertices)
    return Network(vertices, tuple((*pair, rng.choice(costs)) for pair in pairs))


def dijkstra(graph, start):
    arcs, best, heap = graph.arcs(), [math.inf] * graph.vertices, [(0, start)]
    while heap:
        cost, vertex = heapq.heappop(heap)
        if cost < best[vertex]:
            best[vertex] = cost
            for one, other, step in arcs:
                if one == vertex:
                    heapq.heappush(heap, (cost + step, other))
    return best
