"""The built-in searches, each written once for every domain and heuristic.

There is a package for each family: `best_first`, `bidirectional`, `iterative_deepening` and `beams`. They import
nothing, so that a solve loads only the search that it uses.

A search's file holds its kernel, a function that is compiled with the domain and the heuristic into one loop, and its
`Search` class, which holds the options, makes the structures and runs the kernel. `best_first/astar.py` is the one to
read first, and `hsearch.structures` explains how kernels pause.

A search offers solutions and proves lower bounds. `hsearch.engine.bounds` compares the two, and decides whether a
solution is optimal.
"""
