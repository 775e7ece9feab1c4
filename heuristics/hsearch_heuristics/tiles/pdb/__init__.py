"""Additive pattern databases for sliding tiles (Korf and Felner, 2002).

The tiles are split into disjoint *groups*. A group's table holds the fewest moves of its own tiles that bring them
home, so the groups' entries can be added. A *view* is one such split; a square board has a second, its mirror image,
and the estimate is the larger sum. `generic.patterns` does the same for any domain, and this package is the faster one
for tiles.

- `heuristic` has the plugin `pdb`.
- `partitions` splits the cells into groups.
- `tables` names and loads the groups' tables, and lets mirror images share one.
- `building` computes a table.
- `zones` defines how an entry also records where the blank must be.
- `lookups` has the kernels that keep the entries' indices up to date during a search.
"""

from hsearch_heuristics.tiles.pdb.heuristic import PatternDatabase

__all__ = ["PatternDatabase"]
