"""The compiled turns. In a key, the 12 edges fill the first word if there are any, and the 8 corners the last."""

import numpy as np

from hsearch import Packing, Rules
from hsearch.jit import Kernel
from hsearch.jit.intrinsics import at
from hsearch.model.types import DomainData, Key
from hsearch_domains.cube.model import Model
from hsearch_domains.permutation.moves import Moves

VALUES = 24  # that a place can hold: 12 edges in 2 orientations, or 8 corners in 3


def rules(model: Model, moves: Moves, packing: Packing) -> Rules[DomainData, Key]:
    turn_corners, backs = _turning(model, model.corners, moves, packing.bits), np.array(moves.inverses())

    def reverse(data: DomainData, state: Key, move: int) -> int:
        return at(backs, move)

    def apply_to_corners(data: DomainData, state: Key, move: int) -> Key:
        return (turn_corners(state[0], move),)

    if not model.edges:
        return Rules(apply=apply_to_corners, reverse=reverse)
    turn_edges = _turning(model, model.edges, moves, packing.bits)

    def apply(data: DomainData, state: Key, move: int) -> Key:
        return turn_edges(state[0], move), turn_corners(state[1], move)

    return Rules(apply=apply, reverse=reverse)


def arrivals(model: Model, permutation: bytes, place: int) -> tuple[int, list[int]]:
    """Returns what a permutation of the facelets brings to a place.

    That is the place that the piece comes from and, for each value that it may hold, the sticker that lands on this
    place's first facelet.
    """
    facelet = permutation[model.places[place][0]]
    source = next(source for source, facelets in enumerate(model.places) if facelet in facelets)
    side = model.places[source].index(facelet)
    return source, [model.stickers_at(source, value)[side] for value in range(VALUES)]


def _turning(model: Model, kind: range, moves: Moves, bits: int) -> Kernel:
    """Returns the kernel `turn(word, move)`, which moves the four edges, or the four corners, of the turned face."""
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
