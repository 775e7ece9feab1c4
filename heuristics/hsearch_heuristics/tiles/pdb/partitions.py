"""Splits a goal's cells into the groups of a pattern database."""

import math
import re
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from hsearch import InputError
from hsearch.model.types import State
from hsearch.support.errors import quote
from hsearch_domains.tiles.boards import Size, homes
from hsearch_domains.tiles.symmetries import symmetries

Group = tuple[int, ...]  # the home cells of its tiles

MAX_GROUP = 10  # tiles
_DEFAULT_ENTRIES = 20_000_000  # bounds the tables of a default partition, on boards that `_DEFAULTS` lacks

# By sizes, rows and columns: a drawing of the goal, row by row, with a letter for each group and the blank first.
_PRESETS = {
    ("4-4", 3, 3): ".aa baa bbb",
    ("5-6", 3, 4): ".abb aabb aabb",
    ("5-5-5", 4, 4): ".aaa bbaa bbcc bccc",
    ("6-6-3", 4, 4): ".abb aabb aabb accc",
    ("7-8", 4, 4): ".aaa aaaa bbbb bbbb",
    ("5-5-5-5-4", 5, 5): ".eeaa eeaaa bbcdd bbcdd bcccd",
    ("6-6-6-6", 5, 5): ".aabb aaabb ccabb ccddd ccddd",
}
_DEFAULTS = {(3, 4): "5-6", (4, 4): "6-6-3", (5, 5): "5-5-5-5-4"}


def default(size: Size) -> str:
    """The partition to use on this board when none is given. Its tables take seconds to build."""
    if (shape := (min(size), max(size))) in _DEFAULTS:
        return _DEFAULTS[shape]
    tiles = size.cells - 1
    most = max(k for k in range(1, 9) if math.perm(size.cells, k) * math.ceil(tiles / k / 4) <= _DEFAULT_ENTRIES)
    count = math.ceil(tiles / most)
    return "-".join(str((tiles + index) // count) for index in range(count))


@lru_cache(maxsize=64)
def group_sizes(partition: str, size: Size) -> list[int]:
    """The number of tiles in each group. Raises InputError unless the partition suits the board."""
    if _is_sizes(partition):
        sizes = [int(count) for count in partition.split("-")]
        if sum(sizes) != size.cells - 1:
            raise InputError(f"pdb({quote(partition)}) covers {sum(sizes)} tiles, but {size} has {size.cells - 1}")
    elif re.fullmatch(r"[0-9,/| ]+", partition):
        sizes, tiles = [len(group) for group in _tiles(partition)], [t for group in _tiles(partition) for t in group]
        if len(set(tiles)) < len(tiles) or not set(tiles) <= set(range(1, size.cells)):
            raise InputError(f"pdb({quote(partition)}) must name tiles from 1 to {size.cells - 1}, none twice")
    else:
        raise InputError(f'a partition is sizes, as in "7-8", or tiles, as in "1 2 3/4 5 6", not {quote(partition)}')
    if not 1 <= min(sizes) <= max(sizes) <= MAX_GROUP:
        raise InputError(f"each group of pdb({quote(partition)}) must have from 1 to {MAX_GROUP} tiles")
    return sizes


@lru_cache(maxsize=64)
def views(partition: str, size: Size, target: State) -> list[list[Group]]:
    """The groups of cells in each view.

    A square board has a second view, mirrored in a line through the blank's home. If no such line is a symmetry of the
    board, the second view repeats the first.
    """
    maps, blank = symmetries(size), target.index(0)
    if _is_sizes(partition):
        to_corner = maps[maps[:, blank].argmin()]
        numbers = _group_numbers(partition, size).copy()
        numbers[0], numbers[to_corner[blank]] = numbers[to_corner[blank]], -1
        groups = [np.flatnonzero(numbers[to_corner] == letter) for letter in range(numbers.max() + 1)]
    else:
        groups = [np.array(homes(target))[tiles] for tiles in _tiles(partition)]
    mirrors = [cell_map for cell_map in maps if cell_map[blank] == blank] * 2
    return [[tuple(mirror[group].tolist()) for group in groups] for mirror in mirrors[: view_count(size)]]


def view_count(size: Size) -> int:
    return 2 if size.rows == size.columns else 1


def _is_sizes(partition: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,4}(-[0-9]{1,4})*", partition))


def _tiles(partition: str) -> list[list[int]]:
    return [[int(tile[:9]) for tile in re.findall("[0-9]+", group)] for group in re.split("[/|]", partition)]


@lru_cache(maxsize=64)
def _group_numbers(partition: str, size: Size) -> "np.ndarray[tuple[int], np.dtype[np.int64]]":
    """By cell, the number of its group, for a goal whose blank is in the first cell. The blank's is -1."""
    sizes = group_sizes(partition, size)
    rows, columns = sorted(size)
    for (name, *shape), drawing in _PRESETS.items():
        if shape == [rows, columns] and sorted(map(int, name.split("-"))) == sorted(sizes):
            grid = np.array([[max(ord(letter) - ord("a"), -1) for letter in row] for row in drawing.split()])
            break
    else:
        # Compact groups see the most conflicts, so they are cut from a path that sweeps two rows at a time.
        path = sorted(np.ndindex(rows, columns), key=lambda at: (at[0] // 2, at[1] * (-1) ** (at[0] // 2), at[0]))
        grid = np.full((rows, columns), -1)
        for letter, (first, last) in enumerate(pairwise(accumulate(sizes, initial=1))):
            grid[tuple(np.transpose(path[first:last]))] = letter
    return (grid if size.rows <= size.columns else grid.T).ravel()
