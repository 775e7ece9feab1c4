"""Reads turns in Singmaster's notation, such as R U' F2."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hsearch import InputError
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.cube.model import Model

MAX_TURNS = 100_000

_PRIMES = str.maketrans(dict.fromkeys("\u2018\u2019\u2032\u00b4\u02bc`", "'") | {"\u00b2": "2"})
_TURN = re.compile(r"([URFDLB]w?|[urfdlbMESxyz])([123]?)('?)")
_SLICES = {"M": "L", "E": "D", "S": "F"}  # each goes the way of this face
_ROTATIONS = {"x": "R", "y": "U", "z": "F"}


class Turn(NamedTuple):
    """A turn of a face, a slice or the whole cube: its name without a suffix, and how far it goes."""

    name: str
    quarters: int  # clockwise


def turns(text: str) -> Iterator[Turn]:
    """Yields the turns in a text, which may have spaces between them or not."""
    if len(text) > 4 * MAX_TURNS:
        raise InputError(f"a scramble or solution may have at most {4 * MAX_TURNS:,} characters")
    for word in re.sub(r'[,;()"]', " ", narrow(text).translate(_PRIMES)).split():
        if _TURN.sub("", word):
            raise InputError(f"{quote(word)} is not a turn, such as R, U' or F2")
        for name, count, prime in _TURN.findall(word):
            yield Turn(name, int(count or 1) * (-1 if prime else 1) % 4)


def scrambled(model: Model, text: str) -> bytes:
    """Returns the sticker on each facelet after these turns. They may turn wide layers, slices or the whole cube."""
    stickers = bytes(range(6 * model.area))
    for name, quarters in turns(text):
        if name in _ROTATIONS:
            face, layers = _ROTATIONS[name], range(model.size)
        elif name not in _SLICES:
            face, layers = name[0].upper(), range(1 if name.isupper() else 2)
        elif model.size == 3:
            face, layers = _SLICES[name], range(1, 2)
        else:
            raise InputError(f"a 2x2x2 cube has no slice {name}")
        stickers = bytes(map(stickers.__getitem__, model.turn(face, quarters, layers)))
    return stickers
