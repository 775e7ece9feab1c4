"""What runs when the user names no search or no heuristic."""

import logging
from functools import cache

from hsearch import Heuristic, Problem, Search, expressions
from hsearch.interfaces.search import CONSISTENT
from hsearch.limits import show_bytes
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import Size

log = logging.getLogger("hsearch")

FAST_IDASTAR = "idastar(prune=true)"
UNASKED_BYTES = 100_000_000
_LARGE_TABLES = {Size(4, 4): 'pdb("7-8")', Size(5, 5): 'pdb("6-6-6-6")'}
_EASY_DISTANCE = 22  # so near the goal, a table takes longer to build than it saves
_MOST_CELLS_FOR_TABLES = 36


def choose(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    if search and CONSISTENT in search.needs:
        return str(search), _without_tables(size)
    if size.cells <= 9:
        return "astar", "md + lc"
    if optimal or size.cells < 16 or (search and search.optimal):
        return FAST_IDASTAR, _admissible(size, problem)
    if size == (4, 4):
        return "bastar", "hh"
    return "astar(weight=3)", "md + lc"


def _without_tables(size: Size) -> str:
    return "md + lc" if max(size) <= 62 else "md"


def _admissible(size: Size, problem: Problem) -> str:
    large = _LARGE_TABLES.get(size)
    unbuilt = _heuristic(large).unbuilt_bytes(problem.domain, problem.goal) if large else 0
    if large and unbuilt <= UNASKED_BYTES:
        return large
    easy = min(size) > 2 and problem.domain.lower_bound(problem) <= _EASY_DISTANCE
    if easy or size.cells > _MOST_CELLS_FOR_TABLES:
        return _without_tables(size)
    if large:
        suggest(size, problem.goal, large, unbuilt)
    return "pdb"


@cache
def _heuristic(expression: str) -> Heuristic:
    return expressions.parse("heuristic", expression)


@cache  # so that it is said once
def suggest(size: Size, goal: boards.Board, heuristic: str, unbuilt: int) -> None:
    # Goals with the blank in a corner share their tables.
    corner = goal.index(0) in (0, size.columns - 1, size.cells - size.columns, size.cells - 1)
    flag = "" if corner else f" --goal '{boards.write(size, goal)}'"
    command = f"hsearch cache build --size {size}{flag} -H '{heuristic}'"
    log.info("Tables of %s would make this much faster. To build them: %s", show_bytes(unbuilt), command)
