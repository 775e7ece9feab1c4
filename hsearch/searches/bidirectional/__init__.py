"""Bidirectional searches, which go forward from the start and backward from the goal until the two sides meet.

All need a single goal state, and either reversible moves or a domain that has a `reversed_domain`. `meeting` holds what
they share, and explains when such a search may stop.

- `bhpa`: A* from each end, the simplest to read.
- `bsstar`: the same, with rules that keep the sides from passing through each other.
- `mm`: meets in the middle.
- `nbs`: expands states in pairs, one from each side.
- `baestar`: adds the heuristic's known error to each priority.
- `bastar`: stops at the first meeting, and is the only one that is not optimal.
"""
