"""Chooses the search and the pattern databases for a cube, where the user names none."""

from typing import Any

from hsearch import Problem, Search
from hsearch_domains.permutation import tables

_IDASTAR = "idastar(prune=true)"
_SMALL = {2: 'pattern("0 1 2 3 4")', 3: 'rotated(pattern("0 1 12 13"))'}
_CHAIN = 'pattern("0 1 9 12 13 15")'  # three edges and three corners in a row: scattered pieces give lower values
USUAL = f"""rotated({_CHAIN}, by="x, x2, x3, z, z3")"""
LARGE = f'max(rotated({_CHAIN}), pattern("12 13 14 15 16 17 18"))'
# For `Domain.table_steps`: each heuristic, and how many states can be searched while its tables are built.
STEPS = [(_SMALL[3], 0), (USUAL, 100_000_000), (LARGE, 200_000_000)]


def choose(problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """Returns the default search and heuristic, as expressions. `search` is the user's, if they named one.

    A 2x2x2 cube, or one that is near its goal, is solved optimally with small tables. Other cubes get `twophase`,
    unless a proof is asked for or a search is named.
    """
    cube: Any = problem.domain
    if search and not search.informed:
        return _IDASTAR, "zero"
    if (
        cube.size == 2
        or cube.why_unsolvable(problem)
        or cube.moves.is_near(cube.model.relative(problem.start, problem.goal))
    ):
        return _IDASTAR, _SMALL[cube.size]
    if not (optimal or search):
        return "twophase", "zero"
    tables.warn_of_depth("a proof takes seconds for 14 half turns, but up to a day for a random cube")
    return _IDASTAR, tables.largest_built(problem, USUAL, LARGE)
