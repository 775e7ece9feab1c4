"""Beam searches, which go breadth first but keep only the best states of each depth.

- `beam`: beam search, and `one_pass`, which runs one beam for any caller.
- `anytime`: ever wider beams, until a limit or a proof.
- `shorten`: improves another search's solution with a beam across each stretch of it.
- `layers`: the structure that makes each layer from the last. `scores` sorts its children, and `recent` detects
  duplicates.
"""
