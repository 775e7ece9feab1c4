"""What runs on an arrangement puzzle when the user names no search or no heuristic."""

import math
from collections import Counter
from functools import lru_cache

from hsearch import Problem, Search
from hsearch.model.packing import State
from hsearch.plugins.plugin import BuiltIn
from hsearch_domains.permutation import groups, tables
from hsearch_domains.permutation.moves import Moves

_MOST_TO_STORE = 500_000  # states; so few are searched sooner than a table's kernels compile
_MOST_TO_PROVE_UNASKED = 10**14
_MOST_PATTERNS = 4
_BYTES, _LARGE_BYTES = 20_000_000, 250_000_000  # of each table
_STATES_PER_ENTRY = 500  # at least
_HASHING_BYTES = 32  # for an entry, beside its key
_BUILDING_MOVES = 100_000_000


def choose(moves: Moves, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    goal = problem.goal
    states, repeats = _states(moves, goal), len(set(goal)) < len(goal)
    entries, _ = _entries(moves, goal, states)
    patterns = _patterns(moves, goal, entries) if states > _MOST_TO_STORE else []
    if not patterns:
        return "astar", "zero"
    hard = states > _MOST_TO_PROVE_UNASKED
    if hard and not (optimal or (search and search.optimal)):
        return "beam(width=20000)", " + ".join(_patterns(moves, goal, entries // 20) or patterns)
    heuristic = _largest(patterns)
    if hard:
        tables.warn_of_depth(f"among {states:.0e} states, a proof may take days unless the goal is near")
        heuristic = tables.largest_built(problem, heuristic, table_steps(moves, goal)[-1][0])
    # Where pieces repeat, the goal may be out of reach, which only a search that stores its states can find out.
    return "astar" if repeats else "idastar(prune=true)", heuristic


@lru_cache(maxsize=16)
def table_steps(moves: Moves, goal: State) -> list[tuple[str, int]]:
    """Building an entry takes about as long as generating a state."""
    if (states := _states(moves, goal)) <= _MOST_TO_PROVE_UNASKED:
        return []
    steps = [(_patterns(moves, goal, entries), entries) for entries in _entries(moves, goal, states)]
    return [
        (BuiltIn(_largest(patterns)), entries * len(patterns[:_MOST_PATTERNS]))
        for patterns, entries in steps
        if patterns
    ]


def _entries(moves: Moves, goal: State, states: int) -> tuple[int, int]:
    """In each of the usual tables, and of the large ones."""
    entry = len(goal) + _HASHING_BYTES if len(set(goal)) < len(goal) else 1
    return min(_BYTES // entry, _BUILDING_MOVES // len(moves.names), states // _STATES_PER_ENTRY), _LARGE_BYTES // entry


def _largest(patterns: list[str]) -> str:
    return f"max({', '.join(patterns[:_MOST_PATTERNS])})"


def _states(moves: Moves, goal: State) -> int:
    """At least as many as can be reached."""
    orbits = [[goal[place] for place in orbit] for orbit in groups.orbits(moves.permutations)]
    return min(moves.group().order, math.prod(_arrangements(orbit, set(orbit)) for orbit in orbits))


def _arrangements(values: list[int], kept: set[int]) -> int:
    copies = [count for value, count in Counter(values).items() if value in kept]
    return math.perm(len(values), sum(copies)) // math.prod(map(math.factorial, copies))


@lru_cache(maxsize=16)
def _patterns(moves: Moves, goal: State, most: int) -> list[str]:
    """Runs of pieces that cover all that move, each as long as a table of so many entries allows."""
    orbits = [[goal[place] for place in orbit] for orbit in groups.orbits(moves.permutations) if len(orbit) > 1]
    pieces = list(dict.fromkeys(value for orbit in orbits for value in orbit))
    if len(set(goal)) < len(goal):
        orbits = [list(goal)]  # as the size of a hashed table is reckoned
    patterns, covered = [], set[int]()
    for first, piece in enumerate(pieces):
        run = set[int]()
        for other in [] if piece in covered else pieces[first:] + pieces[:first]:
            if math.prod(_arrangements(orbit, run | {other}) for orbit in orbits) > most:
                break
            run.add(other)
        covered |= run
        patterns += [f'pattern("{" ".join(map(str, sorted(run)))}")'] * bool(run)
    return patterns
