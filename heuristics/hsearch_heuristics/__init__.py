"""The built-in heuristics: a package for each domain, and `generic` for those that suit any domain."""

from typing import TYPE_CHECKING

from hsearch.support.lazy import offering

if TYPE_CHECKING:
    from hsearch_heuristics.cube.rotated import Rotated as Rotated
    from hsearch_heuristics.generic.learned import Learned as Learned
    from hsearch_heuristics.generic.patterns import Disjoint as Disjoint
    from hsearch_heuristics.generic.patterns import Pattern as Pattern
    from hsearch_heuristics.generic.zero import Zero as Zero
    from hsearch_heuristics.graph.euclid import Euclid as Euclid
    from hsearch_heuristics.graph.landmarks import Landmarks as Landmarks
    from hsearch_heuristics.grid.octile import Octile as Octile
    from hsearch_heuristics.pancake.gap import Gap as Gap
    from hsearch_heuristics.tiles.hybrid import Hybrid as Hybrid
    from hsearch_heuristics.tiles.korf_taylor import KorfTaylor as KorfTaylor
    from hsearch_heuristics.tiles.linear_conflict import LinearConflict as LinearConflict
    from hsearch_heuristics.tiles.manhattan import Manhattan as Manhattan
    from hsearch_heuristics.tiles.misplaced import Misplaced as Misplaced
    from hsearch_heuristics.tiles.pdb import PatternDatabase as PatternDatabase
    from hsearch_heuristics.tiles.spread import Spread as Spread
    from hsearch_heuristics.tiles.tangle import Tangle as Tangle
    from hsearch_heuristics.tiles.walking_distance import WalkingDistance as WalkingDistance

_MODULES = {
    "generic.learned": ["Learned"],
    "generic.patterns": ["Disjoint", "Pattern"],
    "cube.rotated": ["Rotated"],
    "generic.zero": ["Zero"],
    "graph.euclid": ["Euclid"],
    "graph.landmarks": ["Landmarks"],
    "grid.octile": ["Octile"],
    "pancake.gap": ["Gap"],
    "tiles.hybrid": ["Hybrid"],
    "tiles.korf_taylor": ["KorfTaylor"],
    "tiles.linear_conflict": ["LinearConflict"],
    "tiles.manhattan": ["Manhattan"],
    "tiles.misplaced": ["Misplaced"],
    "tiles.pdb": ["PatternDatabase"],
    "tiles.spread": ["Spread"],
    "tiles.tangle": ["Tangle"],
    "tiles.walking_distance": ["WalkingDistance"],
}
__all__, __getattr__ = offering(__name__, _MODULES)
