"""Permutation puzzles, in which each move rearranges the pieces in a fixed way and can be made in every state.

A place is a position that holds one piece. This package has the `permutation` plugin, and what the `cube`, `pancake`
and `topspin` domains share.

- `puzzles`: `Puzzle`, the base class of all four.
- `arrangements`: `Arrangements`, its subclass for puzzles whose state is simply the number in each place.
- `domain`, `files`: the `Permutation` plugin, and the TOML file that it reads a puzzle from.
- `moves`: a set of moves, with their inverses and their pruning automaton.
- `groups`: the Schreier-Sims algorithm, which decides solvability and draws uniformly random states.
- `defaults`, `tables`: which search and which pattern databases run when the user names none.
"""

from hsearch_domains.permutation.domain import Permutation

__all__ = ["Permutation"]
