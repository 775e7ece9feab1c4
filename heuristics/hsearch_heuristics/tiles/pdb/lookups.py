"""The kernels of `pdb`, which update each group's index from move to move instead of computing it afresh.

An index is a sum over the group's tiles: a weight times the tile's cell, less that weight for each earlier tile of the
group in a lower cell (see `building.weights`). A move changes one index in each view, by two amounts that are both
tabulated. One is for the moved tile's new cell. The other is for the tiles of its group that it *passes*, which are
those in the cells numbered between its old cell and its new one.

The memo holds each view's indices, packed into a few words. Zoned entries leave out the Manhattan distance, so for them
the top of each word holds that of its tiles, and a last word holds the offset in `worth` for the blank's cell.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator
from hsearch.jit.intrinsics import at, choose, item, peek, prefetch_address, with_item
from hsearch.jit.memo import remembered
from hsearch.model.types import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.kernels import TileState
from hsearch_domains.tiles.moves import neighbours
from hsearch_domains.tiles.symmetries import symmetries
from hsearch_heuristics.tiles.pdb import building, partitions, zones

_INDEX_BITS = 55  # the bits of a memo's word that hold indices; the Manhattan distance is above them
_ENTRIES = 256  # how many values an entry can have

Indices = tuple[int, ...]  # the memo


class Part(NamedTuple):
    """A group as one view has it, with the table that serves it."""

    cells: partitions.Group
    symmetry: int  # the number of the symmetry that maps the board to the table
    address: int  # of the table in memory


class Field(NamedTuple):
    """The bits of a view's words that hold one group's index."""

    word: int
    shift: int
    bits: int


class Lookups(NamedTuple):
    """The run-time data of `pdb`. A tile that is in no group adds 0 to everything."""

    bases: NDArray[np.int64]  # by view and group: the table's address
    group: NDArray[np.uint8]  # by view and tile: the word that holds its group's index
    symmetry: NDArray[np.uint8]  # by view and tile: its group's symmetry
    weight: NDArray[np.int64]  # by view, tile and cell: what it adds to the word there, before any passing
    passing: NDArray[np.int64]  # by view, tile, direction and another tile: what the word gains when it passes that
    ways: Any = None  # by view and tile: what `_ways` gives for its symmetry
    worth: Any = None  # for zoned tables, by blank's cell, view, group and entry: the moves beyond Manhattan distance


Lookups._addresses = ("bases",)  # type: ignore[attr-defined]  # digests skip it, as it differs by process


def fields(size: Size, groups: list[partitions.Group]) -> list[Field]:
    """Packs the groups' indices into words, in order, and returns where each lies."""
    found, word, shift = [], 0, 0
    for group in groups:
        if shift + (bits := math.perm(size.cells, len(group)).bit_length()) > _INDEX_BITS:
            word, shift = word + 1, 0
        found.append(Field(word, shift, bits))
        shift += bits
    return found


def data(domain: Tiles, target: State, layout: list[Field], views: list[list[Part]]) -> Lookups:
    """Tabulates what each tile adds to the memo, for this target and these tables."""
    size, cells, is_zoned = domain.shape, domain.shape.cells, zones.suit(domain.shape)
    word, symmetry = np.zeros((2, len(views), cells), np.uint8)
    terms, passing = np.zeros((len(views), cells, cells), np.int64), np.zeros((len(views), cells, 2, cells), np.int64)
    worth, distances = np.zeros((cells * is_zoned, len(views), len(layout), _ENTRIES), np.uint8), zones.distances(size)
    for view, parts in enumerate(views):
        for group, (field, part) in enumerate(zip(layout, parts, strict=True)):
            cell_map = symmetries(size)[part.symmetry]
            homes = sorted(part.cells, key=cell_map.item)
            tiles, weights = [target[cell] for cell in homes], building.weights(cells, len(homes)) << field.shift
            word[view, tiles], symmetry[view, tiles] = field.word, part.symmetry
            terms[view, tiles] = np.outer(weights, cell_map) + (is_zoned * distances[homes] << _INDEX_BITS)
            later = np.triu(np.tile(weights, (len(tiles), 1)), 1)
            passing[view, :, 0][np.ix_(tiles, tiles)] = later - later.T
            if is_zoned:
                worth[:, view, group] = zones.worth(size)[cell_map]
    passing[:, :, 1] = -passing[:, :, 0]
    bases = np.array([[part.address for part in parts] for parts in views], np.int64)
    return Lookups(bases, word, symmetry, terms, passing, _ways(domain)[symmetry], worth)


