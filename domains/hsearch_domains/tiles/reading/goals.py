"""Reads a goal, which is either a name such as `blank-first` or a board."""

import re
from functools import lru_cache

from hsearch import InputError
from hsearch.support.errors import unknown
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import Board, Size
from hsearch_domains.tiles.reading import records, tokens


def goal_option(goal: object) -> str | None:
    """Converts the option `goal` to text: a name from `boards.GOALS`, or a board that is yet to be checked."""
    if goal is None:
        return None
    text = records.as_text(goal).strip()
    if re.search(r"\d", text):
        return text
    name = re.sub(r"[\s_]+", "-", text.lower())
    if name not in boards.GOALS:
        raise unknown("goal", text, boards.GOALS)
    return name


@lru_cache(maxsize=64)
def size_of_goal(goal: str | None) -> Size | None:
    """Returns the size of a goal that is written in rows, or None for a name or a flat list."""
    if goal is None or len(goal.splitlines()) == len(tokens.rows_in(goal)) == 1:
        return None
    return _written(goal, None).size


@lru_cache(maxsize=64)
def goal_board(goal: str | None, size: Size) -> Board:
    """Returns the board of this size that a goal stands for. The default is `blank-last`."""
    goal = goal_option(goal) or "blank-last"
    return boards.standard_goal(goal, size) if goal in boards.GOALS else _written(goal, size).board


def _written(goal: str, size: Size | None) -> tokens.Entry:
    try:
        return tokens.one_board(goal, size)
    except InputError as error:
        raise InputError(f"in the goal, {error}") from None
