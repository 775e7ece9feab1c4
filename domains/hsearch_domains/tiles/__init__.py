"""Sliding-tile puzzles of any size, toward any goal."""

from hsearch_domains.tiles.domain import Tiles

__all__ = ["Tiles"]
