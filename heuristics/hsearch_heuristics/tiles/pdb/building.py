"""Builds one group's table by breadth-first search from the goal, counting only the moves of the group's tiles.

Moving any other tile is free, so the blank can go anywhere in its *region*, the connected free cells around it. A state
of this search therefore has three parts: a *placement*, which is the set of cells that the group's tiles fill; the
blank's region; and an *order*, the permutation that says which tile is in which of those cells. A tile's *rank* is the
position of its cell within the placement.

A placement and a region make a *node* of a small graph, which is built first. Which moves are possible depends only on
the node, and a move changes every order in the same way: one tile goes from one rank to another. So each node has a
bitset with a bit for every order, and one move handles all the orders at once, within the processor's cache. To make a
layer, each node gathers the bits of its neighbours in the last layer and drops those that it has seen. A thread writes
only to its own placements, so no locks are needed.

An entry of the table is for a placement and an order. It is written when the first of its regions is reached, so it
holds the least distance over the blank's regions. A zoned entry also says where those regions lie; see `zones`.
"""

import logging
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, combinations, count, permutations

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import compile_kernel
from hsearch.jit.intrinsics import at, lowest_bit, set_at
from hsearch.support.notices import bar
from hsearch.support.system import cores
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.moves import neighbours
from hsearch_heuristics.tiles.pdb import zones
from hsearch_heuristics.tiles.pdb.partitions import Group

log = logging.getLogger("hsearch")

_TAKEN = -1  # in place of a region's label, for a cell that holds one of the group's tiles
_CHUNK_BITS = 1 << 22  # about how many entries a thread's job covers; Ctrl-C is handled between jobs

_Integers = NDArray[np.integer]
_Bitsets = NDArray[np.int64]  # by node and word: a bit for each order
_Flags = NDArray[np.bool_]  # by node
# first_node: by placement, its first node; its regions' nodes follow in order
# targets:    by node, its neighbours, and then -1
# shifts:     by node and neighbour, the row of `shifted` for the move from that neighbour
# shifted:    see `_orders`
_Graph = tuple[_Integers, _Integers, _Integers, _Integers]
# seen:                 the states of all layers so far
# frontier, active:     the states of the last layer, and the nodes that have any
# following, activated: the same for the layer that is being made
_Sets = tuple[_Bitsets, _Bitsets, _Flags, _Bitsets, _Flags]
# The placements, the orders with four bits to a tile, and `build`'s offsets, terms, table, touched and zoned.
_Indexing = tuple[_Integers, _Integers, _Integers, _Integers, NDArray[np.uint8], NDArray[np.uint8], bool]


def weights(cells: int, tiles: int) -> NDArray[np.int64]:
    """The weight of each tile's digit in an entry's index.

    The digit is the position of the tile's cell among the cells that the earlier tiles leave free.
    """
    return np.array([math.perm(cells - slot - 1, tiles - slot - 1) for slot in range(tiles)])


