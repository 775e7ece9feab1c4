"""Chooses between a puzzle's usual pattern databases and larger ones, and tells the user what a proof will take."""

import logging
import shlex
from functools import cache

from hsearch import Problem
from hsearch.config import expressions
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.sizes import show_bytes

log = logging.getLogger("hsearch")


def largest_built(problem: Problem, usual: str, large: str) -> str:
    """Returns the heuristic `large` if its tables are in the cache. Otherwise it returns `usual`.

    It then logs how to build the large tables, since they take too long to build before a search has shown the need.
    """
    domain = problem.domain
    unbuilt = expressions.parse("heuristic", BuiltIn(large)).resolve(domain).unbuilt_bytes(domain, problem.goal)
    if not unbuilt or large == usual:
        return large
    _suggest(str(domain), large, unbuilt)
    return usual


@cache  # so that it is said once
def _suggest(domain: str, heuristic: str, unbuilt: int) -> None:
    command = shlex.join(["hsearch", "cache", "build", "--domain", domain, "-H", heuristic])
    log.info("Tables of %s would make this faster. To build them: %s", show_bytes(unbuilt), command)


@cache
def warn_of_depth(advice: str) -> None:
    """Warns, once for each text, that an optimal search may take very long."""
    log.warning("%s; a time limit ends the search with a lower bound", advice)
