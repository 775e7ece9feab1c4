"""Builds the tables of walking distance along one axis.

Take the vertical axis, whose *lines* are the rows. Walking distance forgets where a tile is within its row, and all
about a tile but its home row. What is left of a board is a *pattern*: for each line, how many of its tiles have their
home in each line. A move takes any one tile from a line next to the blank's into the blank's line. Every vertical move
of the puzzle is such a move, and a horizontal move changes nothing, so the distances on the two axes can be added.

A pattern's *key* has its counts as digits. The builder searches breadth first from the goal's pattern, a layer at a
time with numpy, and numbers the patterns in the order found. It records each one's distance and successors, so a search
follows a move with one lookup. Only a state that has no parent needs the hash table from keys to numbers.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.cache import table
from hsearch_domains.tiles.boards import Size

MAX_PATTERNS = 8_000_000
MIXER = 0x9E3779B97F4A7C15 - 2**64  # the multiplier of Fibonacci hashing, as a signed word
_BYTES_TO_BUILD = 120  # for each pattern

_Place = tuple[NDArray[np.int64], int, int]


class Axis(NamedTuple):
    """The tables of one axis. A pattern is known by its number."""

    distance: NDArray[np.uint8]  # by pattern: the moves to the goal's pattern
    successor: NDArray[np.unsignedinteger]  # by pattern, the blank's direction (back, forward) and the tile's home line
    keys: NDArray[np.int64]  # by pattern: its counts as one number
    slots: NDArray[np.unsignedinteger]  # a hash table, with linear probing, from keys to patterns


def digits(lines: int, width: int) -> NDArray[np.int64]:
    """What a tile adds to the key, by its line and home line. The last line adds 0, as the others determine it."""
    values = np.zeros((lines, lines), np.int64)
    values[:-1] = (width + 1) ** np.arange(lines * (lines - 1)).reshape(-1, lines)
    return values


def fits(lines: int, width: int) -> bool:
    """Whether the axis has at most MAX_PATTERNS patterns."""
    return patterns(lines, width) <= MAX_PATTERNS


def cover(size: Size) -> bool:
    """Whether both axes of a board fit."""
    return fits(max(size), min(size)) and fits(min(size), max(size))


@cache
def patterns(lines: int, width: int) -> int:
    """How many patterns the axis has, counted without listing them. Past MAX_PATTERNS, it is just a larger number."""
    if (width + 1) ** (lines * (lines - 1)) >= 2**63:
        return MAX_PATTERNS + 1  # the keys would overflow, and with so many lines there are far too many patterns
    if lines == 2:
        return 2 * width
    full, short = (
        [
            (*counts, total - sum(counts))
            for counts in product(range(total + 1), repeat=lines - 1)
            if sum(counts) <= total
        ]
        for total in (width, width - 1)
    )
    if len(full) > 1500:
        return MAX_PATTERNS + 1
    # By symmetry the blank's line does not matter, nor the order of what is left of each home line.
    ways = Counter({(width - 1,) + (width,) * (lines - 1): 1})
    for options in [short] + [full] * (lines - 2):
        earlier, ways = ways, Counter()
        for (left, count), taken in product(earlier.items(), options):
            rest = sorted(have - take for have, take in zip(left, taken, strict=True))
            if rest[0] >= 0:
                ways[tuple(rest)] += count
        if lines * ways.total() > MAX_PATTERNS:
            break
    return lines * ways.total()


@cache
def axis(lines: int, width: int, blank_line: int) -> Axis:
    """The tables for so many lines of `width` cells, with the blank's home in `blank_line`. They are cached on disk."""
    name, memory = f"wd-{lines}-lines-of-{width}-blank-{blank_line}-v1", _BYTES_TO_BUILD * patterns(lines, width)
    return Axis(*table(name, lambda: _build(lines, width, blank_line), memory=memory))


def _build(lines: int, width: int, blank_line: int) -> Axis:
    values, line_codes = digits(lines, width), (width + 1) ** lines  # a line's code is its part of the key
    totals = np.full(lines, width) - (np.arange(lines) == blank_line)
    counts = np.arange(line_codes) // values[0, :, None] % (width + 1)  # by home line and code
    holds, has_blank = counts > 0, counts.sum(axis=0) < width

    def moves(keys: NDArray[np.int64]) -> Iterator[tuple[_Place, NDArray[np.int64]]]:
        """For each kind of move: where it goes in `successor`, and the keys that it leads to, in ascending order."""
        codes = [keys // line_codes**line % line_codes for line in range(lines - 1)]
        codes.append(totals @ values[0] - sum(codes))
        for blank in range(lines):
            here = np.flatnonzero(has_blank[codes[blank]])
            for direction, source in enumerate((blank - 1, blank + 1)):
                for home in range(lines if len(here) and 0 <= source < lines else 0):
                    able = here[holds[home, codes[source][here]]]
                    yield (able, direction, home), keys[able] + (values[blank, home] - values[source, home])

    # Breadth-first search. A move changes the blank's line by one, so a layer's successors lie in the layers beside it.
    layers, links, first = [np.empty(0, np.int64), np.array([(values.diagonal() * totals).sum()])], [], 0
    while len(layer := layers[-1]):
        made, earlier = list(moves(layer)), layers[-2]
        reached = np.sort(np.concatenate([keys for _, keys in made]))
        reached = reached[np.diff(reached, prepend=-1) > 0]
        is_new = ~np.isin(reached, earlier, assume_unique=True, kind="sort")
        numbers = np.where(
            is_new, first + len(layer) + is_new.cumsum() - 1, first - len(earlier) + earlier.searchsorted(reached)
        )
        link = np.arange(first, first + len(layer), dtype=np.uint32).repeat(2 * lines).reshape(-1, 2, lines)
        for place, keys in made:  # an impossible move keeps the pattern
            link[place] = numbers[reached.searchsorted(keys)]
        links.append(link)
        layers.append(reached[is_new])
        first += len(layer)
    keys = np.concatenate(layers)
    distance = np.repeat(np.arange(len(layers) - 1, dtype=np.uint8), [len(layer) for layer in layers[1:]])
    number = np.min_scalar_type(len(keys))
    return Axis(distance, np.concatenate(links, dtype=number), keys, _index(keys).astype(number, copy=False))


def first_slot(key: Any, slots: int) -> Any:
    """The slot at which probing for a key starts, in a table of so many slots. It also takes an array of keys."""
    return key * MIXER >> 38 & (slots - 1)


def _index(keys: NDArray[np.int64]) -> NDArray[np.uint32]:
    """The hash table from keys to their positions in `keys`. An empty slot holds `len(keys)`."""
    index = np.full(2 << len(keys).bit_length(), len(keys), np.uint32)
    waiting, slots = np.arange(len(keys)), first_slot(keys, len(index))
    while len(waiting):
        free = index[slots] == len(keys)
        index[slots[free]] = waiting[free]
        displaced = index[slots] != waiting
        waiting, slots = waiting[displaced], (slots[displaced] + 1) % len(index)
    return index
