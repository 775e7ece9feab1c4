"""Depth-first searches under a rising bound, which keep next to no states."""
