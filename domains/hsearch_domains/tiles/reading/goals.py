"""Reads a goal, which is a name such as `blank-first`, a board, or a file that holds one."""

import os
import re
from functools import lru_cache
from itertools import islice
from pathlib import Path

from hsearch import InputError, Source
from hsearch.support.errors import quote, unknown
from hsearch_domains.tiles import boards, reading
from hsearch_domains.tiles.boards import Board, Size
from hsearch_domains.tiles.reading import labelled, labels, records, tokens

_FILE_NAME = re.compile(r"[^\n]*\w\.[A-Za-z]\w{1,4}")


def goal_option(goal: object) -> str | None:
    """Converts the option `goal` to text: a name from `boards.GOALS`, or a board that is yet to be checked.

    A file is read at once, so that a later change to it cannot alter a problem.
    """
    if goal is None:
        return None
    if isinstance(goal, os.PathLike):
        return _in_file(Path(goal))
    text = records.as_text(goal).strip()
    if not is_named(text) and _is_file(text):
        return _in_file(Path(text))
    if _FILE_NAME.fullmatch(text):
        raise InputError(f"the goal {quote(text)} is no name and no board, and there is no such file")
    return _name_or_board(text)


def is_named(goal: str | None) -> bool:
    """Whether a goal is one of `boards.GOALS`, as the default is."""
    return goal is None or _as_name(goal) in boards.GOALS


def _as_name(text: str) -> str:
    return re.sub(r"[\s_]+", "-", text.strip().lower())


def _name_or_board(text: str) -> str:
    """A goal's usual name, or the text of a board. It opens no file, since the text may come from a file of boards."""
    if is_named(text):
        return _as_name(text)
    if not re.search(r"[\d?]", text):
        raise unknown("goal", text.strip(), boards.GOALS)
    return text.strip()


def _is_file(text: str) -> bool:
    """Whether the text of a goal is no board, and names a file."""
    if not os.path.isfile(text):
        return False
    try:
        labelled.one_board(text, None)
    except InputError:
        return True
    return False


def _in_file(path: Path) -> str:
    """The goal that a file gives: the one under its label `Goal:`, or else its only board."""
    source = Source(path)
    text = source.read(1 << 20)
    sections = [(label, list(lines)) for label, lines in labels.sections(enumerate(text.splitlines(), 1))]
    under_label = [lines for label, lines in sections if label and label.is_goal]
    if len(under_label) > 1:
        raise source.error(f"it holds {len(under_label)} goals, and --goal takes one")
    text = "\n".join(line for _, line in under_label[0]) if under_label else text
    if labels.GOAL_NAME.fullmatch(text.strip()):
        return _as_name(text)
    content = [line for line in text.splitlines() if line.partition("#")[0].strip()]
    if len(content) == 1 and len(rows := tokens.rows_in(content[0])) == 1 and re.fullmatch(r"[\d?\s,;]+", content[0]):
        return " ".join(rows[0])  # a flat list, which the start gives its shape
    try:
        entries = list(islice(reading.entries(Source(text=text), None, None), 2))
    except InputError as error:
        raise source.error(error) from None
    if len(entries) != 1:
        raise source.error("it holds several boards, and --goal takes one" if entries else "it holds no board")
    return entries[0].goal or boards.write(entries[0].size, entries[0].board)


@lru_cache(maxsize=64)
def size_of_goal(goal: str | None) -> Size | None:
    """Returns the size of a goal that is written in rows, or None for a name or a flat list."""
    if goal is None or len(goal.splitlines()) == len(tokens.rows_in(goal)) == 1:
        return None
    return _written(goal, None).size


@lru_cache(maxsize=64)
def goal_board(goal: str | None, size: Size) -> Board:
    """Returns the board of this size that a goal stands for, with ANY for each `?`. The default is `blank-last`."""
    goal = "blank-last" if goal is None else _name_or_board(goal)
    return boards.standard_goal(goal, size) if goal in boards.GOALS else _written(goal, size).board


@lru_cache(maxsize=64)
def is_plain(goal: str | None, size: Size) -> bool:
    """Whether a goal is one of the plain puzzle."""
    return not tokens.fault_of(goal_board(goal, size))


def _written(goal: str, size: Size | None) -> tokens.Entry:
    try:
        return labelled.one_board(goal, size)
    except InputError as error:
        raise InputError(f"in the goal, {error}") from None
