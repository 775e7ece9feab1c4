"""The kernels of `pdb`. The memo holds the index of each group's entry, in each view, with several to a word.

A move changes one index in each view: by the way that the tile has gone, and by the tiles of its group that it passes
in the order of the cells.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator
from hsearch.jit.intrinsics import at, choose, item, peek, prefetch_address, with_item
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.moves import neighbours
from hsearch_domains.tiles.symmetries import symmetries
from hsearch_heuristics.tiles.pdb import partitions

_STRIDE, _DIRECTION, _BETWEEN = range(3)


class Lookups(NamedTuple):
    """All but `bases` go by view and tile. A tile outside every group weighs 0."""

    bases: NDArray[np.int64]  # by view and group: the table's address
    group: NDArray[np.uint8]  # the word of the view's memo that holds its group's index
    symmetry: NDArray[np.uint8]
    weight: NDArray[np.int64]  # in that word
    passing: NDArray[np.int64]  # and by direction and another tile: what the word gains when this one passes it


class Field(NamedTuple):
    """Where a group's index lies in a view's memo."""

    word: int
    shift: int
    bits: int


def fields(size: Size, groups: list[partitions.Group]) -> list[Field]:
    found, word, shift = [], 0, 0
    for group in groups:
        if shift + (bits := math.perm(size.cells, len(group)).bit_length()) > 62:
            word, shift = word + 1, 0
        found.append(Field(word, shift, bits))
        shift += bits
    return found


def estimator(domain: Tiles, layout: list[Field]) -> Estimator:
    size, cells, tile_at, mask = domain.shape, domain.shape.cells, domain.tile_reader(), (1 << domain.packing.bits) - 1
    views, groups, words = partitions.view_count(size), len(layout), layout[-1].word + 1
    blank_memo, cell_maps, ways = (0,) * (views * words), symmetries(size).astype(np.uint8), _ways(domain)
    places, facts, is_one_word = np.array(layout), ways.shape[-1], domain.packing.words == 1

    def start(data: Lookups, state: Any) -> Any:
        memo = blank_memo
        for view in range(views):
            for cell in range(cells):
                tile = view * cells + tile_at(state, cell)
                cell_map = at(data.symmetry, tile) * cells
                index = at(cell_maps, cell_map + cell) * at(data.weight, tile)
                for other in range(cells):
                    is_before = at(cell_maps, cell_map + other) < at(cell_maps, cell_map + cell)
                    index += is_before * min(at(data.passing, 2 * tile * cells + tile_at(state, other)), 0)
                word = view * words + at(data.group, tile)
                memo = with_item(memo, word, item(memo, word) + index)
        return memo

    def step(data: Lookups, memo: Any, state: Any, move: int, child: Any) -> Any:
        for view in range(views):
            tile = view * cells + tile_at(state, child[1])
            way = ((at(data.symmetry, tile) * cells + state[1]) * 4 + move) * facts
            change, row = at(ways, way + _STRIDE) * at(data.weight, tile), 2 * tile * cells + at(ways, way + _DIRECTION)
            for between in range(_BETWEEN, facts):
                bit = at(ways, way + between)
                change += at(data.passing, row + (item(state[0], 0 if is_one_word else bit >> 6) >> (bit & 63) & mask))
            for word in range(words):
                share = change if words == 1 else choose(word == at(data.group, tile), change, 0)
                memo = with_item(memo, view * words + word, item(memo, view * words + word) + share)
        return memo

    def address(data: Lookups, memo: Any, view: int, group: int) -> int:
        word, shift, bits = at(places, 3 * group), at(places, 3 * group + 1), at(places, 3 * group + 2)
        return at(data.bases, view * groups + group) + (item(memo, view * words + word) >> shift & (1 << bits) - 1)

    def value(data: Lookups, memo: Any) -> int:
        best = 0
        for view in range(views):
            total = 0
            for group in range(groups):
                total += peek(address(data, memo, view, group))
            best = max(best, total)
        return best

    def prefetch(data: Lookups, memo: Any) -> None:
        for view in range(views):
            for group in range(groups):
                prefetch_address(address(data, memo, view, group))

    return Estimator(start, step, value, prefetch)


def _ways(domain: Tiles) -> NDArray[np.int16]:
    """By symmetry, blank and move: how far the tile goes in the order of the mirrored cells, where its direction's row
    starts in `passing`, and the first bit in the key of each cell that it passes. The blank's fills up that list."""
    size, packing, maps = domain.shape, domain.packing, symmetries(domain.shape)
    bit_of = [cell // packing.per_word * 64 + cell % packing.per_word * packing.bits for cell in range(size.cells)]
    ways = np.zeros((len(maps), size.cells, 4, _BETWEEN + size.columns - 1), np.int16)
    for symmetry, (cell_map, inverse) in enumerate(zip(maps.tolist(), np.argsort(maps).tolist(), strict=True)):
        for blank, around in enumerate(neighbours(size)):
            for move, source in enumerate(around):
                first, last = cell_map[blank if source < 0 else source], cell_map[blank]
                passed = (inverse[min(first, last) + 1 : max(first, last)] + [blank] * size.columns)[: size.columns - 1]
                ways[symmetry, blank, move] = (
                    last - first,
                    size.cells * (last < first),
                    *map(bit_of.__getitem__, passed),
                )
    return ways
