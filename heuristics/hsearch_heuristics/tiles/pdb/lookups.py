"""The kernels of `pdb`. For each view the memo holds words of entries' indices, and then where the blank is.

A move changes one index in each view: by the way that the tile has gone, and by the tiles of its group that it passes
in the order of the cells. The top of a word holds the Manhattan distance of its tiles, which zoned entries leave out.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch import Estimator
from hsearch.jit.intrinsics import at, choose, item, peek, prefetch_address, with_item
from hsearch.jit.memo import remembered
from hsearch.model.packing import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.moves import neighbours
from hsearch_domains.tiles.symmetries import symmetries
from hsearch_heuristics.tiles.pdb import building, partitions, zones

_INDEX_BITS = 55
_ENTRIES = 256


class Part(NamedTuple):
    """A group in one view."""

    cells: partitions.Group
    symmetry: int  # that takes the board to the table
    address: int


class Field(NamedTuple):
    """Where a group's index lies in a view's memo."""

    word: int
    shift: int
    bits: int


class Lookups(NamedTuple):
    """A tile outside every group adds 0."""

    bases: NDArray[np.int64]  # by view and group: the table's address
    group: NDArray[np.uint8]  # by view and tile: the word that holds its group's index
    symmetry: NDArray[np.uint8]  # likewise
    weight: NDArray[np.int64]  # by view, tile and cell: what it adds to the word there, before any passing
    passing: NDArray[np.int64]  # by view, tile, direction and another tile: what the word gains when it passes that
    ways: Any = None  # by view and tile, those for its symmetry
    worth: Any = None  # by blank, view, group and entry, if the tables are zoned


Lookups._addresses = ("bases",)  # type: ignore[attr-defined]  # which a digest leaves out


def fields(size: Size, groups: list[partitions.Group]) -> list[Field]:
    found, word, shift = [], 0, 0
    for group in groups:
        if shift + (bits := math.perm(size.cells, len(group)).bit_length()) > _INDEX_BITS:
            word, shift = word + 1, 0
        found.append(Field(word, shift, bits))
        shift += bits
    return found


def data(domain: Tiles, target: State, layout: list[Field], views: list[list[Part]]) -> Lookups:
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


def estimator(domain: Tiles, layout: list[Field]) -> Estimator:
    size, cells, tile_at, mask = domain.shape, domain.shape.cells, domain.tile_reader(), (1 << domain.packing.bits) - 1
    views, groups, words, is_zoned = partitions.view_count(size), len(layout), layout[-1].word + 1, zones.suit(size)
    blank_memo, cell_maps = (0,) * (views * words + is_zoned), symmetries(size).astype(np.uint8)
    places, facts, is_one_word = np.array(layout), size.columns, domain.packing.words == 1

    def with_blank(memo: Any, state: Any) -> Any:
        return with_item(memo, views * words, state[1] * views * groups * _ENTRIES) if is_zoned else memo

    def start(data: Lookups, state: Any) -> Any:
        memo = blank_memo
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

    def step(data: Lookups, memo: Any, state: Any, move: int, child: Any) -> Any:
        for view in range(views):
            tile = view * cells + tile_at(state, child[1])
            change = at(data.weight, tile * cells + state[1]) - at(data.weight, tile * cells + child[1])
            way = ((tile * cells + state[1]) * 4 + move) * facts
            row = 2 * tile * cells + at(data.ways, way)
            for between in range(1, facts):
                bit = at(data.ways, way + between)
                change += at(data.passing, row + (item(state[0], 0 if is_one_word else bit >> 6) >> (bit & 63) & mask))
            for word in range(words):
                share = change if words == 1 else choose(word == at(data.group, tile), change, 0)
                memo = with_item(memo, view * words + word, item(memo, view * words + word) + share)
        return with_blank(memo, child)

    def address(data: Lookups, memo: Any, view: int, group: int) -> int:
        word, shift, bits = at(places, 3 * group), at(places, 3 * group + 1), at(places, 3 * group + 2)
        return at(data.bases, view * groups + group) + (item(memo, view * words + word) >> shift & (1 << bits) - 1)

    def value(data: Lookups, memo: Any) -> int:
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

    def prefetch(data: Lookups, memo: Any) -> None:
        for view in range(views):
            for group in range(groups):
                prefetch_address(address(data, memo, view, group))

    return Estimator(start, step, value, prefetch)


@remembered
def _ways(domain: Tiles) -> NDArray[Any]:
    """By symmetry, blank and move: where the row of the tile's direction starts in `passing`, and the first bit in the
    key of each cell that it passes in the order of the mirrored cells. The blank's fills up that list."""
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
