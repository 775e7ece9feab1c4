"""The compiled turns. The edges fill one word of a key, and the corners lie in the last."""

from typing import Any

import numpy as np

from hsearch import Packing, Rules
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at
from hsearch.model.packing import Key
from hsearch_domains.cube.model import Model
from hsearch_domains.permutation.moves import Moves

VALUES = 24  # of a place: 12 edges in 2 ways, or 8 corners in 3


def rules(model: Model, moves: Moves, packing: Packing) -> Rules:
    turn_corners, backs = _turning(model, model.corners, moves, packing.bits), np.array(moves.inverses())

    def reverse(data: Any, state: Key, move: int) -> int:
        return at(backs, move)

    def apply_to_corners(data: Any, state: Key, move: int) -> Key:
        return (turn_corners(state[0], move),)

    if not model.edges:
        return Rules(apply=apply_to_corners, reverse=reverse)
    turn_edges = _turning(model, model.edges, moves, packing.bits)

    def apply(data: Any, state: Key, move: int) -> Key:
        return turn_edges(state[0], move), turn_corners(state[1], move)

    return Rules(apply=apply, reverse=reverse)


def arrivals(model: Model, permutation: bytes, place: int) -> tuple[int, list[int]]:
    """Where a place's piece comes from, and for each value there, the sticker that lands on the first facelet."""
    facelet = permutation[model.places[place][0]]
    source = next(source for source, facelets in enumerate(model.places) if facelet in facelets)
    side = model.places[source].index(facelet)
    return source, [model.stickers_at(source, value)[side] for value in range(VALUES)]


def _turning(model: Model, kind: range, moves: Moves, bits: int) -> Kernel:
    """The kernel `turn(word, move)`, which moves four pieces of one kind."""
    mask, shape = (1 << bits) - 1, (len(moves.names), 4)
    sources, targets, values = (
        np.zeros(shape, np.uint8),
        np.zeros(shape, np.uint8),
        np.zeros((*shape, VALUES), np.uint8),
    )
    for move, permutation in enumerate(moves.permutations):
        changed = [place for place in kind if permutation[model.places[place][0]] != model.places[place][0]]
        for slot, place in enumerate(changed):
            source, stickers = arrivals(model, permutation, place)
            sources[move, slot], targets[move, slot] = kind.index(source) * bits, kind.index(place) * bits
            values[move, slot] = [model.value_of[sticker] for sticker in stickers]
    unmoved = ~(mask << targets.astype(np.int64)).sum(axis=1)

    def turn(word: int, move: int) -> int:
        turned = word & at(unmoved, move)
        for slot in range(4):
            step = 4 * move + slot
            turned |= at(values, step * VALUES + (word >> at(sources, step) & mask)) << at(targets, step)
        return turned

    return turn
