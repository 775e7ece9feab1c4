import hsearch

guide = hsearch.train(size="3x3", time_limit=1, out="guide.npz")  # the heuristic learned("guide.npz")
assert hsearch.solve("8 6 7/2 5 4/3 0 1", search="beam", heuristic=guide).length == 31

import numpy as np


@hsearch.heuristic(batch=True, admissible=True)
def strays(states, target):
    return np.sum((states != target) & (states != 0), axis=(1, 2))


assert hsearch.solve("8 6 7/2 5 4/3 0 1", search="astar(batch=1000)", heuristic=strays).optimal
