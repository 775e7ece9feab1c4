"""What runs when the user names no search or no heuristic."""

import math

from hsearch import Problem, Search
from hsearch.plugins.plugin import BuiltIn

_MOST_WITHOUT_TABLES = 1 << 20  # states; to search them all is quicker than to compile a table's builder
_MOST_TO_PROVE_UNASKED = 1 << 28
_MOST_TO_HALVE_UNASKED = 1 << 32
_MOST_ENTRIES = 100_000_000


def is_tower(state: tuple[int, ...]) -> bool:
    return len(set(state)) == 1


def choose(pegs: int, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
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
    """One pattern of the largest discs, which leaves out so many or more, and others for the rest."""
    if pegs**discs <= _MOST_WITHOUT_TABLES:
        return BuiltIn("zero")
    most = max(1, min(discs - left_out, int(math.log(_MOST_ENTRIES, pegs))))
    groups = (" ".join(map(str, range(max(end - most, 0), end))) for end in range(discs, 0, -most))
    return BuiltIn("disjoint({})".format(", ".join(f'pattern("{group}")' for group in groups)))
