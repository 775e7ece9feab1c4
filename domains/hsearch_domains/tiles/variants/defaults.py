"""Chooses the search and the heuristic for a variant, where the user names none."""

import math
from typing import Any

from hsearch import Problem, Search
from hsearch.engine.search import CONSISTENT
from hsearch_domains.tiles import defaults as plain
from hsearch_domains.tiles.boards import ANY, MAX_COMPILED_CELLS

_MOST_ENTRIES = 7_000_000  # in a pattern's table
_MOST_PATTERNS = 2
_LONGEST_FOR_WD = {2: 6, 3: 5, 4: 5}  # by the shorter side: the boards on which `wd` takes the multi-tile metric


def choose(problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """Returns the default search and heuristic. `search` is the user's, if they named one."""
    variant: Any = problem.domain
    size = variant.size
    if size.cells > MAX_COMPILED_CELLS or (search and not search.compiled):
        return "constructive", "zero"
    groups = _groups(variant)
    if size.cells <= plain.MOST_CELLS_TO_STORE or (search and CONSISTENT in search.needs):
        return "astar", "md"
    if optimal or len(groups) == 1 or (search and search.optimal and not plain.is_anytime(search)):
        if variant.has_plain_boards and max(size) <= _LONGEST_FOR_WD.get(min(size), 0):
            return plain.FAST_IDASTAR, "wd"
        patterns = [f'pattern("{" ".join(map(str, group))}")' for group in groups[:_MOST_PATTERNS]]
        heuristic = patterns[0] if len(groups) == 1 else f"max(md, {', '.join(patterns)})" if groups else "md"
        # With repeated labels, many paths lead to each state, and only a search that stores them notices.
        return plain.FAST_IDASTAR if variant.has_distinct_tiles and variant.unit_costs else "astar", heuristic
    usual = "constructive" if size.cells > plain.MOST_CELLS_FOR_A_BEAM else plain.anytime_for(size)
    if not variant.has_plain_boards:
        return usual, "spread"
    return usual, f"stm({plain.guide_for(variant.plain, problem.goal)})"


def _groups(variant: Any) -> list[list[int]]:
    """The tiles that a goal with `?` names, in groups that are small enough for a pattern; or none if it has no `?`."""
    named, cells = [tile for tile in variant.pattern if tile > 0], variant.size.cells
    if ANY not in variant.pattern or not variant.has_distinct_tiles:
        return []
    most = max(count for count in range(1, 9) if math.perm(cells, count + 1) <= _MOST_ENTRIES or count == 1)
    return [named[first : first + most] for first in range(0, len(named), most)]
