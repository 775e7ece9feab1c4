"""A scikit-learn model as a guide. It needs that library: pip install scikit-learn

    python examples/model_guide.py

A PyTorch or JAX model goes in the same place: `model` gets a numpy array, and may return a tensor.
"""

import numpy as np
from sklearn.neural_network import MLPRegressor

import hsearch


def one_hot(boards):
    return np.eye(9)[np.reshape(boards, (-1, 9))].reshape(-1, 81)


# Each state on an optimal path is an example of how many moves are left.
paths = [hsearch.solve(problem).states for problem in hsearch.generate(400, size="3x3", seed=1)]
boards = [board for path in paths for board in path]
moves_left = [left for path in paths for left in reversed(range(len(path)))]
network = MLPRegressor(hidden_layer_sizes=[64], learning_rate_init=0.01, early_stopping=True, random_state=1)
network.fit(one_hot(boards), moves_left)


@hsearch.heuristic(batch=True)
def model(states, target):
    return network.predict(one_hot(states))


for search in ("beam(100)", "astar(batch=100)"):
    result = hsearch.solve("8 6 7/2 5 4/3 0 1", search=search, heuristic=model)
    print(f"{search}: {result.length} moves, {result.generated:,} states generated")
