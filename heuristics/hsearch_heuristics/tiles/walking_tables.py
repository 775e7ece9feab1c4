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
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.cache import table

MAX_PATTERNS = 8_000_000
MIXER = 0x9E3779B97F4A7C15 - 2**64  # the multiplier of Fibonacci hashing, as a signed word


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


@cache
def fits(lines: int, width: int) -> bool:
    """Whether the axis has at most MAX_PATTERNS patterns, counted without listing them."""
    if (width + 1) ** (lines * (lines - 1)) >= 2**63:
        return False  # the keys would overflow, and with so many lines there are far too many patterns
    if lines == 2:
        return True
    full, short = (
        [
            (*counts, total - sum(counts))
            for counts in product(range(total + 1), repeat=lines - 1)
            if sum(counts) <= total
        ]
        for total in (width, width - 1)
    )
    if len(full) > 1500:
        return False
    # By symmetry the blank's line does not matter, nor the order of what is left of each home line.
    ways = Counter({(width - 1,) + (width,) * (lines - 1): 1})
    for options in [short] + [full] * (lines - 2):
        earlier, ways = ways, Counter()
        for (left, count), taken in product(earlier.items(), options):
            rest = sorted(have - take for have, take in zip(left, taken, strict=True))
            if rest[0] >= 0:
                ways[tuple(rest)] += count
        if lines * ways.total() > MAX_PATTERNS:
            return False
    return True


@cache
def axis(lines: int, width: int, blank_line: int) -> Axis:
    """The tables for so many lines of `width` cells, with the blank's home in `blank_line`. They are cached on disk."""
    return Axis(*table(f"wd-{lines}-lines-of-{width}-blank-{blank_line}-v1", lambda: _build(lines, width, blank_line)))


def _build(lines: int, width: int, blank_line: int) -> Axis:
    values = digits(lines, width)
    totals = np.full(lines, width) - (np.arange(lines) == blank_line)

    def successors(keys: NDArray[np.int64]) -> NDArray[np.int64]:
        """The keys after each move, by pattern, direction and home line. An impossible move keeps the key."""
        counts = (keys[:, None, None] // values[:-1] % (width + 1)).astype(np.int8)
        counts = np.concatenate([counts, totals - counts.sum(axis=1, keepdims=True)], axis=1)
        blank = counts.sum(axis=2).argmin(axis=1)
        source = np.clip(blank[:, None] + [-1, 1], 0, lines - 1)
        present = counts[np.arange(len(keys))[:, None], source] > 0
        return keys[:, None, None] + present * (values[blank][:, None] - values[source])

    # Breadth-first search. A move changes the blank's line by one, so a layer's successors lie in the layers beside it.
    layers, links, first = [np.array([(values.diagonal() * totals).sum()])], [], 0
    while len(layer := layers[-1]):
        reached, inverse = np.unique(successors(layer), return_inverse=True)
        known = np.concatenate(layers[-2:])
        new = np.setdiff1d(reached, known, assume_unique=True)
        nearby = np.concatenate([known, new])
        order = np.argsort(nearby)
        numbers = first + order[np.searchsorted(nearby, reached, sorter=order)]
        links.append(numbers.astype(np.uint32)[inverse].reshape(-1, 2, lines))
        first += len(known) - len(layer)
        layers.append(new)
    keys = np.concatenate(layers)
    distance = np.repeat(np.arange(len(layers), dtype=np.uint8), [len(layer) for layer in layers])
    number = np.min_scalar_type(len(keys))
    return Axis(distance, np.concatenate(links).astype(number), keys, _index(keys).astype(number))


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
