"""A user's renamed copy of a released search does what the built-in one does."""

from pathlib import Path

import pytest
from hsearch.interfaces import definitions

import hsearch

BOARD = "4 5 0/1 2 3"


@pytest.fixture(scope="module", autouse=True)
def copies():
    for file in (Path(__file__).parent / "data" / "searches").glob("*.py"):
        hsearch.load_plugin(file)
    yield
    for name in ("my_astar", "my_idastar"):
        del definitions.defined["search"][name]


def outcome(board, search, heuristic, interpret):
    result = hsearch.solve(board, search=search, heuristic=heuristic, interpret=interpret)
    assert result.status == "solved"
    return result.moves, result.optimal, result.expanded, result.generated, result.stored


@pytest.mark.parametrize("search", ["astar", "astar(weight=1.5)", "idastar", "idastar(batch=8)"])
def test_interpreted(search):
    assert outcome(BOARD, f"my_{search}", "md", True) == outcome(BOARD, search, "md", True)


@pytest.mark.slow
def test_compiled_with_tables_that_grow():
    board = "8 6 7/2 5 4/3 0 1"
    assert outcome(board, "my_astar", "md", False) == outcome(board, "astar", "md", False)
