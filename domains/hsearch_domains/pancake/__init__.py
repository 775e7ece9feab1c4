"""The pancake puzzle: sort a stack of numbered pancakes, where a move reverses the top k of them.

- `domain`: the `Pancake` plugin, which is built on `permutation.arrangements`.
- `flipping`: the compiled flip.
"""

from hsearch_domains.pancake.domain import Pancake

__all__ = ["Pancake"]
