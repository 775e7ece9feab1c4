"""Names and loads the groups' tables. Groups that are mirror images or rotations of each other share one."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hsearch.jit import cache as disk
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.moves import neighbours
from hsearch_domains.tiles.symmetries import symmetries
from hsearch_heuristics.tiles.pdb import building
from hsearch_heuristics.tiles.pdb.partitions import Group

VERSION = 1

_loaded: dict["Table", NDArray[np.uint8]] = {}  # never dropped: kernels hold the tables' addresses


class Table(NamedTuple):
    """Identifies one table, by the arguments with which `building.build` makes it."""

    size: Size
    group: Group
    blank: int  # the lowest cell that the blank can reach from its home without moving the group
    zoned: bool = False

    @property
    def name(self) -> str:
        cells = "_".join(map(str, self.group))
        return f"pdb-{self.size}-cells-{cells}-blank-{self.blank}{'-zoned' * self.zoned}-v{VERSION}"

    @property
    def bytes(self) -> int:
        return math.perm(self.size.cells, len(self.group))

    def is_cached(self) -> bool:
        return self in _loaded or disk.holds("tables", self.name)


@lru_cache(maxsize=4096)
def table_for(size: Size, group: Group, blank: int, zoned: bool = False) -> tuple[Table, int]:
    """The table that serves these cells, and the number of the symmetry that maps the board to it."""
    region, around = [blank], neighbours(size)
    for cell in region:
        region += [beside for beside in around[cell] if beside >= 0 and beside not in group and beside not in region]
    return min(
        (Table(size, tuple(sorted(cell_map[list(group)].tolist())), int(cell_map[region].min()), zoned), symmetry)
        for symmetry, cell_map in enumerate(symmetries(size))
    )


def load(table: Table) -> NDArray[np.uint8]:
    """The table's entries, from this process's memory, from the cache on disk, or newly built."""
    if table not in _loaded:
        memory = building.memory_needed(table.size, len(table.group))
        (array,) = disk.table(table.name, lambda: [building.build(*table)], disk=table.bytes, memory=memory)
        _loaded.setdefault(table, array)
    return _loaded[table]
