"""The plugins that the framework falls back on. Apart from a domain's own `defaults`, only this file names any."""

from hsearch.plugins.plugin import BuiltIn

DOMAIN = "tiles"
SEARCH = BuiltIn("astar")  # it needs nothing of a domain, and is optimal with any admissible heuristic
NO_HEURISTIC = BuiltIn("zero")
RESUMABLE_SEARCH = BuiltIn("idastar(prune=true)")  # for a checkpoint or a cluster


def for_batches(optimal: bool) -> BuiltIn:
    """The search for a heuristic that estimates many states at a time."""
    return BuiltIn("astar(batch=1000)" if optimal else "beam")
