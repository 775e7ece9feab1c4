"""What runs when the user names no search or no heuristic."""

from hsearch import Problem, Search
from hsearch.interfaces.search import CONSISTENT
from hsearch_domains.tiles.boards import Size


def choose(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    if optimal or size.cells < 16 or (search and (search.optimal or CONSISTENT in search.needs)):
        return "astar" if size.cells <= 12 else "idastar", "md + lc"
    if size == (4, 4):
        return "bastar", "hh"
    return "astar(weight=3)", "md + lc"
