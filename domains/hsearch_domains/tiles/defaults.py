"""Chooses the search and the heuristic for a board, where the user names none.

Small boards, and all boards if a proof is asked for, get an optimal search. Larger ones get a faster search that proves
nothing. Choices are returned as expressions, such as "idastar(prune=true)".
"""

import logging
from functools import cache
from typing import Any

from hsearch import Change, Heuristic, Problem, Search
from hsearch.config import expressions
from hsearch.engine.search import CONSISTENT
from hsearch.jit.memo import remembered
from hsearch.model.rules import rules_of
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.sizes import show_bytes
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_COMPILED_CELLS, Size

log = logging.getLogger("hsearch")

FAST_IDASTAR = "idastar(prune=true)"
UNASKED_BYTES = 100_000_000  # the most that is built of the large tables without being asked for
_GUIDED_IDASTAR = "idastar(prune=true, guide=learned)"
_LARGE_TABLES = {Size(4, 4): 'pdb("7-8")', Size(5, 5): 'pdb("6-6-6-6")'}
# A price is how many states can be searched in about half the time that the tables take to compile and build.
_PRICE_OF_SMALL_TABLES = 100_000_000
_PRICE_OF_LARGE_TABLES = {Size(4, 4): 200_000_000, Size(5, 5): 100_000_000}
_EASY_DISTANCE = 22  # within this Manhattan distance of the goal, a table takes longer to build than it saves
_HARD_DISTANCE = 26  # beyond this one, a proof with `md` takes a million states or more
MOST_CELLS_TO_STORE = 10  # 1.8 million boards, all of which A* can store
_MOST_CELLS_FOR_TABLES = 36
MOST_CELLS_FOR_A_BEAM = 100
_LONGEST_LINE = 62  # the longest row or column that `korf_taylor`, and `lc` with weights, take
_GUIDE_WEIGHT = 16  # the weight of h against g; with much less, a beam only shuffles the cheap tiles
_BEAM_WORK = 300_000_000  # a beam's width times the work for each unit of width; see `anytime_for`


