"""The structures for a problem in plain Python, whose states are any hashable values.

Each class is the counterpart of the one that it derives from: on such a problem, `Frontier(space)` makes a
`PlainFrontier`, and so on. A search's kernel then runs on them as ordinary Python, unchanged.
"""

from hsearch.structures.plain import frontier, reached, space

__all__ = ["frontier", "reached", "space"]
