import hsearch


@hsearch.heuristic(admissible=True)
def strays(board, target):
    return ((board != target) & (board != 0)).sum()


result = hsearch.solve("8 6 7/2 5 4/3 0 1", search="astar", heuristic="max(strays, md + lc)")
print(result.status, result.length, result.optimal)  # solved 31 True
