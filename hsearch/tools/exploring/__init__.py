"""The count of states at each distance."""

from hsearch.tools.exploring.layer_counts import LayerCounts, explore

__all__ = ["LayerCounts", "explore"]
