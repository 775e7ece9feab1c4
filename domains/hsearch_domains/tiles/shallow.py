"""The `shallow` search: IDA* on a Python list, for boards that are near their goals but too large to pack."""

import math
from collections.abc import Sequence

import attrs

from hsearch import Domain, Heuristic, InputError, Run, Search
from hsearch_domains.tiles.boards import distance, homes, weighted_manhattan
from hsearch_domains.tiles.domain import Tiles
from hsearch_domains.tiles.moves import neighbours
from hsearch_domains.tiles.options import turns


@attrs.frozen
class Shallow(Search):
    """IDA* with Manhattan distance in plain Python, for boards of any size that are few moves from their goals.

    It needs the usual moves, at unit costs or with weighted tiles. Its solution is optimal, and each finished iteration
    proves a lower bound.
    """

    name = "shallow"
    domain = Tiles
    compiled = False
    optimal = True

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        super().check(domain, heuristic)
        assert isinstance(domain, Tiles)
        if domain.changes_beyond_weights:
            raise InputError(f"{self} needs the plain moves and costs, which {type(domain).__name__} has changed")

    def run(self, run: Run) -> None:
        assert isinstance(run.domain, Tiles)
        search_shallowly(run, math.inf, run.domain.weight_by_tile if run.domain.weighs_tiles else None)


def search_shallowly(run: Run, most_states: float, weights: Sequence[float] | None = None) -> bool:
    """Runs IDA* and offers its solution. Returns False if it gives up, after generating about `most_states` states.

    It uses the usual moves, and minimises their number or, with `weights`, their cost. It claims bounds and optimality
    only if the domain has unchanged rules or `weights` is given, so the caller vouches that those are the true costs.
    """
    assert isinstance(run.domain, Tiles)
    size, board, home = run.domain.shape, list(run.problem.start), homes(run.problem.goal)
    # Costs are scaled to integers, so that their sums are exact.
    scale = max(weight.as_integer_ratio()[1] for weight in weights) if weights else 1
    prices = [int(weight * scale) for weight in weights] if weights else [0] + [1] * (size.cells - 1)
    order, counters = turns(run.domain.order_option) or range(4), run.counters
    around = [[cells[move] for move in order] for cells in neighbours(size)] if order != range(4) else neighbours(size)
    estimate = int(weighted_manhattan(size, run.problem.start, run.problem.goal, prices))
    bound: float = estimate
    proves = bool(weights) or not run.domain.rule_changes
    while True:
        # Each step of the path holds the blank's cell, h, the next move to try, and g.
        path = [[board.index(0), estimate, 0, 0]]
        generated, expanded, check_at, next_bound = 0, 1, 0, math.inf
        if run.trace:
            run.trace.add(run.problem.start, 0, estimate / scale)
        while path and path[-1][1]:
            if generated >= check_at:
                counters["generated"] += generated
                counters["expanded"] += expanded
                most_states, generated, expanded, check_at = most_states - generated, 0, 0, min(run.check(), 2000)
                if most_states <= 0:
                    return False
            blank, h, move, g = path[-1]
            previous = path[-2][0] if len(path) > 1 else -1
            if move == 4:
                path.pop()
                if path:
                    board[blank], board[previous] = board[previous], 0
                continue
            path[-1][2] += 1
            if (source := around[blank][move]) in (-1, previous):
                continue
            generated += 1
            tile = board[source]
            g += prices[tile]
            h += prices[tile] * (distance(size, blank, home[tile]) - distance(size, source, home[tile]))
            if g + h > bound:
                next_bound = min(next_bound, g + h)
            else:
                expanded += h > 0
                board[blank], board[source] = tile, 0
                if h and run.trace and run.trace.is_open:
                    run.trace.add(tuple(board), g / scale, h / scale)
                path.append([source, h, 0, g])
        counters["generated"] += generated
        counters["expanded"] += expanded
        if path:
            run.offer([order[move - 1] for _, _, move, _ in path[:-1]], optimal=proves)
            return True
        most_states, bound = most_states - generated, next_bound
        if proves:
            run.prove(bound / scale)
