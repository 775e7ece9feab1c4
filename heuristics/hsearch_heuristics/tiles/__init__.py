"""Heuristics for sliding tiles.

A tile's *home* is its cell in the target. Kernels get a state as `(key, blank)`: the packed tiles, and the blank's
cell. In a move from `state` to `child`, a tile slides from the cell `child[1]` to the cell `state[1]`.
"""
