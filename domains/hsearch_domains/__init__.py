"""The built-in domains, a package for each. Each package's docstring describes its puzzle and lists its files.

`tiles` is the sliding-tile puzzle, and `grid` and `graph` are path-finding. `hanoi` is the Towers of Hanoi. `cube`,
`pancake` and `topspin` are built on `permutation`, which also reads a user's own puzzle from a file.
"""

import hsearch as hsearch  # first, since it keeps the released names of these packages working
