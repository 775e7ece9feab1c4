"""Routes on a road-like graph against scipy's Dijkstra, and loading at two sizes, in processor time."""

import time
import tracemalloc

import numpy as np
import pytest
from scipy.sparse import csgraph

import hsearch
from hsearch_domains.graph import Graph
from networks import roads

NODES, QUERIES, ROUNDS = 500_000, 40, 3


def least_time(work, rounds=ROUNDS):
    times = []
    for _ in range(rounds):
        began = time.process_time()
        outcome = work()
        times.append(time.process_time() - began)
    return min(times), outcome


@pytest.fixture(scope="module")
def country():
    """The graph, random connected pairs with their distances, and scipy's mean time from one source."""
    matrix, points = roads(NODES)
    pieces = csgraph.connected_components(matrix)[1]
    pairs = np.random.default_rng(1).choice(np.flatnonzero(pieces == np.bincount(pieces).argmax()), (QUERIES, 2))
    timed = [least_time(lambda s=start, g=goal: csgraph.dijkstra(matrix, indices=s)[g], 2) for start, goal in pairs]
    seconds, distances = zip(*timed, strict=True)
    return Graph(matrix, positions=points), pairs.tolist(), distances, np.mean(seconds)


@pytest.mark.parametrize(("heuristic", "most"), [("euclid", 0.35), ("landmarks(16)", 0.08)])
def test_a_query(benchmark, note, country, heuristic, most):
    graph, pairs, distances, dijkstra = country

    def route(pair):
        return hsearch.solve(pair, domain=graph, heuristic=heuristic)

    note("set-up in seconds", least_time(lambda: route(pairs[0]), 1)[0])
    timed = benchmark.pedantic(lambda: [least_time(lambda p=pair: route(p)) for pair in pairs], rounds=1)
    seconds, results = zip(*timed, strict=True)
    note("scipy in ms", 1000 * dijkstra)
    note("a query in ms", 1000 * np.mean(seconds))
    note("expanded", np.mean([result.expanded for result in results]))
    note("share of scipy's time", np.mean(seconds) / dijkstra)
    assert [result.cost for result in results] == pytest.approx(distances, rel=1e-12)
    assert np.mean(seconds) <= most * dijkstra


def as_matrix(count, folder):
    matrix, points = roads(count)
    return lambda: Graph(matrix, positions=points)


def as_file(suffix, header, row):
    def write(count, folder):
        edges, path = roads(count)[0].tocoo(), folder / f"roads{suffix}"
        with path.open("w") as file:
            file.write(header.format(edges.shape[0], edges.nnz))
            file.writelines(map(row.format, (edges.row + 1).tolist(), (edges.col + 1).tolist(), edges.data.tolist()))
        return lambda: path.touch() or Graph(path)  # touched, so that it is read again

    return write


@pytest.mark.parametrize(
    ("prepare", "count"),
    [
        pytest.param(as_matrix, NODES, id="matrix"),
        pytest.param(as_file(".gr", "p sp {} {}\n", "a {} {} {:.3f}\n"), NODES // 10, id="dimacs"),
        pytest.param(as_file(".csv", "from,to,weight\n", "{},{},{:.3f}\n"), NODES // 50, id="csv"),
    ],
)
def test_loading_grows_linearly(benchmark, note, tmp_path, prepare, count):
    def measure(nodes):
        load = prepare(nodes, tmp_path)
        seconds = least_time(load, 2)[0]
        tracemalloc.start()
        load()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        note(f"seconds for {nodes:,} nodes", seconds)
        note(f"peak MB for {nodes:,} nodes", peak / 1e6)
        return np.array([seconds, peak])

    small, large = benchmark.pedantic(lambda: (measure(count), measure(10 * count)), rounds=1)
    assert all(large / small <= (16, 11))
