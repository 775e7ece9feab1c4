import hsearch
from hsearch_domains.grid import Grid

costs = [[1, 9, 1], [1, 1, 1]]
result = hsearch.solve(((0, 0), (0, 2)), domain=Grid(neighbours=4, costs=costs))
print(result.cost, result.states)  # 4.0 [(0, 0), (1, 0), (1, 1), (1, 2), (0, 2)]
