"""Chooses the search and the pattern databases for the towers, where the user names none."""

import math

from hsearch import Problem, Search
from hsearch.plugins.plugin import BuiltIn

# These three are sizes of the state space.
_MOST_WITHOUT_TABLES = 1 << 20  # searching them all is quicker than compiling a table's builder
_MOST_TO_PROVE_UNASKED = 1 << 28  # with more, `frame_stewart` runs unless a proof is asked for
_MOST_TO_HALVE_UNASKED = 1 << 32  # the same limit from tower to tower, where `halves` gives the proof

_MOST_ENTRIES = 100_000_000  # in one table


def is_tower(state: tuple[int, ...]) -> bool:
    """Returns whether all the discs are on one peg."""
    return len(set(state)) == 1


def choose(pegs: int, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """Returns the default search and heuristic, as expressions. `search` is the user's, if they named one."""
    discs, states = len(problem.start), pegs ** len(problem.start)
    if search is not None:
        return "astar", tables(pegs, discs, 4)
    if is_tower(problem.goal) and pegs == 3:
        return "halves" if optimal else "frame_stewart", "zero"
    if is_tower(problem.goal) and is_tower(problem.start) and (optimal or states <= _MOST_TO_HALVE_UNASKED):
        return "halves", "zero"
    if not optimal and states > _MOST_TO_PROVE_UNASKED:
        return "frame_stewart", "zero"
    return "astar" if states <= _MOST_WITHOUT_TABLES else "baestar", tables(pegs, discs, 4)


def tables(pegs: int, discs: int, left_out: int) -> str:
    """Returns the expression for additive pattern databases over all the discs, or `zero` for a small puzzle.

    The first pattern has the largest discs, and leaves out at least `left_out`. The others cover the rest.
    """
    if pegs**discs <= _MOST_WITHOUT_TABLES:
        return BuiltIn("zero")
    most = max(1, min(discs - left_out, int(math.log(_MOST_ENTRIES, pegs))))
    groups = (" ".join(map(str, range(max(end - most, 0), end))) for end in range(discs, 0, -most))
    return BuiltIn("disjoint({})".format(", ".join(f'pattern("{group}")' for group in groups)))
