"""The `graph` plugin and its kernels."""

import random
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Domain, InputError, InvalidSolution, Packing, Problem, Rules, Search
from hsearch.jit.intrinsics import at, prefetch
from hsearch.model.types import Key, State
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.errors import printable, quote
from hsearch_domains.graph import reach, sources
from hsearch_domains.graph.layout import layout_of
from hsearch_domains.graph.names import Names
from hsearch_domains.graph.network import MAX_NODES, Edges, Network

_FEWEST_MOVES = 16
_MOST_CHECKED_MOVES = 64  # `check` tries every move in every state

# The kernels' data: `firsts`, `heads`, `weights` and `backs` of a `Network`.
_Arrays = tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float64], NDArray[np.int32]]


def _moves(data: _Arrays, state: Key) -> int:
    return at(data[0], state[0] + 1) - at(data[0], state[0])


def _apply(data: _Arrays, state: Key, move: int) -> Key:
    return (at(data[1], at(data[0], state[0]) + move),)


def _cost(data: _Arrays, state: Key, move: int) -> float:
    edge = at(data[0], state[0]) + move
    onward = at(data[0], at(data[1], edge))  # the child's first edge; expanding the child will read from there
    prefetch(data[1], onward)
    prefetch(data[2], onward)
    prefetch(data[3], onward)
    return at(data[2], edge)


def _reverse(data: _Arrays, state: Key, move: int) -> int:
    return at(data[3], at(data[0], state[0]) + move)


class _EdgeNames(Sequence[str]):
    """The move names "edge 1", "edge 2" and so on. They are made on demand, since a node may have very many edges."""

    def __init__(self, count: int) -> None:
        self._numbers = range(1, count + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, move: Any) -> Any:
        return f"edge {self._numbers[move]}"


