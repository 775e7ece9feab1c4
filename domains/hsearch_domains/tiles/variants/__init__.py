"""Sliding puzzles other than the plain one: with repeated labels, `?` in the goal, several blanks or multi-tile moves.

`Tiles` reads them, and gives their problems the domain `Variant`. That is no subclass of `Tiles`, so nothing that was
written or proved for the plain puzzle applies to it by accident.

- `domain`: `Variant`.
- `slides`: the moves in plain Python, and how they are written.
- `kernels`: the compiled moves.
- `reduction`: turns a board into one of the plain puzzle, which decides whether it is solvable, and solves it quickly.
- `defaults`: which search and heuristic run when the user names none.
"""

from hsearch_domains.tiles.variants.domain import Variant

__all__ = ["Variant"]