def choose(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """Returns the default search and heuristic. `search` is the user's, if they named one.

    It is the choice for the plain or the weighted puzzle, except where a subclass's rules make that unsound.
    """
    tiles: Any = problem.domain
    changes = tiles.changes_beyond_weights
    if changes & Change.SHORTCUT and size.cells <= MAX_COMPILED_CELLS:
        proving = search and (CONSISTENT in search.needs or (search.optimal and not is_anytime(search)))
        if optimal or proving or size.cells <= 9:
            return "astar", "zero"
    usual, heuristic = (_for_weights if tiles.weighs_tiles else _for_plain_rules)(size, problem, optimal, search)
    stuck = usual == "constructive" and changes & Change.BARRED
    if stuck or (usual == "bastar" and not rules_of(problem.domain).reversible):
        return "beam", heuristic
    return usual, heuristic


def is_hard(size: Size, problem: Problem) -> bool:
    """Returns whether the board is too large, and too far from its goal, for a proof in Python."""
    return size.cells >= 15 and boards.manhattan(size, problem.start, problem.goal) > _HARD_DISTANCE


@cache
def table_steps(size: Size) -> list[tuple[str, int]]:
    """Returns ever stronger heuristics, each with its price in states; see `Domain.table_steps`."""
    if not 9 < size.cells <= _MOST_CELLS_FOR_TABLES:
        return []
    steps = [(_with_conflicts("md", size), 0), ("pdb", _PRICE_OF_SMALL_TABLES)]
    steps += [(_LARGE_TABLES[size], _PRICE_OF_LARGE_TABLES[size])] if size in _LARGE_TABLES else []
    return [(BuiltIn(expression), price) for expression, price in steps]


def is_anytime(search: Search | None) -> bool:
    return getattr(search, "name", None) == "anytime"


def _for_plain_rules(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    if size.cells > MAX_COMPILED_CELLS or (search and not search.compiled):
        return "shallow" if optimal else "constructive", "zero"
    if size.cells <= 9 or (search and CONSISTENT in search.needs):
        return "astar", _with_conflicts("md", size)
    improving = is_anytime(search) and size.cells > 16
    if optimal or size.cells < 16 or (search and search.optimal and not improving):
        heuristic = _admissible(size, problem)
        is_long = heuristic == _LARGE_TABLES.get(size)  # so that the time to compile a beam is well spent
        return _GUIDED_IDASTAR if is_long and _has_guide(problem.domain, problem.goal) else FAST_IDASTAR, heuristic
    is_beam = getattr(search, "name", None) in ("anytime", "beam")
    if (is_beam or (search is None and size.cells > 16)) and _has_guide(problem.domain, problem.goal):
        return anytime_for(size), "learned"
    if size == (4, 4):
        return "bastar", "hh"
    guide = _with_conflicts("spread + tangle", size)
    if improving and size in _LARGE_TABLES and not _unbuilt_bytes(size, problem):
        guide = f"{_LARGE_TABLES[size]} + ({guide})/2"
    if size.cells > MOST_CELLS_FOR_A_BEAM:
        return "constructive", guide
    return anytime_for(size), guide


def _for_weights(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """Returns the choice for weighted tiles, without the tables and the move pruning, which assume unit costs."""
    if size.cells > MAX_COMPILED_CELLS or (search and not search.compiled):
        return _for_plain_rules(size, problem, optimal, search)
    if size.cells <= MOST_CELLS_TO_STORE or (search and CONSISTENT in search.needs):
        return "astar", _with_conflicts("md", size)
    if optimal or (search and search.optimal and not is_anytime(search)):
        return "bts", "korf_taylor" if max(size) <= _LONGEST_LINE else "md"
    tiles: Any = problem.domain
    mean = sum(tiles.weight_by_tile) / (size.cells - 1)
    guide = f"{round(_GUIDE_WEIGHT * mean, 1):g}*(spread + tangle)" + f" + {_GUIDE_WEIGHT}*lc" * (
        max(size) <= _LONGEST_LINE
    )
    return "constructive" if size.cells > MOST_CELLS_FOR_A_BEAM else anytime_for(size), guide


def guide_for(tiles: Any, goal: boards.Board) -> str:
    """Returns the heuristic that guides a beam best, among those that need no table."""
    return "learned" if _has_guide(tiles, goal) else _with_conflicts("spread + tangle", tiles.shape)


@remembered
def _has_guide(tiles: Any, goal: boards.Board) -> bool:
    """Returns whether a bundled network for `learned` serves this domain and goal."""
    usual_goal = boards.standard_goal("blank-last", tiles.shape)
    return bool(tiles.bundled_guide() and not tiles.rule_changes and tiles.renamings(goal, usual_goal))


def anytime_for(size: Size) -> str:
    """Returns the `anytime` search with a width that takes about the same time on every size."""
    # A solution has about cells * (rows + columns) / 2 moves, and each takes longer on a larger board.
    return f"anytime(width={_BEAM_WORK // (size.cells * sum(size) * (50 + size.cells)) // 100 * 100})"


def _with_conflicts(heuristic: str, size: Size) -> str:
    """Returns the heuristic with linear conflicts added, if the board is small enough for them."""
    return f"{heuristic} + lc" if max(size) <= _LONGEST_LINE else heuristic


def _unbuilt_bytes(size: Size, problem: Problem) -> int:
    """Returns how much of this size's large tables is not in the cache yet."""
    return _heuristic(_LARGE_TABLES[size]).unbuilt_bytes(problem.domain, problem.goal)


def _admissible(size: Size, problem: Problem) -> str:
    """Returns the strongest admissible heuristic whose tables are built already, or are worth building now."""
    large = _LARGE_TABLES.get(size)
    unbuilt = _unbuilt_bytes(size, problem) if large else 0
    if large and unbuilt <= UNASKED_BYTES:
        return large
    easy = min(size) > 2 and boards.manhattan(size, problem.start, problem.goal) <= _EASY_DISTANCE
    if easy or size.cells > _MOST_CELLS_FOR_TABLES:
        return _with_conflicts("md", size)
    if large:
        suggest(size, problem.goal, large, unbuilt)
    return "pdb"


@cache
def _heuristic(expression: str) -> Heuristic:
    return expressions.parse("heuristic", BuiltIn(expression))


@cache  # so that it is said once
def suggest(size: Size, goal: boards.Board, heuristic: str, unbuilt: int) -> None:
    """Logs the command that builds the large tables."""
    # Goals with the blank in a corner share their tables.
    corner = goal.index(0) in (0, size.columns - 1, size.cells - size.columns, size.cells - 1)
    flag = "" if corner else f" --goal '{boards.write(size, goal)}'"
    command = f"hsearch cache build --size {size}{flag} -H '{heuristic}'"
    log.info("Tables of %s would make this much faster. To build them: %s", show_bytes(unbuilt), command)
