"""What runs when the user names no search or no heuristic."""

import logging
from functools import cache
from typing import Any

from hsearch import Heuristic, Problem, Search
from hsearch.config import expressions
from hsearch.engine.search import CONSISTENT
from hsearch.jit.memo import remembered
from hsearch.model.changes import Change
from hsearch.model.rules import rules_of
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.sizes import show_bytes
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_COMPILED_CELLS, Size

log = logging.getLogger("hsearch")

FAST_IDASTAR = "idastar(prune=true)"
UNASKED_BYTES = 100_000_000
_GUIDED_IDASTAR = "idastar(prune=true, guide=learned)"
_LARGE_TABLES = {Size(4, 4): 'pdb("7-8")', Size(5, 5): 'pdb("6-6-6-6")'}
# The states that are searched in about half the time that tables take to compile and build.
_PRICE_OF_SMALL_TABLES = 100_000_000
_PRICE_OF_LARGE_TABLES = {Size(4, 4): 200_000_000, Size(5, 5): 100_000_000}
_EASY_DISTANCE = 22  # so near the goal, a table takes longer to build than it saves
_MOST_CELLS_TO_STORE = 10  # 1.8 million boards
_MOST_CELLS_FOR_TABLES = 36
_MOST_CELLS_FOR_A_BEAM = 100
_LONGEST_LINE = 62  # that lc takes
_URGENCY = 16  # of a guide against the cost so far; with much less, a beam only shuffles the cheap tiles
_EFFORT = 300_000_000


def choose(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """The choice for the plain puzzle or a weighted one, less what a subclass's rules have voided."""
    tiles: Any = problem.domain
    changes = tiles.changes_beyond_weights
    if changes & Change.SHORTCUT and size.cells <= MAX_COMPILED_CELLS:
        proving = search and (CONSISTENT in search.needs or (search.optimal and not _is_anytime(search)))
        if optimal or proving or size.cells <= 9:
            return "astar", "zero"
    usual, heuristic = (_for_weights if tiles.weighs_tiles else _for_plain_rules)(size, problem, optimal, search)
    stuck = usual == "constructive" and changes & Change.BARRED
    if stuck or (usual == "bastar" and not rules_of(problem.domain).reversible):
        return "beam", heuristic
    return usual, heuristic


@cache
def table_steps(size: Size) -> list[tuple[str, int]]:
    if not 9 < size.cells <= _MOST_CELLS_FOR_TABLES:
        return []
    steps = [(_with_conflicts("md", size), 0), ("pdb", _PRICE_OF_SMALL_TABLES)]
    steps += [(_LARGE_TABLES[size], _PRICE_OF_LARGE_TABLES[size])] if size in _LARGE_TABLES else []
    return [(BuiltIn(expression), price) for expression, price in steps]


def _is_anytime(search: Search | None) -> bool:
    return getattr(search, "name", None) == "anytime"


def _for_plain_rules(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    if size.cells > MAX_COMPILED_CELLS or (search and not search.compiled):
        return "shallow" if optimal else "constructive", "zero"
    if size.cells <= 9 or (search and CONSISTENT in search.needs):
        return "astar", _with_conflicts("md", size)
    improving = _is_anytime(search) and size.cells > 16
    if optimal or size.cells < 16 or (search and search.optimal and not improving):
        heuristic = _admissible(size, problem)
        is_long = heuristic == _LARGE_TABLES.get(size)  # so that the time to compile a beam is well spent
        return _GUIDED_IDASTAR if is_long and _has_guide(problem.domain, problem.goal) else FAST_IDASTAR, heuristic
    is_beam = getattr(search, "name", None) in ("anytime", "beam")
    if (is_beam or (search is None and size.cells > 16)) and _has_guide(problem.domain, problem.goal):
        return _beams(size), "learned"
    if size == (4, 4):
        return "bastar", "hh"
    guide = _with_conflicts("spread + tangle", size)
    if improving and size in _LARGE_TABLES and not _unbuilt(size, problem):
        guide = f"{_LARGE_TABLES[size]} + ({guide})/2"
    if size.cells > _MOST_CELLS_FOR_A_BEAM:
        return "constructive", guide
    return _beams(size), guide


def _for_weights(size: Size, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
    """No table weighs the tiles, and no move sequence is needless."""
    if size.cells > MAX_COMPILED_CELLS or (search and not search.compiled):
        return _for_plain_rules(size, problem, optimal, search)
    if size.cells <= _MOST_CELLS_TO_STORE or (search and CONSISTENT in search.needs):
        return "astar", _with_conflicts("md", size)
    if optimal or (search and search.optimal and not _is_anytime(search)):
        return "bts", "korf_taylor" if max(size) <= _LONGEST_LINE else "md"
    tiles: Any = problem.domain
    mean = sum(tiles.weight_by_tile) / (size.cells - 1)
    guide = f"{round(_URGENCY * mean, 1):g}*(spread + tangle)" + f" + {_URGENCY}*lc" * (max(size) <= _LONGEST_LINE)
    return "constructive" if size.cells > _MOST_CELLS_FOR_A_BEAM else _beams(size), guide


@remembered
def _has_guide(tiles: Any, goal: boards.Board) -> bool:
    usual_goal = boards.standard_goal("blank-last", tiles.shape)
    return bool(tiles.bundled_guide() and not tiles.rule_changes and tiles.renamings(goal, usual_goal))


def _beams(size: Size) -> str:
    # A solution has about cells * (rows + columns) / 2 moves, and each takes longer on a larger board.
    return f"anytime(width={_EFFORT // (size.cells * sum(size) * (50 + size.cells)) // 100 * 100})"


def _with_conflicts(heuristic: str, size: Size) -> str:
    return f"{heuristic} + lc" if max(size) <= _LONGEST_LINE else heuristic


def _unbuilt(size: Size, problem: Problem) -> int:
    return _heuristic(_LARGE_TABLES[size]).unbuilt_bytes(problem.domain, problem.goal)


def _admissible(size: Size, problem: Problem) -> str:
    large = _LARGE_TABLES.get(size)
    unbuilt = _unbuilt(size, problem) if large else 0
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
    # Goals with the blank in a corner share their tables.
    corner = goal.index(0) in (0, size.columns - 1, size.cells - size.columns, size.cells - 1)
    flag = "" if corner else f" --goal '{boards.write(size, goal)}'"
    command = f"hsearch cache build --size {size}{flag} -H '{heuristic}'"
    log.info("Tables of %s would make this much faster. To build them: %s", show_bytes(unbuilt), command)
