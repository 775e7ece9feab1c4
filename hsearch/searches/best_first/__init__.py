"""Best-first searches, which store every state that they reach and expand the most promising one next.

- `astar`: A* and weighted A*. `dijkstra` runs the same loop, and `orderings` has the priorities that it can use.
- `astar_batched`: A*'s loop for a heuristic that estimates many states at once. `waiting` holds the batch.
- `arastar`: anytime repairing A*.
- `focal`: focal search, which is bounded-suboptimal.
- `greedy`: greedy best-first search.
- `bfs`: breadth-first search.
"""
