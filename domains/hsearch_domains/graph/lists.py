"""Reads lists of edges, and lists of positions, from CSV files with or without a header."""

import re
from array import array
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hsearch import Source
from hsearch.support.errors import quote, unknown
from hsearch_domains.graph.names import Names
from hsearch_domains.graph.network import Edges
from hsearch_domains.graph.sheets import is_number, numbers, rows

USUAL_WEIGHT = "weight"
_TAIL = re.compile(r"(source|src|from|start|origin|tail)(node)?(id)?|(node|vertex|city|id)[1a]|u")
_HEAD = re.compile(r"(target|dst|dest|destination|to|end|head)(node)?(id)?|(node|vertex|city|id)[2b]|v")
_WEIGHT = re.compile(r"weight|cost|length|dist|distance")
_ONE_WAY = re.compile(r"(is)?(directed|oneway)")
_AXES = re.compile(r"x|lon|lng|long|longitude"), re.compile(r"y|lat|latitude")


def read_edges(path: Path, weight: str | None, directed: bool | None) -> Edges:
    """Reads an edge from each row: two nodes and perhaps a weight. A header may name the columns.

    The edges are returned as undirected. `directed` is the user's option; if it is unset, an edge that the file marks
    as one-way gets a warning.
    """
    source = Source(path)
    table = rows(source)
    first_line, first = next(table, (0, []))
    if not first:
        raise source.error("it holds no edges")
    if len(first) == 2 and _WEIGHT.fullmatch(_plain(first[1])):
        raise source.error("an edge needs two nodes, but this header has one column for them", first_line)
    if has_header := _is_header(first):
        tail, head, column = _columns(source, first, weight)
    elif weight not in (None, USUAL_WEIGHT):
        raise source.error(f"it has no header, so no column is called {quote(weight)}")
    elif len(first) > 3:
        raise source.error("with more than three columns, a header must name source, target and weight", first_line)
    else:
        tail, head, column = 0, 1, 2 if weight and len(first) == 3 else None
    nodes, ends, lines, cells = dict[str, int](), array("i"), array("i"), []
    one_way = _column(first, _ONE_WAY) if has_header and directed is None else None
    kind = _column(first, re.compile("type")) if has_header and directed is None else None  # as Gephi writes it
    for number, row in table if has_header else chain([(first_line, first)], table):
        if has_header and row == first:
            continue  # a repeated header, as where files were concatenated
        if has_header and not lines and None not in _ends_in(row) and _is_header(row):
            raise source.error("this is a second header; keep only one", number)
        if len(row) > len(first):
            raise source.error(f"this row has {len(row)} cells, but line {first_line} has {len(first)}", number)
        row += [""] * (len(first) - len(row))
        if not (row[tail] and row[head]):
            raise source.error("an edge needs two nodes, as in 'Arad,Sibiu,140'", number)
        if (one_way is not None and row[one_way].lower() in ("1", "true", "yes")) or (
            kind is not None and row[kind].lower() == "directed"
        ):
            source.warn("this edge is marked as one-way, but all are two-way unless directed=true is set", number)
            one_way = kind = None
        ends.append(nodes.setdefault(row[tail], len(nodes)))
        ends.append(nodes.setdefault(row[head], len(nodes)))
        lines.append(number)
        cells.append("1" if column is None else row[column])
    if has_header and None in _ends_in(first):
        if first[tail] in nodes or first[head] in nodes:
            raise source.error(f"the weight {quote(first[column or -1])} is not a number", first_line)
        source.warn(f"edges are read from the column {quote(first[tail])} to {quote(first[head])}", first_line)
    if len(first) == 2 and first[0].isdecimal() and first[1] == str(len(lines) - 1):
        source.warn("this line is read as an edge; remove it if it counts the nodes and the edges", first_line)
    pairs = np.array(ends).reshape(-1, 2)
    if not has_header and len(first) == len(lines) == 3 and first[0] == cells[2] == list(nodes)[pairs[1, 1]] == "0":
        source.warn("these rows are read as three edges, not as a matrix", first_line)
    return Edges(Names(list(nodes)), pairs[:, 0], pairs[:, 1], numbers(source, cells, lines, "weight"), directed=False)


def read_points(path: Path) -> tuple[list[str], NDArray[np.float64]]:
    """Returns the names of the nodes that a file lists, and the coordinates of each."""
    source = Source(path)
    table, columns = list(rows(source)), None
    width = len(table[0][1]) if table else 0
    if table and not is_number(table[0][1][-1]) and not is_number(table[0][1][min(1, width - 1)]):
        header = table.pop(0)[1]
        x, y = (_column(header, axis) for axis in _AXES)
        if x is not None and y is not None:
            others = (index for index, cell in enumerate(header) if cell and index not in (x, y))
            columns = [next(others, 0), x, y]
    for number, row in table:
        if len(row) > width or (len(row) <= max(columns) if columns else len(row) != width or width not in (3, 4)):
            raise source.error("a position is a node, x and y, as in 'Arad,91,492'", number)
    name, *axes = columns or range(max(width, 3))
    cells = [row[axis] for _, row in table for axis in axes]
    values = numbers(source, cells, [number for number, _ in table for _ in axes], "coordinate")
    return [row[name] for _, row in table], values.reshape(-1, len(axes))


def _is_header(row: list[str]) -> bool:
    if len(row) > 2:
        return not any(map(is_number, row[2:]))
    return None not in _ends_in(row) and min(map(len, row)) > 1


def _plain(cell: str) -> str:
    """Returns a column's name in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", cell.casefold())


def _column(header: list[str], pattern: re.Pattern[str]) -> int | None:
    """Returns the index of the first column whose name matches, if any does."""
    return next((index for index, cell in enumerate(header) if pattern.fullmatch(_plain(cell))), None)


def _ends_in(header: list[str]) -> tuple[int | None, int | None]:
    """Returns the columns that a header names as the edges' tails and heads."""
    return _column(header, _TAIL), _column(header, _HEAD)


def _columns(source: Source, header: list[str], weight: str | None) -> tuple[int, int, int | None]:
    """Returns the columns of the tail, the head and the weight. An unnamed column is taken for row numbers."""
    named = [index for index, cell in enumerate(header) if cell]
    tail, head = _ends_in(header)
    if tail is None or head is None:
        tail, head = named[:2] if len(named) > 1 else (0, 1)
    others = [index for index in named if index not in (tail, head)]
    if weight is None or (weight == USUAL_WEIGHT and not others):
        return tail, head, None
    chosen = [index for index in others if _plain(header[index]) == _plain(weight)]
    if not chosen and weight == USUAL_WEIGHT:
        chosen = [index for index in others if _WEIGHT.fullmatch(_plain(header[index]))] or others
    if len(chosen) > 1:
        choices = ", ".join(quote(header[index]) for index in chosen[:10])
        raise source.error(f"set the option weight to the column that holds it: one of {choices}")
    if not chosen:
        raise source.error(unknown("column", weight, [header[index] for index in others]))
    return tail, head, chosen[0]
