"""Counterparts on `dict` and `heapq`. They take the structures' place for a problem in plain Python."""

from hsearch.structures.plain import frontier, reached, space

__all__ = ["frontier", "reached", "space"]
