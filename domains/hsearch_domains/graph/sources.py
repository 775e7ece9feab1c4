"""Converts the option `source` to a `Network`. It recognises networkx and scipy objects without importing either."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from hsearch import InputError, Source
from hsearch.jit.memo import remembering
from hsearch.plugins.plugin import spell
from hsearch.support.errors import quote, unknown
from hsearch_domains.graph import dimacs, lists
from hsearch_domains.graph.names import Names
from hsearch_domains.graph.network import Edges, Network, check_size


def network_of(source: Any, weight: str | None, directed: bool | None) -> Network:
    """Returns the network for a file, a networkx graph or a scipy sparse matrix."""
    if isinstance(source, Network):
        if source.options != (weight, directed):
            raise InputError("weight and directed are set as a graph is read; give them together with its source")
        return source
    if isinstance(source, str | os.PathLike):
        return _read(Path(source), weight, directed)
    if _is_networkx(source):
        edges = _from_networkx(source, weight)
    elif hasattr(source, "tocsr"):
        edges = _from_sparse(source)
    else:
        kind = type(source).__name__
        raise InputError(f"a graph's source is a networkx graph, a scipy sparse matrix or a file, not a {kind}")
    return _network(edges, f"<{len(edges.names):,} nodes>", weight, directed)


def positions_with(source: Any) -> Any:
    """Returns the positions that come with a source, if any: a .co file beside it, or attributes of networkx nodes."""
    if isinstance(source, str | os.PathLike):
        return dimacs.coordinates_beside(Path(source))
    if _is_networkx(source):
        nodes = source.nodes(data=True)
        if all("pos" in data and np.shape(data["pos"]) in ((2,), (3,)) for _, data in nodes):
            return {node: data["pos"] for node, data in nodes}
        if all("x" in data and "y" in data for _, data in nodes):
            return {node: (data["x"], data["y"]) for node, data in nodes}
    return None


@remembering(2, by_mode=False)
def _read(path: Path, weight: str | None, directed: bool | None) -> Network:
    """Reads a DIMACS or CSV file. An unchanged file is not read again."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise Source(path).error("a graph must be in a regular file that can be read")
    edges = dimacs.read_edges(path) if dimacs.recognises(path) else lists.read_edges(path, weight, directed)
    try:
        return _network(edges, spell(str(path)), weight, directed)
    except InputError as error:
        raise Source(path).error(error) from None


def _network(edges: Edges, title: str, weight: str | None, directed: bool | None) -> Network:
    """Builds the network under the user's options. With `weight=None`, every edge costs 1."""
    if weight is None:
        edges = edges._replace(weights=np.ones(len(edges.weights)))
    return Network(edges if directed is None else edges._replace(directed=directed), title, (weight, directed))


def _is_networkx(source: object) -> bool:
    return hasattr(source, "is_multigraph") and hasattr(source, "adjacency")


def _from_networkx(graph: Any, weight: str | None) -> Edges:
    numbers = {name: node for node, name in enumerate(graph)}
    tails, heads, weights, attributes = [], [], [], set()
    for tail, head, data in (graph if graph.is_directed() else graph.to_directed(as_view=True)).edges(data=True):
        tails.append(numbers[tail])
        heads.append(numbers[head])
        attributes.update(data)
        try:
            weights.append(float(data.get(weight, 1)))
        except (TypeError, ValueError, OverflowError):
            edge = f"the edge from {quote(tail)} to {quote(head)}"
            raise InputError(f"the weight of {edge}, {quote(data[weight])}, is not a number") from None
    if weights and weight not in (None, lists.USUAL_WEIGHT, *attributes):
        raise unknown("attribute of edges", weight, map(str, attributes))
    return Edges(Names(list(numbers)), np.array(tails, int), np.array(heads, int), np.array(weights), directed=True)


def _from_sparse(matrix: Any) -> Edges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"a graph's matrix must be square and real, not {matrix.dtype} of shape {matrix.shape}")
    check_size(count := matrix.shape[0], matrix.nnz)
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if matrix.format == "bsr":
        rows.eliminate_zeros()  # in this format zeros only pad the blocks, and are no edges
    tails = np.repeat(np.arange(count, dtype=np.int32), np.diff(rows.indptr))
    return Edges(Names(range(count)), tails, rows.indices, np.asarray(rows.data, float), directed=True)
