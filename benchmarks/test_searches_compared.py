"""The expansion rate of each best-first search against A*'s, and the states that `bts` generates against IDA*'s."""

import time

import pytest

import hsearch

BOARDS = hsearch.suite("korf100")[:4]
STATES = 1_500_000  # generated on each board, so that all the tables are about equally large
# `greedy` has a weak heuristic, or it would end before it could be timed.
BEST_FIRST = {
    "bfs": "zero",
    "dijkstra": "zero",
    "greedy": "misplaced",
    "astar(weight=1.1)": "md",
    'astar(weight=1.1, priority="xdp")': "md",
    'astar(weight=2, priority="xdp")': "md",
    "focal(weight=1.1)": "md",
    "focal": "md",
    "arastar": "md",
    **dict.fromkeys(["bastar", "baestar", "bhpa", "bsstar", "mm", "nbs"], "md"),
}


def rate(search, heuristic):
    """States expanded in a second of the processor's time."""
    hsearch.solve(BOARDS[0], search=search, heuristic=heuristic, node_limit=20_000)
    began = time.process_time()
    results = [hsearch.solve(board, search=search, heuristic=heuristic, node_limit=STATES) for board in BOARDS]
    return sum(result.expanded for result in results) / (time.process_time() - began)


@pytest.mark.parametrize("search", BEST_FIRST)
def test_a_third_of_the_speed_of_astar(search, benchmark, note):
    astar = rate("astar", "md")
    ours = benchmark.pedantic(rate, (search, BEST_FIRST[search]))
    note("millions of states a second", ours / 1e6)
    note("part of astar's", ours / astar)
    assert ours >= astar / 3


@pytest.mark.parametrize("heuristic", ["md", "md + lc"])
def test_bts_with_inverse_costs(heuristic, benchmark, note):
    boards = list(hsearch.generate(100, size=3, seed=1, domain='tiles(cost="inverse")'))

    def solve_all(search):
        return [hsearch.solve(board, search=search, heuristic=heuristic) for board in boards]

    bts, idastar = benchmark.pedantic(solve_all, ("bts",)), solve_all("idastar")
    part = sum(result.generated for result in bts) / sum(result.generated for result in idastar)
    note("part of idastar's states", part)
    assert [result.cost for result in bts] == [result.cost for result in idastar] and part <= 0.1
