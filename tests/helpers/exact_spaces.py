"""State spaces in plain Python, and Dijkstra's algorithm in exact arithmetic. Nothing here comes from the product."""

import heapq
import math
from collections import defaultdict
from fractions import Fraction
from itertools import count, permutations, product
from operator import itemgetter

import attrs

import stickers

COMPASS = {"N": (-1, 0), "S": (1, 0), "W": (0, -1), "E": (0, 1)}
DIAGONALS = {"NW": (-1, -1), "NE": (-1, 1), "SW": (1, -1), "SE": (1, 1)}
SLIDES = {"U": (-1, 0), "D": (1, 0), "L": (0, -1), "R": (0, 1)}


@attrs.frozen
class Space:
    """A problem as the reference sees it."""

    steps: object  # state -> {move: (next state, cost)}, where a cost is an int or a Fraction
    start: object
    is_goal: object
    whole: bool = True  # every cost is a whole number

    def optimum(self):
        """The cost of a cheapest solution, or infinity."""
        best = 0 if self.is_goal(self.start) else math.inf
        for state, cost in dijkstra(self.steps, [self.start]):
            if cost >= best:
                break
            best = min([best, *(cost + step for child, step in self.steps(state).values() if self.is_goal(child))])
        return best

    def cost_of(self, moves):
        """What the moves cost, or None if they are no solution."""
        state, total = self.start, 0
        for move in moves:
            if move not in (steps := self.steps(state)):
                return None
            state, total = steps[move][0], total + steps[move][1]
        return total if self.is_goal(state) else None


def dijkstra(steps, starts):
    """Yields each state that can be reached, with its least cost, the nearest first."""
    order, closed = count(), set()
    heap = [(0, next(order), start) for start in starts]
    while heap:
        cost, _, state = heapq.heappop(heap)
        if state not in closed:
            closed.add(state)
            yield state, cost
            for child, step in steps(state).values():
                heapq.heappush(heap, (cost + step, next(order), child))


def turned(steps, states):
    """The steps of the same space with every move reversed."""
    arrivals = defaultdict(dict)
    for state in states:
        for move, (child, cost) in steps(state).items():
            arrivals[child][state, move] = state, cost
    return arrivals.__getitem__


def exact(number):
    """The very value of a float, as an int or a Fraction."""
    return int(number) if number == int(number) else Fraction(number)


def are_whole(costs):
    return all(cost == math.inf or cost == int(cost) for cost in costs)


# Each of these gives the `steps` of one kind of space.


def graph(edges):
    """An edge is (tail, move, head, cost), and a state is (vertex,)."""
    exits = defaultdict(dict)
    for tail, move, head, cost in edges:
        exits[tail,][str(move)] = (head,), exact(cost)
    return exits.__getitem__


def tiles(rows, columns, weights, wraps=False):
    """With `wraps`, the ends of a row are neighbours."""

    def steps(board):
        blank, found = board.index(0), {}
        for move, (down, across) in SLIDES.items():
            row, column = blank // columns + down, blank % columns + across
            if 0 <= row < rows and (wraps or 0 <= column < columns):
                tile = board[row * columns + column % columns]
                found[move] = tuple({0: tile, tile: 0}.get(one, one) for one in board), exact(weights[tile])
        return found

    return steps


def slides(rows, columns, reach, weigh=lambda label: 1):
    """Tiles with any labels and any number of blanks, where a move slides up to `reach` of them."""

    def steps(board):
        found, blanks = {}, [cell for cell, tile in enumerate(board) if not tile]
        for blank, (move, (down, across)) in product(blanks, SLIDES.items()):
            after, row, column = list(board), *divmod(blank, columns)
            for length in range(1, reach + 1):
                vacant, row, column = row * columns + column, row + down, column + across
                if not (0 <= row < rows and 0 <= column < columns and (tile := after[row * columns + column])):
                    break
                after[vacant], after[row * columns + column] = tile, 0
                name = (str(blank) if blanks[1:] else "") + move + (str(length) if length > 1 else "")
                found[name] = tuple(after), exact(weigh(tile))
        return found

    return steps


def grid(costs, neighbours, corners):
    """`costs` has the free cells, by row and column. A step costs its length times the cost of the cell it enters."""
    least_free = {"avoid": 2, "touch": 1, "cut": 0}[corners]

    def steps(cell):
        found = {}
        for move, (down, across) in (COMPASS if neighbours == 4 else COMPASS | DIAGONALS).items():
            child, beside = (cell[0] + down, cell[1] + across), [(cell[0] + down, cell[1]), (cell[0], cell[1] + across)]
            if child in costs and (move in COMPASS or sum(one in costs for one in beside) >= least_free):
                found[move] = child, exact(costs[child]) * (1 if move in COMPASS else Fraction(math.sqrt(2)))
        return found

    return steps


def shuffles(moves):
    """After a move, place i holds what place `move[i]` held."""
    getters = {name: itemgetter(*move) for name, move in moves.items()}
    return lambda state: {name: (getter(state), 1) for name, getter in getters.items()}


def hanoi(pegs):
    """A state is each disc's peg, the smallest first."""

    def steps(state):
        found = {}
        for source, destination in permutations(range(pegs), 2):
            if source in state and destination not in state[: (disc := state.index(source))]:
                found["ABCD"[source] + "ABCD"[destination]] = (*state[:disc], destination, *state[disc + 1 :]), 1
        return found

    return steps


def cube(turns):
    """A state is the 54 facelets. Those of the 2x2x2 cube are its corners."""
    numbered = "".join(map(chr, range(54)))
    return shuffles({turn: list(map(ord, stickers.turned(numbered, [turn]))) for turn in turns})
