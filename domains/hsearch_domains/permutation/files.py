"""Reads and checks the TOML file that defines a permutation puzzle."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from hsearch import InputError, Source
from hsearch.config import settings
from hsearch.model.types import State
from hsearch.support.errors import quote
from hsearch_domains.permutation.groups import MAX_POINTS
from hsearch_domains.permutation.moves import Moves

MAX_MOVES = 256
MAX_NUMBER = 999

_KEYS: dict[str, tuple[type, ...]] = {"goal": (list,), "moves": (dict,), "inverses": (bool,), "name": (str,)}


class Description(NamedTuple):
    """A puzzle as its file defines it."""

    goal: State
    moves: Moves
    leaves_inverses_open: bool  # some move has no inverse, and the file does not say whether that is intended


def read(path: Path) -> Description:
    table = settings.read_toml(path)
    try:
        return _described(table)
    except InputError as error:
        raise Source(path).error(error) from None


def _described(table: dict[str, Any]) -> Description:
    listed = table.get("moves")
    for key in ("goal", "inverses"):  # a move may be called goal, if the goal is there too
        if key not in table and isinstance(listed, dict) and key in listed:
            raise InputError(f"{key} must stand above [moves]")
    table = settings.checked(table, _KEYS)
    if "goal" not in table:
        raise InputError("it needs a goal, such as goal = [1, 2, 3, 4]")
    if not table.get("moves"):
        raise InputError("it needs [moves], and below that a line for each, such as swap = [1, 0, 2, 3]")
    goal = _numbers("the goal", table["goal"])
    if not 2 <= len(goal) <= MAX_POINTS:
        raise InputError(f"the goal must have from 2 to {MAX_POINTS} numbers, not {len(goal):,}")
    moves = Moves.of({_name(name): _move(name, move, len(goal)) for name, move in table["moves"].items()})
    if table.get("inverses"):
        moves = _with_inverses(moves)
    if len(moves.names) > MAX_MOVES:
        raise InputError(f"a puzzle may have at most {MAX_MOVES} moves, not {len(moves.names):,}")
    return Description(goal, moves, "inverses" not in table and bool(moves.one_way()))


def _numbers(what: str, values: object) -> State:
    if not isinstance(values, list):
        raise InputError(f"{what} must be a list of numbers, not {quote(values)}")
    for value in values:
        if type(value) is not int or not 0 <= value <= MAX_NUMBER:
            raise InputError(f"{what} must hold whole numbers from 0 to {MAX_NUMBER}, not {quote(value)}")
    return tuple(values)


def _name(name: str) -> str:
    if not (re.fullmatch(r"[^\s,]{1,40}", name) and name.isprintable()):
        raise InputError(f"a move's name has 1 to 40 characters and no space or comma, unlike {quote(name)}")
    return name


def _move(name: str, values: object, places: int) -> State:
    """Returns a move, after checking that it is a permutation of the places."""
    move = _numbers(what := f"the move {quote(name)}", values)
    if len(move) != places:
        raise InputError(f"{what} lists {len(move):,} places, but the goal has {places}")
    if sorted(move) == list(range(1, places + 1)):
        raise InputError(f"{what} counts the places from 1, but they go from 0 to {places - 1}")
    if missing := set(range(places)) - set(move):
        raise InputError(f"{what} must list each place from 0 to {places - 1} once, but lacks {min(missing)}")
    return move


def _with_inverses(moves: Moves) -> Moves:
    """Returns the moves together with the inverses that they lack. The inverse of `m` is named `m'`."""
    named = dict(zip(moves.names, moves.permutations, strict=True))
    known = set(moves.permutations)
    for name, back in zip(moves.names, moves.inverted().permutations, strict=True):
        if back not in known:
            if f"{name}'" in named:
                raise InputError(f"the move {quote(name + chr(39))} does not undo {quote(name)}, so rename it")
            named[f"{name}'"] = back
            known.add(back)
    return Moves(tuple(named), tuple(named.values()))