def estimator(domain: Tiles, layout: list[Field]) -> Estimator[Lookups, TileState, Indices]:
    """The kernels for memos with this layout."""
    size, cells, tile_at, mask = domain.shape, domain.shape.cells, domain.tile_reader(), (1 << domain.packing.bits) - 1
    views, groups, words, is_zoned = partitions.view_count(size), len(layout), layout[-1].word + 1, zones.suit(size)
    zeros, cell_maps = (0,) * (views * words + is_zoned), symmetries(size).astype(np.uint8)
    field_array, way_length, is_one_word = np.array(layout), size.columns, domain.packing.words == 1

    def with_blank(memo: Indices, state: TileState) -> Indices:
        return with_item(memo, views * words, state[1] * views * groups * _ENTRIES) if is_zoned else memo

    def start(data: Lookups, state: TileState) -> Indices:
        memo = zeros
        for view in range(views):
            for cell in range(cells):
                tile = view * cells + tile_at(state, cell)
                cell_map, term = at(data.symmetry, tile) * cells, at(data.weight, tile * cells + cell)
                for other in range(cells):
                    is_before = at(cell_maps, cell_map + other) < at(cell_maps, cell_map + cell)
                    term += is_before * min(at(data.passing, 2 * tile * cells + tile_at(state, other)), 0)
                word = view * words + at(data.group, tile)
                memo = with_item(memo, word, item(memo, word) + term)
        return with_blank(memo, state)

    def step(data: Lookups, memo: Indices, state: TileState, move: int, child: TileState) -> Indices:
        for view in range(views):
            tile = view * cells + tile_at(state, child[1])
            change = at(data.weight, tile * cells + state[1]) - at(data.weight, tile * cells + child[1])
            way = ((tile * cells + state[1]) * 4 + move) * way_length
            row = 2 * tile * cells + at(data.ways, way)
            for between in range(1, way_length):
                bit = at(data.ways, way + between)
                change += at(data.passing, row + (item(state[0], 0 if is_one_word else bit >> 6) >> (bit & 63) & mask))
            for word in range(words):
                share = change if words == 1 else choose(word == at(data.group, tile), change, 0)
                memo = with_item(memo, view * words + word, item(memo, view * words + word) + share)
        return with_blank(memo, child)

    def address(data: Lookups, memo: Indices, view: int, group: int) -> int:
        word, shift, bits = at(field_array, 3 * group), at(field_array, 3 * group + 1), at(field_array, 3 * group + 2)
        return at(data.bases, view * groups + group) + (item(memo, view * words + word) >> shift & (1 << bits) - 1)

    def value(data: Lookups, memo: Indices) -> int:
        best = 0
        for view in range(views):
            total = 0
            for word in range(words if is_zoned else 0):
                total += item(memo, view * words + word) >> _INDEX_BITS
            for group in range(groups):
                entry = peek(address(data, memo, view, group))
                total += at(data.worth, memo[-1] + (view * groups + group) * _ENTRIES + entry) if is_zoned else entry
            best = max(best, total) if view else total
        return best

    def prefetch(data: Lookups, memo: Indices) -> None:
        for view in range(views):
            for group in range(groups):
                prefetch_address(address(data, memo, view, group))

    return Estimator(start, step, value, prefetch)


@remembered
def _ways(domain: Tiles) -> NDArray[np.integer]:
    """Tabulates which cells a moving tile passes, by symmetry, blank's cell and move.

    Each row starts with the offset of the tile's direction in `passing`. Then comes, for each cell that it passes in
    the mirrored numbering, the first bit of that cell in the key. Short rows are padded with the blank's cell, which
    adds 0.
    """
    size, packing, maps = domain.shape, domain.packing, symmetries(domain.shape)
    bit_of = [cell // packing.per_word * 64 + cell % packing.per_word * packing.bits for cell in range(size.cells)]
    ways = np.zeros((len(maps), size.cells, 4, size.columns), np.uint8 if packing.words <= 4 else np.int16)
    for symmetry, (cell_map, inverse) in enumerate(zip(maps.tolist(), np.argsort(maps).tolist(), strict=True)):
        for blank, around in enumerate(neighbours(size)):
            for move, source in enumerate(around):
                first, last = cell_map[blank if source < 0 else source], cell_map[blank]
                passed = (inverse[min(first, last) + 1 : max(first, last)] + [blank] * size.columns)[: size.columns - 1]
                ways[symmetry, blank, move] = size.cells * (last < first), *map(bit_of.__getitem__, passed)
    return ways
