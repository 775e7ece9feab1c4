"""Counts the states at each distance from a goal."""

from hsearch.tools.exploring.layer_counts import LayerCounts, explore

__all__ = ["LayerCounts", "explore"]
