"""A test of one explanation for Table 4: that the paper's backward search was greedier than its forward one."""

import attrs

import hsearch
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.boards import GOALS, standard_goal
from hsearch_heuristics import LinearConflict, Manhattan, WalkingDistance


def in_sixths(md_sixths):
    return md_sixths * Manhattan() + 6 * WalkingDistance() + 6 * LinearConflict()


@attrs.frozen
class GreedierBackward(hsearch.Heuristic):
    """md/3 + wd + lc if the target is a standard goal, and otherwise md/2 + wd + lc. Both overestimate."""

    domain = Tiles
    scale = 6

    def estimator(self, domain):
        return in_sixths(2).estimator(domain)

    def data(self, domain, target):
        forward = any(target == standard_goal(name, domain.shape) for name in GOALS)
        return in_sixths(2 if forward else 3).data(domain, target)
