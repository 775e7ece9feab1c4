"""The structures that kernels use when they run as Python, on lists and dicts.

Each class is the counterpart of the one that it derives from: when interpreting, `Frontier(space)` makes a
`HeapFrontier`, and so on. Those named "plain" are for a problem in plain Python, whose states are any hashable values.
A search's kernel runs on them unchanged.
"""

from hsearch.structures.plain import frontier, reached, space

__all__ = ["frontier", "reached", "space"]
