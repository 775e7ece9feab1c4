"""The built-in heuristics, a module for each."""

from hsearch_heuristics.hybrid import Hybrid
from hsearch_heuristics.linear_conflict import LinearConflict
from hsearch_heuristics.manhattan import Manhattan
from hsearch_heuristics.misplaced import Misplaced
from hsearch_heuristics.octile import Octile
from hsearch_heuristics.pdb import PatternDatabase
from hsearch_heuristics.spread import Spread
from hsearch_heuristics.tangle import Tangle
from hsearch_heuristics.walking_distance import WalkingDistance
from hsearch_heuristics.zero import Zero

__all__ = [
    "Hybrid",
    "LinearConflict",
    "Manhattan",
    "Misplaced",
    "Octile",
    "PatternDatabase",
    "Spread",
    "Tangle",
    "WalkingDistance",
    "Zero",
]
