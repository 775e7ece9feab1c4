"""A trace lists a search's first expansions, and does not change the search."""

import pytest

import hsearch
import reference
from hsearch.plugins import registry

START, GOAL = (4, 1, 3, 7, 2, 6, 5, 8, 0), (1, 2, 3, 4, 5, 6, 7, 8, 0)
SEARCHES = [
    "shorten(astar(weight=3))" if name == "shorten" else name
    for name, search in registry.everything("search").items()
    if search.domain.__name__ in ("Domain", "Tiles") and search.informed
]


@pytest.mark.parametrize("search", [*SEARCHES, "idastar(batch=4)"])
def test_every_search_records_its_expansions(search):
    plain, whole, cut = (
        hsearch.solve(START, search=search, heuristic="md", interpret=True, trace=count) for count in (None, 999, 3)
    )
    assert plain.trace is None and "trace" not in plain.to_dict()
    assert (whole.moves, whole.generated) == (plain.moves, plain.generated)
    assert len(whole.trace) == plain.expanded and cut.trace == whole.trace[:3]
    assert whole.trace[0] == {"state": START, "g": 0, "h": 6}
    for step in whole.trace:
        assert step.h in (reference.manhattan(step.state, target, 3) for target in (GOAL, START))


@pytest.mark.slow
def test_compiled_and_in_json(cli):
    row = cli("solve", "4 1 3/7 2 6/0 5 8", "-s", "astar", "-H", "md/2", "--trace", 2, "--json").row
    assert row["trace"] == [
        {"state": [4, 1, 3, 7, 2, 6, 0, 5, 8], "g": 0, "h": 3},
        {"state": [4, 1, 3, 0, 2, 6, 7, 5, 8], "g": 1, "h": 2.5},
    ]
    assert "2.5  4 1 3/0 2 6/7 5 8" in cli("solve", "4 1 3/7 2 6/0 5 8", "-H", "md/2", "--trace", 2).out
    assert "up to 1,000,000" in cli("solve", "1 2/0 3", "--trace", 10**9).err


def test_a_search_in_plain_python():
    class Twice(hsearch.Search):
        def run(self, run):
            run.successors(run.successors(run.problem.start)[0][1])

    trace = hsearch.solve(START, search=Twice(), heuristic="md", interpret=True, trace=5).trace
    assert [(step.g, step.h) for step in trace] == [(0, 6), (1, 7)]
