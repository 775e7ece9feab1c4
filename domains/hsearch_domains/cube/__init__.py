"""Rubik's cube, 2x2x2 and 3x3x3, in the half-turn or the quarter-turn metric.

A facelet is one of the fixed squares of the surface, and a sticker is the coloured square that is on it. A piece (a
cubie) is an edge or a corner, and a place is where a piece can sit.

- `domain`: the `Cube` plugin. Start here.
- `model`: the geometry, and how a state encodes the pieces.
- `kernels`: the compiled turns.
- `notation`, `facelets`: read turns such as R U' F2, and read and write a cube's colours.
- `defaults`: which search and which pattern databases run when the user names none.
- `two_phase`: Kociemba's algorithm, which finds a short solution quickly.
"""

from hsearch_domains.cube.domain import Cube

__all__ = ["Cube"]
