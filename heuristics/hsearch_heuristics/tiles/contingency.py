"""Numbers the contingency tables with given margins: the matrices of counts whose rows and columns have given sums.

The last row and the last column follow from the sums. The other counts are read in order, and lead through a decision
diagram, in which a node stands for all that is left to place. Each edge holds the number of tables that have a lower
count at that point, so the sum along a path is the table's rank, with no gaps.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import at, set_at

ROW = 8  # kernels hold a table in a flat array, with so many places for each row
SIZE = ROW * ROW

_END = 2**31 - 1  # the offset after a node's last edge

Counts = NDArray[np.int64]
Edges = NDArray[np.int32]  # a node is the position of its edge for the count 0. An edge is the next node, and an offset


def diagram(row_sums: Sequence[int], column_sums: Sequence[int], edges: list[int]) -> tuple[int, int]:
    """Appends the diagram's edges, and returns its root and the number of tables. It is smallest if the sums ascend."""
    rows, columns = len(row_sums) - 1, len(column_sums) - 1

    @cache
    def node(least: int, children: tuple[tuple[int, int], ...]) -> tuple[int, int]:
        first, tables = len(edges), 0
        edges.extend([0, 0] * least)
        for child, count in children:
            edges.extend([child, tables])
            tables += count
        edges.extend([0, _END])
        return first, tables

    @cache
    def last_node(least: int, most: int) -> tuple[int, int]:
        return node(least, ((0, 1),) * (most - least + 1))

    @cache
    def place(row: int, column: int, wanted: int, left: tuple[int, ...]) -> tuple[int, int]:
        """The node at which this row still wants so many, and each column has so many `left`."""
        if column == columns:
            return place(row + 1, 0, row_sums[row + 1], (*left[:-1], left[-1] - wanted))
        least, most = max(0, wanted - sum(left[column + 1 :])), min(wanted, left[column])
        if (row, column) == (rows - 1, columns - 1):
            return last_node(least, most)

        def after(count: int) -> tuple[int, int]:
            rest = left[column] - count if row < rows - 1 else 0  # the last row takes any rest, so it does not matter
            return place(row, column + 1, wanted - count, (*left[:column], rest, *left[column + 1 :]))

        return node(least, tuple(map(after, range(least, most + 1))))

    return place(0, 0, row_sums[0], tuple(column_sums))


def rank(edges: Edges, root: int, counts: Counts, rows: int, columns: int) -> int:
    """The number of a table."""
    node, number = root, 0
    for row in range(rows - 1):
        for column in range(columns - 1):
            edge = node + 2 * at(counts, ROW * row + column)
            node, number = at(edges, edge), number + at(edges, edge + 1)
    return number


def unrank(edges: Edges, root: int, number: int, row_sums: Counts, column_sums: Counts, counts: Counts) -> None:
    """Writes the table with this number to `counts`."""
    node, last_row, last_column = root, ROW * (len(row_sums) - 1), len(column_sums) - 1
    for column in range(last_column + 1):
        set_at(counts, last_row + column, at(column_sums, column))
    for row in range(len(row_sums) - 1):
        wanted = at(row_sums, row)
        for column in range(last_column + 1):
            count = wanted
            if column < last_column:
                count = 0
                while at(edges, node + 2 * count + 3) <= number:
                    count += 1
                node, number = at(edges, node + 2 * count), number - at(edges, node + 2 * count + 1)
            wanted -= count
            set_at(counts, ROW * row + column, count)
            set_at(counts, last_row + column, at(counts, last_row + column) - count)
