"""The domain grid with Moving AI maps and scenarios, against networkx."""

import random

import networkx as nx
import pytest

import hsearch
from maps import ROOMS, as_graph, write
from support import HSEARCH, spawn


@pytest.mark.slow
@pytest.mark.parametrize("neighbours", [4, 8])
@pytest.mark.parametrize("search", ["astar", "baestar", "anytime"])
def test_lengths_agree_with_networkx(tmp_path, search, neighbours):
    rng = random.Random(neighbours)
    rows = ["".join(rng.choices(".@T", (14, 3, 2), k=30)) for _ in range(20)]
    rows[15] = "@" * 30
    graph = as_graph(rows, neighbours)
    queries = [sum(rng.sample(sorted(graph), 2), ()) for _ in range(150)]
    statuses = set()
    for problem in hsearch.read(write(tmp_path, rows, queries), domain="grid", neighbours=neighbours):
        result = hsearch.solve(problem, search=search)
        statuses.add(result.status)
        if nx.has_path(graph, problem.start, problem.goal):
            assert result.optimal and result.cost == pytest.approx(
                nx.dijkstra_path_length(graph, problem.start, problem.goal)
            )
        else:
            assert result.status == "unsolvable"
    assert statuses == {"solved", "unsolvable"}


def test_scenarios_from_the_command_line(cli, tmp_path):
    outcome = cli(
        "solve", write(tmp_path, ROOMS, [(1, 1, 3, 1), (0, 0, 0, 4), (0, 0, 2, 0)]), "--domain", "grid", "--json"
    )
    assert [row["moves"] for row in outcome.rows] == [["S", "E", "E", "N"], None, None]  # no corner is cut
    assert outcome.status == 3 and "is blocked" in outcome.rows[2]["reason"]
    assert cli("verify", "1 1 3 1", "SE NE", "--domain", f'grid(map="{tmp_path / "rooms.map"}")').status == 1


@pytest.mark.slow
def test_a_new_map_compiles_nothing(tmp_path):
    cache = tmp_path / "cache"  # in the shared one, another test may have compiled for the second map
    solve = [*HSEARCH, "solve", "--domain", "grid", "--compile", "always"]
    first = spawn([*solve, write(tmp_path, ROOMS, [(0, 0, 4, 0)])], cache)
    assert first.status == 0 and "Compiling" in first.err
    outcome = spawn([*solve, write(tmp_path, ["." * 300] * 3, [(0, 0, 299, 2)], "long.map")], cache)
    assert (outcome.status, outcome.err) == (0, "")


@pytest.mark.slow
def test_an_edited_map_outdates_a_benchmark(tmp_path):
    experiment = {"domain": "grid", "suites": [str(write(tmp_path, ROOMS, [(0, 0, 4, 0)]))]}
    assert hsearch.bench(experiment, tmp_path / "out")[0]["status"] == "solved"
    write(tmp_path, ["....."] * 5, [(0, 0, 4, 0)])
    with pytest.raises(hsearch.InputError, match="out of date"):
        hsearch.bench(experiment, tmp_path / "out")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_untidy_files_change_nothing(tmp_path, encoding):
    scenarios = write(tmp_path, ROOMS, [(0, 0, 4, 0)])
    clean = hsearch.solve(scenarios, domain="grid")
    for path in tmp_path.iterdir():
        path.write_bytes(
            f"My rooms\n\n{path.read_text()}".replace(" ", "\xa0").replace("\n", "\t\r\n\r\n").encode(encoding)
        )
    assert hsearch.solve(scenarios, domain="grid").moves == clean.moves


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("rooms.map", "@@@@@", "@@@@", "rooms.map, line 8: this row does not fit"),
        ("rooms.map", "@@@@@", "@@?@@", "'\\?' is no terrain"),
        ("rooms.map", "height 5", "height 6", "there are 5 rows"),
        ("rooms.map", "width 5", "width 99999999", "from 1 to 8,192"),
        ("rooms.map.scen", "rooms.map", "other.map", "line 2: cannot find the map"),
        ("rooms.map.scen", "\t4\t0", "\t9\t0", "outside the map"),
        ("rooms.map.scen", "\t4\t0", "\tfour\t0", "line 2: .* is not a scenario"),
    ],
)
def test_bad_files(tmp_path, file, old, new, cause):
    scenarios = write(tmp_path, ROOMS, [(0, 0, 4, 0)])
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(scenarios, domain="grid")
