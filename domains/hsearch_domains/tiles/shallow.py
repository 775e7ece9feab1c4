"""IDA* on a plain list, for boards that are near their goals but too large to pack."""

import math
from collections.abc import Sequence
from typing import Any

import attrs

from hsearch import Domain, Heuristic, InputError, Run, Search
from hsearch_domains.tiles.boards import distance, homes, weighed_manhattan
from hsearch_domains.tiles.domain import Tiles
from hsearch_domains.tiles.moves import neighbours


@attrs.frozen
class Shallow(Search):
    """IDA* with Manhattan distance in plain Python, for boards of any size that are few moves from their goals."""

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
    """Offers a solution with the fewest plain moves, or the lightest, unless that takes more than so many states."""
    assert isinstance(run.domain, Tiles)
    size, board, home = run.domain.shape, list(run.problem.start), homes(run.problem.goal)
    # Costs are counted in whole parts of 1, so that their sums are exact.
    parts = max(weight.as_integer_ratio()[1] for weight in weights) if weights else 1
    prices = [int(weight * parts) for weight in weights] if weights else [0] + [1] * (size.cells - 1)
    around, counters = neighbours(size), run.counters
    estimate: Any = weighed_manhattan(size, run.problem.start, run.problem.goal, prices)
    bound, proves = estimate, bool(weights) or not run.domain.rule_changes
    while True:
        # Each step of the path: the blank's cell, h, the next move to try, and g.
        path, generated, expanded, room, beyond = [[board.index(0), estimate, 0, 0]], 0, 1, 0, math.inf
        if run.trace:
            run.trace.add(run.problem.start, 0, estimate / parts)
        while path and path[-1][1]:
            if generated >= room:
                counters["generated"] += generated
                counters["expanded"] += expanded
                most_states, generated, expanded, room = most_states - generated, 0, 0, min(run.check(), 2000)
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
                beyond = min(beyond, g + h)
            else:
                expanded += h > 0
                board[blank], board[source] = tile, 0
                if h and run.trace and run.trace.is_open:
                    run.trace.add(tuple(board), g / parts, h / parts)
                path.append([source, h, 0, g])
        counters["generated"] += generated
        counters["expanded"] += expanded
        if path:
            run.offer([move - 1 for _, _, move, _ in path[:-1]], optimal=proves)
            return True
        most_states, bound = most_states - generated, beyond
        if proves:
            run.prove(bound / parts)
