"""More entries for `tables`."""

from typing import Any

MODULES: dict[str, str] = {}
NAMES: dict[str, dict[str, str]] = {
    "hsearch_domains.grid.jps": {"spell": "unroll_jumps"},
    "hsearch_domains.tiles.boards": {"weighed_manhattan": "weighted_manhattan"},
    "hsearch_domains.tiles.reading.layouts": {"detect": "hsearch_domains.tiles.reading.detection:detect"},
    "hsearch_domains.tiles.steering": {"Workbench": "WorkingBoard"},
}
MEMBERS: dict[str, dict[str, Any]] = {}
KEYWORDS: dict[str, dict[str, str]] = {}
