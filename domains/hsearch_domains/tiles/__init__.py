"""The sliding-tile puzzle (the 8-puzzle, the 15-puzzle and so on), of any size and with any goal.

Numbered tiles fill a rectangle except for one cell, the blank. A move slides a neighbouring tile into the blank. Half
of all boards can reach a given goal.

- `domain`: the `Tiles` plugin. Start here.
- `boards`, `moves`, `costs`, `symmetries`: sizes, goals, parity, notations, tile weights and mirror images, in plain
  Python.
- `kernels`: the compiled moves.
- `duplicates`: the automaton by which depth-first searches prune duplicate move sequences.
- `defaults`: which search and heuristic run when the user names none.
- `shallow`, `constructive`: two searches for this domain alone, which take boards too large to compile. `steering`
  moves single tiles for the second.
- `survey`: finds out how a subclass has changed the moves.
- `variants/`: repeated labels, `?` in the goal, several blanks and the multi-tile metric. `options` serves both.
- `reading/`: recognises and reads files of boards.
- `suites/`, `guides/`, `stages`: benchmark instances, trained networks for `learned`, and the drawing for `--html`.
"""

from hsearch_domains.tiles.domain import Tiles

__all__ = ["Tiles"]
