"""The coordinates of a graph's nodes, which the heuristic `euclid` needs."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xxhash
from numpy.typing import ArrayLike, NDArray

from hsearch import InputError, Source
from hsearch.jit.memo import remembering
from hsearch.plugins.plugin import spell
from hsearch.support.errors import quote
from hsearch_domains.graph import dimacs, lists
from hsearch_domains.graph.names import Names


class Layout:
    """The immutable coordinates of a graph's nodes. `points` has a row of two or three for each node."""

    def __init__(self, names: Names, points: ArrayLike, title: str | None = None) -> None:
        try:
            self.points: NDArray[np.float64] = np.array(points, float, order="C")
        except (TypeError, ValueError, OverflowError):
            raise InputError("positions must be two numbers for each node, or three for each") from None
        if self.points.shape not in ((len(names), 2), (len(names), 3)):
            wanted = f"2 or 3 numbers for each of the {len(names):,} nodes"
            raise InputError(f"positions must be {wanted}, not of shape {self.points.shape}")
        if len(faulty := np.flatnonzero(~np.isfinite(self.points).all(axis=1))):
            raise InputError(f"the position of the node {quote(names.label(faulty[0]))} is not finite")
        self.names, self.title = names, title or f"<{len(names):,} points>"

    def __repr__(self) -> str:
        return self.title

    @property
    def digest(self) -> str:
        """A hash of the coordinates, for `Graph.identity`."""
        return xxhash.xxh3_128_hexdigest(self.points.tobytes())


def layout_of(positions: Any, names: Names) -> Layout:
    """Converts the option `positions`: a file, a mapping from names to points, or an array in the nodes' order."""
    if isinstance(positions, Layout):
        if positions.names is not names:
            raise InputError("these positions are of another graph; give them anew with the source")
        return positions
    if isinstance(positions, str | os.PathLike):
        return _read(Path(positions), names)
    if isinstance(positions, Mapping):
        nodes = [names.find(name) for name in positions]
        values = list(positions.values())
        return Layout(names, [values[row] for row in _rows(names, nodes)])
    return Layout(names, positions)


@remembering(2, by_mode=False)
def _read(path: Path, names: Names) -> Layout:
    listed, points = dimacs.read_points(path) if dimacs.recognises(path) else lists.read_points(path)
    try:
        if not (isinstance(names.values, range) and np.array_equal(listed, np.arange(len(names)) + names.values[0])):
            points = points[_rows(names, [names.find(name) for name in listed])]
        return Layout(names, points, spell(str(path)))
    except InputError as error:
        raise Source(path).error(error) from None


def _rows(names: Names, nodes: list[int | None]) -> NDArray[np.int64]:
    """Returns each node's index in `nodes`, where it must occur exactly once. Entries that are None are ignored."""
    listed = np.array([len(names) if node is None else node for node in nodes], int)
    counts = np.bincount(listed, minlength=len(names))[: len(names)]
    if len(faulty := np.flatnonzero(counts != 1)):
        fault = "more than one" if counts[faulty[0]] else "no"
        raise InputError(f"the node {quote(names.label(faulty[0]))} has {fault} position")
    return listed.argsort()[: len(names)]