def memory_needed(size: Size, tiles: int) -> int:
    """An estimate of the bytes that `build` needs for a group of so many tiles."""
    placements, orders = math.comb(size.cells, tiles), math.factorial(tiles)
    nodes = 3 * placements  # there are seldom more regions than this, on average
    graph = placements * (size.cells + tiles + 8) + nodes * 20 * tiles
    return placements * orders + nodes * 3 * (orders // 8 + 8) + graph + orders * tiles * (4 * tiles + 32)


def build(size: Size, group: Group, blank: int, zoned: bool = False) -> NDArray[np.uint8]:
    """Returns the table for the goal that has the tiles in the ascending cells `group`, and the blank in `blank`."""
    tiles, around = len(group), np.array(neighbours(size), np.int16)
    placements = np.fromiter(chain.from_iterable(combinations(range(size.cells), tiles)), np.uint8).reshape(-1, tiles)
    regions, first_node = np.empty((len(placements), size.cells), np.int8), np.zeros(len(placements) + 1, np.int64)
    compile_kernel(label_regions)(placements, around, regions, first_node, np.empty(size.cells, np.int64))
    # By cell and rank. A placement's terms add up to the number of placements that come after it.
    later = np.array(
        [[math.comb(size.cells - 1 - cell, tiles - slot) for slot in range(tiles)] for cell in range(size.cells)]
    )
    targets, shifts = (
        np.full((first_node[-1], 4 * tiles + 1), -1, np.int32),
        np.zeros((first_node[-1], 4 * tiles), np.uint8),
    )
    compile_kernel(link_nodes)(placements, around, regions, first_node, later, targets, shifts)
    orders, shifted, rank_weights, offsets = _orders(size.cells, tiles)

    table = np.zeros(math.perm(size.cells, tiles), np.uint8)
    seen, frontier, following = (np.zeros((first_node[-1], -(-len(offsets) // 64)), np.int64) for _ in range(3))
    active, activated = np.zeros(len(seen), np.bool_), np.zeros(len(seen), np.bool_)
    home = len(placements) - 1 - later[group, range(tiles)].sum()
    goal = first_node[home] + regions[home, blank]
    seen[goal, 0], frontier[goal, 0], active[goal] = 1, 1, True

    touched = np.zeros(len(seen), np.uint8)  # by node, the zones that its region reaches into
    for cell, bit in enumerate(zones.bits(size).tolist()):
        touched[(first_node[:-1] + regions[:, cell])[regions[:, cell] != _TAKEN]] |= bit
    table[placements[home] @ rank_weights[0] - offsets[0]] = zoned * (zones.ALL ^ touched[goal])
    # By cell and tile, which counts from 1: a part of the index, and in the 16 bits below it a distance.
    terms = np.zeros((size.cells, 16), np.int64)
    terms[:, 1 : tiles + 1] = np.outer(range(size.cells), weights(size.cells, tiles) << 16)
    terms[:, 1 : tiles + 1] += zones.distances(size)[:, group]

    kernel, chunk = compile_kernel(expand_layer), max(1, _CHUNK_BITS // max(len(offsets), 256))
    graph, filled = (first_node, targets, shifts, shifted), 1
    indexing = placements, (orders + 1) @ 16 ** np.arange(tiles), offsets, terms, table, touched, zoned
    pool = ThreadPoolExecutor(cores())
    try:
        for depth in count(1):
            sets = seen, frontier, active, following, activated
            kernel(graph, sets, indexing, 0, 0, 0)  # an empty job compiles it in this thread, where Ctrl-C works
            ranges = [(first, min(first + chunk, len(placements))) for first in range(0, len(placements), chunk)]
            jobs = [pool.submit(kernel, graph, sets, indexing, min(depth, 255), *span) for span in ranges]
            filled += sum(job.result() for job in jobs)
            log.debug("Building a table for %d tiles: depth %d %s", tiles, depth, bar(filled / len(table)))
            if not activated.any():
                break
            frontier, following, active, activated = following, frontier, activated, active
    finally:
        pool.shutdown(cancel_futures=True)
    return table


def _orders(cells: int, tiles: int) -> tuple[_Integers, _Integers, _Integers, _Integers]:
    """Returns four arrays about the orders of so many tiles.

    - `orders`, by order and rank: the tile.
    - `shifted`, by `source * tiles + destination` and order: the order after a tile goes from one rank to the other.
    - `rank_weights`, by order and rank: the weight of that tile's digit.
    - `offsets`, by order: what to subtract from the weighted sum of the cells to get the entry's index.
    """
    orders = np.fromiter(chain.from_iterable(permutations(range(tiles))), np.int8).reshape(-1, tiles)
    powers = tiles ** np.arange(tiles)[::-1]
    codes = orders @ powers
    shifted = np.empty((tiles * tiles, len(orders)), np.uint32)
    for source, destination in np.ndindex(tiles, tiles):
        ranks = list(range(tiles))
        ranks.insert(destination, ranks.pop(source))
        shifted[source * tiles + destination] = np.searchsorted(codes, orders[:, ranks] @ powers)
    rank_weights = weights(cells, tiles)[orders]
    earlier_below = np.stack([(orders[:, :rank] < orders[:, [rank]]).sum(axis=1) for rank in range(tiles)], axis=1)
    return orders, shifted, rank_weights, (rank_weights * earlier_below).sum(axis=1)


def label_regions(
    placements: _Integers, around: _Integers, regions: _Integers, first_node: _Integers, stack: _Integers
) -> None:
    """Labels each placement's free cells with their regions by flood fill, and numbers the nodes in `first_node`."""
    unlabelled = 127
    for placement in range(len(placements)):
        for cell in range(len(around)):
            regions[placement, cell] = unlabelled
        for rank in range(placements.shape[1]):
            regions[placement, placements[placement, rank]] = _TAKEN
        label = 0
        for seed in range(len(around)):
            if regions[placement, seed] == unlabelled:
                regions[placement, seed], stack[0], height = label, seed, 1
                while height:
                    height -= 1
                    cell = stack[height]
                    for move in range(4):
                        beside = around[cell, move]
                        if beside >= 0 and regions[placement, beside] == unlabelled:
                            regions[placement, beside], stack[height] = label, beside
                            height += 1
                label += 1
        first_node[placement + 1] = first_node[placement] + label


def link_nodes(
    placements: _Integers,
    around: _Integers,
    regions: _Integers,
    first_node: _Integers,
    later: _Integers,
    targets: _Integers,
    shifts: _Integers,
) -> None:
    """Fills in `targets` with each node's neighbours, and `shifts` with how a move from each changes the order."""
    tiles = placements.shape[1]
    for placement in range(len(placements)):
        for way in range(4 * tiles):
            rank = way // 4
            source = placements[placement, rank]
            destination = around[source, way % 4]
            if destination < 0 or regions[placement, destination] == _TAKEN:
                continue
            new_rank, other = 0, len(placements) - 1
            for kept in range(tiles):
                if kept != rank:
                    cell = placements[placement, kept]
                    new_rank += cell < destination
                    other -= later[cell, kept - (kept > rank) + (cell > destination)]
            other -= later[destination, new_rank]
            node, edge = first_node[placement] + regions[placement, destination], 0
            while targets[node, edge] >= 0:
                edge += 1
            targets[node, edge], shifts[node, edge] = (
                first_node[other] + regions[other, source],
                new_rank * tiles + rank,
            )


def expand_layer(graph: _Graph, sets: _Sets, indexing: _Indexing, depth: int, first: int, last: int) -> int:
    """Makes the layer at `depth` for a range of placements, and returns how many entries it wrote."""
    first_node, seen, following, activated = graph[0], sets[0], sets[3], sets[4]
    touched, words, filled = indexing[5], seen.shape[1], 0
    for placement in range(first, last):
        nodes, is_reached = range(first_node[placement], first_node[placement + 1]), False
        for node in nodes:
            activated[node] = _gather(graph, sets, node) and _drop_seen(sets, node)
            is_reached |= activated[node]
        for word in range(words if is_reached else 0):
            old = new = 0
            for node in nodes:
                fresh = at(following, node * words + word) * activated[node]
                old, new = old | at(seen, node * words + word), new | fresh
                set_at(seen, node * words + word, at(seen, node * words + word) | fresh)
            unknown = new & ~old  # the orders that no region had reached before
            while unknown:
                bit, near = lowest_bit(unknown), 0
                for node in nodes:
                    near |= at(touched, node) * (at(seen, node * words + word) >> bit & 1)
                _enter(indexing, placement, 64 * word + bit, depth, near)
                unknown &= unknown - 1
                filled += 1
    return filled


def _drop_seen(sets: _Sets, node: int) -> bool:
    """Removes from a node's new layer the orders that it has already seen, and says whether any is left."""
    seen, following, left = sets[0], sets[3], 0
    for index in range(node * seen.shape[1], (node + 1) * seen.shape[1]):
        set_at(following, index, at(following, index) & ~at(seen, index))
        left |= at(following, index)
    return left != 0


def _gather(graph: _Graph, sets: _Sets, node: int) -> bool:
    """Collects the orders that reach a node from the frontier, and says whether any neighbour had some."""
    (_, targets, shifts, shifted), (_, frontier, active, following, _) = graph, sets
    words, tiles, edge, reached = frontier.shape[1], shifts.shape[1] // 4, 0, False
    while targets[node, edge] >= 0:
        source, shift = targets[node, edge], int(shifts[node, edge])
        edge += 1
        if not active[source]:
            continue
        for word in range(0 if reached else words):
            set_at(following, node * words + word, 0)
        reached, same_order = True, shift % (tiles + 1) == 0
        for word in range(words):
            bits = at(frontier, source * words + word)
            if same_order:
                set_at(following, node * words + word, at(following, node * words + word) | bits)
                continue
            while bits:
                order = at(shifted, shift * shifted.shape[1] + 64 * word + lowest_bit(bits))
                index = node * words + (order >> 6)
                set_at(following, index, at(following, index) | 1 << (order & 63))
                bits &= bits - 1
    return reached


def _enter(indexing: _Indexing, placement: int, order: int, depth: int, near: int) -> None:
    """Writes the entry of a placement and an order. `near` has the zones from which `depth` moves are enough."""
    placements, orders, offsets, terms, table, _, zoned = indexing
    total, index, tiles = 0, placement * placements.shape[1], at(orders, order)
    while tiles:  # four bits each; the compiler would turn a loop over an array into slow vector code
        total, index, tiles = total + at(terms, at(placements, index) << 4 | tiles & 15), index + 1, tiles >> 4
    pairs = min(depth - (total & 0xFFFF) >> 1, zones.MOST_PAIRS)
    set_at(table, (total >> 16) - at(offsets, order), pairs << zones.COUNT | zones.ALL ^ near if zoned else depth)
