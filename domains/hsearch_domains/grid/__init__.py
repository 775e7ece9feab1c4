"""Path-finding on the grid maps of the Moving AI benchmarks."""

from hsearch_domains.grid.domain import Grid

__all__ = ["Grid"]
