"""The search and the heuristic that a solve uses when none is named."""

import hsearch
from support import FIGURE_1, HARD_8


def test_defaults():
    small, fifteen = hsearch.solve(HARD_8), hsearch.solve(FIGURE_1)
    assert (small.length, small.optimal) == (31, True)
    assert (fifteen.search, fifteen.heuristic) == ("bastar(first=75000, then=15000)", "md/3 + wd + lc")
    assert not fifteen.optimal
