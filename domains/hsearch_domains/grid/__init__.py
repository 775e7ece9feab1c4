"""Path-finding on a grid of free and blocked cells: Moving AI maps, text mazes, pictures and arrays.

A state is a cell, and a move is a step to one of its 4 or 8 neighbours. The map is run-time data, so a new map compiles
nothing.

- `domain`: the `Grid` plugin, with its kernels. Start here.
- `terrain`: a map in memory, with the steps that each cell allows and its connected components.
- `files`, `mazes`, `pictures`, `arrays`: read Moving AI files, text mazes, PNG pictures and numpy arrays.
- `jps`, `jumps`: jump point search, and its table of jump distances.
- `survey`: finds out how a subclass has changed the moves.
- `drawing`, `stage.js`: draw a route for `--steps` and `--html`.
"""

from hsearch_domains.grid.domain import Grid

__all__ = ["Grid"]