@attrs.frozen
class Graph(Domain):
    """Shortest paths in a graph. An instance is a start and a goal, and a move is written as the node that it enters.

    source: a DIMACS .gr file or a list of edges in CSV; in Python, also a networkx graph or a scipy sparse matrix.
    weight: the column or the attribute that holds an edge's cost.
    positions: for euclid, a DIMACS .co file or a list in CSV; in Python, also a mapping or an array.
    directed: whether edges are one-way. By default those in CSV are not, and all others are as their source has them.
    """

    name = "graph"
    _parameters = ("network",)
    source: Any = None  # it is converted to a Network, and `positions` to a Layout, so that neither can change
    weight: str | None = "weight"
    positions: Any = None
    directed: bool | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not isinstance(self.weight, str | None):
            raise InputError(f"weight must be the name of a column or an attribute, not {quote(self.weight)}")
        if not isinstance(self.directed, bool | None):
            raise InputError(f"directed must be true or false, not {quote(self.directed)}")
        if self.source is not None:
            network = sources.network_of(self.source, self.weight, self.directed)
            positions = sources.positions_with(self.source) if self.positions is None else self.positions
            object.__setattr__(self, "source", network)
            object.__setattr__(self, "positions", None if positions is None else layout_of(positions, network.names))

    @property
    def network(self) -> Network:
        """The graph in memory. Raises InputError if no source was given."""
        if self.source is None:
            raise InputError("""no graph is given; name one, as in --domain 'graph("roads.gr")'""")
        return self.source

    @property
    def packing(self) -> Packing:
        return Packing(1, MAX_NODES)

    @property
    def move_names(self) -> Sequence[str]:
        count = _FEWEST_MOVES
        while count < self.network.most_edges:
            count *= 4  # the count is compiled in, so rounding it up lets graphs share code
        return _EdgeNames(count)

    def rules(self) -> Rules[_Arrays, Key]:
        rules = Rules(apply=_apply, cost=_cost, moves=_moves)
        return attrs.evolve(rules, reverse=_reverse) if self.network.two_way else rules

    def data(self) -> _Arrays:
        network = self.network
        return network.firsts, network.heads, network.weights, network.backs

    # What searches may count on

    def reversed_domain(self) -> "Graph | None":
        return None if self.rule_changes else attrs.evolve(self, source=self.network.turned)

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        return BuiltIn("astar"), BuiltIn(
            "zero" if self.positions is None or self.rule_changes & Change.SHORTCUT else "euclid"
        )

    def why_unsolvable(self, problem: Problem) -> str | None:
        ends = problem.start[0], problem.goal[0]
        if not all(0 <= node < len(self.network) for node in ends):
            raise InputError(f"the states of this graph are (0,) to ({len(self.network) - 1},)")
        if self.rule_changes & Change.ADDED or reach.leads(self.network, *ends):
            return None
        return "no route leads from {} to {}".format(*(quote(self.network.names.label(node)) for node in ends))

    # Instances

    def parse(self, text: str) -> Problem:
        return self._problem(*self.network.names.pair(text))

    def convert(self, value: Any) -> Problem:
        if not isinstance(value, Sequence | np.ndarray) or np.isscalar(value) or len(value) != 2:
            raise InputError(f"{quote(value)} is not an instance of a graph; give a pair, (start, goal)")
        return self._problem(*map(self.network.names.number, value))

    def write(self, problem: Problem) -> str:
        return self.join_moves([self.network.names.label(node) for node in problem.start + problem.goal])

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        backward = self.network.turned
        start = goal = rng.randrange(len(backward))
        if walk is None:
            origins = np.flatnonzero(reach.reached(backward, goal))
            start = int(origins[rng.randrange(len(origins))])
        for _ in range(walk or 0):
            start = rng.choice(backward.neighbours(start).tolist() or [start])
        return self._problem(start, goal)

    def small_problems(self) -> list[Problem]:
        """Returns queries on a random graph or, if a source is given, on that graph with its degrees capped."""
        domain, rng = self, random.Random(0)
        if self.source is None:
            draw = np.random.default_rng(0)
            points, (tails, heads) = draw.random((60, 2)), draw.integers(60, size=(2, 180))
            weights = np.linalg.norm(points[tails] - points[heads], axis=1) * draw.uniform(1, 2, len(tails))
            edges = Edges(Names(range(60)), tails, heads, weights, self.directed is not False)
            network = Network(edges, "<60 random nodes>", (self.weight, self.directed))
            domain = attrs.evolve(self, source=network, positions=points)
        elif self.network.most_edges > _MOST_CHECKED_MOVES:
            domain = attrs.evolve(self, source=self.network.thinned(_MOST_CHECKED_MOVES))
        return [domain.generate(rng, None) for _ in range(3)]

    def identity(self) -> str:
        plain = f"graph {self.network.digest} at {self.positions and self.positions.digest}"
        return plain if type(self) is Graph else f"{self!r}, {plain}"

    # Solutions

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        """Writes each move as the label of the node that it enters."""
        network, node, labels = self.network, problem.start[0], []
        for move in path:
            node = network.heads.item(network.firsts.item(node) + move)
            labels.append(network.names.label(node))
        return labels

    def join_moves(self, names: Sequence[str]) -> str:
        return self.network.names.join(names)

    def spell_moves(self, moves: Sequence[object]) -> str:
        names = self.network.names
        return self.join_moves([names.label(names.number(move)) for move in moves])

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        network, node, path = self.network, problem.start[0], list[int]()
        route = network.names.route(text)
        for following in route[route[:1] == [node] :]:  # the start may come first
            if not len(moves := np.flatnonzero(network.neighbours(node) == following)):
                tail, head = (quote(network.names.label(end)) for end in (node, following))
                raise InvalidSolution(f"move {len(path) + 1} is illegal: no edge leads from {tail} to {head}")
            path.append(int(moves[0]))
            node = following
        return path

    def solution_cost(self, problem: Problem, moves: Sequence[int]) -> float:
        end, cost = self.replay(problem, moves)
        if not self.meets_goal(problem, end):
            raise InvalidSolution(f"the moves end at {quote(self.network.names.label(end[0]))}, which is not the goal")
        return cost

    def draw(self, problem: Problem) -> str:
        return printable(self.network.names.label(problem.start[0]))

    def present_state(self, state: State) -> Any:
        return self.network.names.values[state[0]]

    def _problem(self, start: int, goal: int) -> Problem:
        return Problem(self, (start,), (goal,))
