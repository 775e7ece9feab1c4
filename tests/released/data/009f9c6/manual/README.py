import hsearch


def successors(n):  # each move, the state that it leads to, and its cost
    return [("add 1", n + 1, 1), ("double", 2 * n, 1), ("square", n * n, 2)]


problem = hsearch.Problem.from_functions(1, successors, is_goal=lambda n: n == 2026)
print(hsearch.solve(problem).states)  # [1, 2, 4, 5, 10, 11, 22, 44, 45, 2025, 2026]

import hsearch


@hsearch.heuristic(admissible=True)
def strays(board, target):
    return ((board != target) & (board != 0)).sum()


result = hsearch.solve("8 6 7/2 5 4/3 0 1", search="astar", heuristic="max(strays, md + lc)")
print(result.status, result.length, result.optimal)  # solved 31 True
