"""The TopSpin puzzle: sort a ring of numbers by rotating it, and by reversing the few that are in a turnstile.

`domain` has the `TopSpin` plugin. It only lists the moves, and `permutation.arrangements` does the rest.
"""

from hsearch_domains.topspin.domain import TopSpin

__all__ = ["TopSpin"]
