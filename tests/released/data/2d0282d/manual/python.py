from pathlib import Path

import hsearch
from hsearch.searches.astar import AStar
from hsearch_heuristics import LinearConflict, Manhattan

board = [[8, 6, 7], [2, 5, 4], [3, 0, 1]]  # or a string, a numpy array, a Path or a Problem
result = hsearch.solve(board, search=AStar(weight=2), heuristic=Manhattan() + LinearConflict(), time_limit=5)
assert result.status == "solved" and not result.optimal
assert hsearch.verify(board, result.moves) == result.cost
assert hsearch.evaluate(board, "md/2") == 10.5

Path("boards.txt").write_text("1 3 4/8 0 2/7 6 5\n1 2 3/0 8 4/7 6 5\n")
lengths = [hsearch.solve(problem).length for problem in hsearch.read(Path("boards.txt"), goal="snail")]
assert lengths == [4, 1]
