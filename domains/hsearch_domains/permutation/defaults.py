"""Chooses the search and the pattern databases for an `Arrangements` puzzle, where the user names none."""

import math
from collections import Counter
from functools import lru_cache

from hsearch import Problem, Search
from hsearch.model.types import State
from hsearch.plugins.plugin import BuiltIn
from hsearch_domains.permutation import groups, tables
from hsearch_domains.permutation.moves import Moves

_MOST_TO_STORE = 500_000  # A* searches this many states in less time than a table's kernels take to compile
_MOST_TO_PROVE_UNASKED = 10**14  # with more states, a beam runs unless a proof is asked for
_MOST_PATTERNS = 4
_BYTES, _LARGE_BYTES = 20_000_000, 250_000_000  # the size of each usual table, and of each large one
_STATES_PER_ENTRY = 500  # a usual table is at least this many times smaller than the state space
_HASHING_BYTES = 32  # what an entry of a hashed table takes, besides its key
_BUILDING_MOVES = 100_000_000  # the most moves that building a usual table may make


def choose(moves: Moves, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """Returns the default search and heuristic, as expressions. `search` is the user's, if they named one."""
    goal = problem.goal
    states, repeats = _states(moves, goal), len(set(goal)) < len(goal)
    entries, _ = _entries(moves, goal, states)
    patterns = _patterns(moves, goal, entries) if states > _MOST_TO_STORE else []
    if not patterns:
        return "astar", "zero"
    hard = states > _MOST_TO_PROVE_UNASKED
    if hard and not (optimal or (search and search.optimal)):
        return "beam(width=20000)", " + ".join(_patterns(moves, goal, entries // 20) or patterns)
    heuristic = _max_of(patterns)
    if hard:
        tables.warn_of_depth(f"among {states:.0e} states, a proof may take days unless the goal is near")
        heuristic = tables.largest_built(problem, heuristic, table_steps(moves, goal)[-1][0])
    # Where pieces repeat, the goal may be out of reach, which only a search that stores its states can find out.
    return "astar" if repeats else "idastar(prune=true)", heuristic


@lru_cache(maxsize=16)
def table_steps(moves: Moves, goal: State) -> list[tuple[str, int]]:
    """Returns the usual and the large tables of a hard puzzle, with their prices; see `Domain.table_steps`.

    A price is the number of entries, since building an entry takes about as long as generating a state.
    """
    if (states := _states(moves, goal)) <= _MOST_TO_PROVE_UNASKED:
        return []
    steps = [(_patterns(moves, goal, entries), entries) for entries in _entries(moves, goal, states)]
    return [
        (BuiltIn(_max_of(patterns)), entries * len(patterns[:_MOST_PATTERNS]))
        for patterns, entries in steps
        if patterns
    ]


def _entries(moves: Moves, goal: State, states: int) -> tuple[int, int]:
    """Returns the most entries that a usual table may have, and the most that a large one may."""
    entry = len(goal) + _HASHING_BYTES if len(set(goal)) < len(goal) else 1
    return min(_BYTES // entry, _BUILDING_MOVES // len(moves.names), states // _STATES_PER_ENTRY), _LARGE_BYTES // entry


def _max_of(patterns: list[str]) -> str:
    return f"max({', '.join(patterns[:_MOST_PATTERNS])})"


def _states(moves: Moves, goal: State) -> int:
    """Returns an upper bound on the number of states that can be reached."""
    orbits = [[goal[place] for place in orbit] for orbit in groups.orbits(moves.permutations)]
    return min(moves.group().order, math.prod(_arrangements(orbit, set(orbit)) for orbit in orbits))


def _arrangements(values: list[int], kept: set[int]) -> int:
    """Returns in how many distinct ways the pieces in `kept` can lie in an orbit whose pieces are `values`."""
    copies = [count for value, count in Counter(values).items() if value in kept]
    return math.perm(len(values), sum(copies)) // math.prod(map(math.factorial, copies))


@lru_cache(maxsize=16)
def _patterns(moves: Moves, goal: State, most: int) -> list[str]:
    """Returns patterns that together cover all the pieces that move.

    Each is a run of consecutive pieces, as long as a table of `most` entries allows.
    """
    orbits = [[goal[place] for place in orbit] for orbit in groups.orbits(moves.permutations) if len(orbit) > 1]
    pieces = list(dict.fromkeys(value for orbit in orbits for value in orbit))
    if len(set(goal)) < len(goal):
        orbits = [list(goal)]  # the size of a hashed table is estimated without regard to orbits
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
