"""Boards from text."""

import csv
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from hsearch import InputError, Source
from hsearch.errors import quote, unknown
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import Board, Size


class Entry(NamedTuple):
    size: Size
    board: Board
    line: int | None = None
    id: int | str | None = None
    goal: str | None = None
    optimal: int | None = None


def entries(source: Source, size: Size | None) -> Iterator[Entry]:
    header = None
    for number, line in source.lines():
        try:
            if line.startswith("#"):
                continue
            if "board" in line and header is None:
                header = next(csv.reader([line]))
            elif header:
                row = dict(zip(header, next(csv.reader([line])), strict=False))
                optimal = int(row["optimal"]) if row.get("optimal") else None
                yield Entry(*one_board(row["board"], size)[:2], number, int(row["id"]), row.get("goal"), optimal)
            elif line.strip():
                yield one_board(line, size)._replace(line=number)
        except InputError as error:
            raise source.error(error, number) from None


def one_board(text: str, size: Size | None) -> Entry:
    rows = [row.replace(",", " ").split() for row in text.split("/")]
    for token in (token for row in rows for token in row):
        if not re.fullmatch(r"[0-9]{1,9}", token):
            raise InputError(f"{quote(token)} is not a tile")
    tiles = tuple(int(token) for row in rows for token in row)
    if len(rows) > 1 and size is None:
        size = Size.of((len(rows), len(rows[0])))
    if size is None and math.isqrt(len(tiles)) ** 2 != len(tiles):
        raise InputError(f"{len(tiles)} tiles do not fill a square; if none is missing, give --size")
    size = size or Size.of(math.isqrt(len(tiles)))
    if len(tiles) != size.cells:
        raise InputError(f"a {size} board has {size.cells} tiles, not {len(tiles)}")
    boards.check_tiles(tiles)
    return Entry(size, tiles)


def as_text(value: Any) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    rows = value if isinstance(value[0], list | tuple) else [value]
    return "/".join(" ".join(map(str, row)) for row in rows)


def goal_option(goal: Any) -> str | None:
    if goal is None or isinstance(goal, str):
        return goal
    return as_text(goal)


def size_of_goal(goal: str | None) -> Size | None:
    return None if goal is None or goal in boards.GOALS else one_board(goal, None).size


@lru_cache(maxsize=64)
def goal_board(goal: str | None, size: Size) -> Board:
    if goal is None or goal in boards.GOALS:
        return boards.standard_goal(goal or "blank-last", size)
    if not re.search(r"\d", goal):
        raise unknown("goal", goal, boards.GOALS)
    return one_board(goal, size).board
