"""Reads the .gr (arcs) and .co (coordinates) files of the ninth DIMACS challenge."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hsearch import InputError, Source
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.graph.names import Names
from hsearch_domains.graph.network import Edges, check_size

_BATCH = 1 << 14
_ARC = np.dtype([("kind", "U2"), ("tail", np.int64), ("head", np.int64), ("weight", float)])
_POINT = np.dtype([("kind", "U2"), ("node", np.int64), ("x", float), ("y", float)])


def recognises(path: Path) -> bool:
    """Returns whether a file is in DIMACS format, by its suffix or by a `p` line near its start."""
    if re.search(r"\.(gr|co)(\.gz)?$", path.name, re.IGNORECASE):
        return True
    return any(re.match(r"\s*p\s+(sp\s+\d+\s+\d|aux\s+sp\s)", line) for _, line in islice(Source(path).lines(), 100))


def coordinates_beside(path: Path) -> Path | None:
    """Returns the .co file that has the same folder and name as a .gr file, if there is one."""
    stem, found = re.subn(r"\.gr(\.gz)?$", "", path.name, flags=re.IGNORECASE)
    beside = (path.with_name(stem + suffix) for suffix in (".co", ".co.gz", ".CO", ".CO.GZ") if found)
    return next(filter(Path.is_file, beside), None)


def read_edges(path: Path) -> Edges:
    source = Source(path)
    lines = source.lines()
    nodes, count = _header(source, lines, "p sp NODES ARCS")
    arcs = _records(source, lines, "a FROM TO WEIGHT", _ARC, count)
    for ends in (arcs["tail"], arcs["head"]):
        if len(strays := ends[(ends < 1) | (ends > nodes)]):
            raise source.error(f"an arc names the node {strays[0]}, but the nodes are 1 to {nodes:,}")
    return Edges(Names(range(1, nodes + 1)), arcs["tail"] - 1, arcs["head"] - 1, arcs["weight"], directed=True)


def read_points(path: Path) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Returns the nodes that a .co file lists, and the x and y of each."""
    source = Source(path)
    lines = source.lines()
    points = _records(source, lines, "v NODE X Y", _POINT, *_header(source, lines, "p aux sp co NODES"))
    return points["node"], np.column_stack([points["x"], points["y"]])


def _words(line: str) -> list[str]:
    """Returns a line's words in lower case. A comment has no words."""
    words = narrow(line).lower().strip(',;" \t').replace(";", " ").split()
    return [] if not words or words[0][0] in "c#" else words


def _header(source: Source, lines: Iterator[tuple[int, str]], form: str) -> list[int]:
    """Reads the `p` line, and returns the numbers that stand where `form` has capitals."""
    number, words = next(((number, words) for number, line in lines if (words := _words(line))), (None, []))
    if not (match := re.fullmatch(re.sub("[A-Z]+", "([0-9]{1,99})", form), " ".join(words))):
        raise source.error(f"a DIMACS file of this kind starts with the line '{form}'", number)
    counts = list(map(int, match.groups()))
    try:
        check_size(counts[0], counts[-1])
    except InputError as error:
        raise source.error(error, number) from None
    return counts


def _records(
    source: Source, lines: Iterator[tuple[int, str]], form: str, layout: np.dtype[np.void], count: int
) -> NDArray[np.void]:
    """Reads the remaining lines, of which there must be exactly `count`, into a structured array."""
    parts, total = [np.zeros(0, layout)], 0
    while total <= count and (batch := list(islice(lines, _BATCH))):
        parts.append(_parsed(source, batch, form, layout))
        total += len(parts[-1])
    if total != count:
        found = "more" if total > count else f"{total:,}"
        raise source.error(f"the 'p' line promises {count:,} lines '{form}', but there are {found}")
    return np.concatenate(parts)


def _parsed(source: Source, batch: list[tuple[int, str]], form: str, layout: np.dtype[np.void]) -> NDArray[np.void]:
    """Returns the records in a batch of lines. numpy reads a clean batch at once, and others go line by line."""
    if batch[0][1].startswith(form[0]):
        with suppress(ValueError):
            records = np.loadtxt([line for _, line in batch], layout, comments=None, ndmin=1)
            if (records["kind"] == form[0]).all():
                return records
    records, filled = np.zeros(len(batch), layout), 0
    for number, line in batch:
        if words := _words(line):
            try:
                if words[0] != form[0]:
                    raise ValueError
                records[filled] = tuple(words)
            except (ValueError, OverflowError):
                raise source.error(f"{quote(line)} is not of the form '{form}'", number) from None
            filled += 1
    return records[:filled].copy()
