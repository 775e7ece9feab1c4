"""Solves one board three ways, with expressions and with objects."""

import hsearch
from hsearch_heuristics import LinearConflict, Manhattan, WalkingDistance

BOARD = [[1, 4, 2, 3], [13, 6, 7, 8], [5, 10, 11, 0], [9, 14, 15, 12]]

for search, heuristic in [
    ("astar", "md + lc"),
    ("idastar", "max(md + lc, wd)"),
    ("bastar", Manhattan() / 3 + WalkingDistance() + LinearConflict()),
]:
    result = hsearch.solve(BOARD, search=search, heuristic=heuristic)
    print(f"{result.search} with {result.heuristic}: {result.length} moves, {result.expanded:,} expansions")
