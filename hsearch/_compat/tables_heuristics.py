"""The entries of `tables` for the package `hsearch_heuristics`."""

from typing import Any

_PATTERNS = "hsearch_heuristics.generic.patterns"

MODULES: dict[str, str] = {}
NAMES: dict[str, dict[str, str]] = {
    f"{_PATTERNS}.building": {"Moves": "AbstractSpace"},
    f"{_PATTERNS}.ranks": {"Spots": "ArrangementData"},
    f"{_PATTERNS}.tables": {"Task": "TableSpec"},
    f"{_PATTERNS}.testing": {"Sample": "hsearch._compat.patterns:Sample", "tested": "check_abstraction"},
    "hsearch_heuristics.tiles.korf_taylor": {"Aim": "KorfTaylorData"},
    "hsearch_heuristics.tiles.pdb.building": {"spread": "expand_layer"},
}
MEMBERS: dict[str, dict[str, Any]] = {
    f"{_PATTERNS}.testing:MoveStatistics": {"dearest": "max_cost", "usual": "mean_cost", "whole": "integer_costs"},
}
KEYWORDS: dict[str, dict[str, str]] = {
    f"{_PATTERNS}.{function}": {"whole_states": "concrete"}
    for function in (
        "projections:Projection.abstracting",
        "projections:Projection.ranking",
        "projections:OfValues.ranking",
        "projections:OfPlaces.ranking",
        "tables:ranking_of",
    )
}
