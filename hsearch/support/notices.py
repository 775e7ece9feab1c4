"""The levels at which the library logs what users wait for. DEBUG is for live progress, such as a percentage."""

import logging

DETAIL = logging.DEBUG + 5  # each kernel and table by its own name; the command shows these only with --verbose
WAITING = logging.INFO + 1  # what kind of work is under way; the command gives all of these one line

COMPILING = "Compiling for this search, heuristic and domain (once; later runs load it from the cache)"
BUILDING = "Building the heuristic's tables (once; later runs load them from the cache)"


def bar(share: float) -> str:
    """A progress bar for a share from 0 to 1, such as `[#####---------------] 25%`."""
    return f"[{'#' * int(20 * share):-<20}] {share:.0%}"
