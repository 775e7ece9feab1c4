"""IDA* with checkpoints, and with a beam search that looks for an upper bound first."""

import json
import random
import shutil
import subprocess
import time

import pytest

import hsearch
import reference
from built_ins import SAMPLE_GUIDE, both_ways
from hsearch.engine.checkpoint import Checkpoint
from hsearch.plugins.plugin import spell
from hsearch_domains.tiles import Tiles
from support import HARD_8, HSEARCH, ROOT, environment, slow_case

KORF = hsearch.suite("korf100")
PRUNED = {"search": "idastar(prune=true)", "heuristic": "md"}
GOAL = (*range(1, 9), 0)


def some_boards(count, rows=3, columns=3, cost="unit"):
    goal = reference.goal_with_blank_at(rows, columns, 1)
    least, tiles = reference.least_costs(goal, columns, cost), Tiles((rows, columns), cost=cost)
    return [
        (hsearch.Problem(tiles, start, goal), least[start]) for start in random.Random(1).sample(sorted(least), count)
    ]


def in_pieces(problem, folder, optimum, **options):
    """Runs the same call until it ends, with a node limit that stops it again and again."""
    for runs in range(1, 1000):
        if (result := hsearch.solve(problem, checkpoint=folder, **options)).status != "node-limit":
            return result, runs
        assert result.lower_bound <= optimum + 1e-9
    pytest.fail("the search makes no progress between runs")


@pytest.mark.parametrize("search", ["idastar", slow_case("idastar(prune=true, threads=3)")])
def test_a_search_in_pieces_finds_the_same_shortest_path(search, tmp_path):
    most_runs = 0
    for number, (problem, optimum) in enumerate(some_boards(3 if search == "idastar" else 20)):
        options = {"search": search, "heuristic": "md", "interpret": search == "idastar"}
        result, runs = in_pieces(problem, tmp_path / str(number), optimum, node_limit=400, **options)
        assert (result.length, result.optimal) == (optimum, True)
        assert result.moves == hsearch.solve(problem, **options).moves
        most_runs = max(most_runs, runs)
    assert most_runs > 2


def test_unequal_costs_in_pieces(tmp_path):
    most_runs = 0
    for number, (problem, optimum) in enumerate(some_boards(5, 2, 3, "heavy")):
        options = {"search": "idastar", "heuristic": "md/2", "interpret": True, "node_limit": 300}
        result, runs = in_pieces(problem, tmp_path / str(number), optimum, **options)
        assert (result.cost, result.optimal) == (optimum, True)
        most_runs = max(most_runs, runs)
    assert most_runs > 2


@pytest.mark.slow
def test_no_state_is_lost_or_counted_twice(tmp_path):
    """Only the last iteration's count may differ: each earlier one searches its whole tree, however it is split."""
    whole = hsearch.solve(KORF[1], **PRUNED)
    pieces, runs = in_pieces(KORF[1], tmp_path, 55, node_limit=300_000, **PRUNED)
    assert runs > 10 and pieces.moves == whole.moves and pieces.generated == pytest.approx(whole.generated, abs=20_000)


@pytest.mark.slow
def test_after_a_kill_the_same_command_goes_on(tmp_path, cli):
    board, file = KORF[2].domain.write(KORF[2]), tmp_path / "instance-1.json"
    command = ["solve", board, "--goal", "blank-first", "-s", PRUNED["search"], "-H", "md", "--json"]
    eager = "import hsearch.searches.iterative_deepening.resumable as p, hsearch.cli"
    eager += "; p._SAVE_SECONDS = 0.2; hsearch.cli.main()"
    with subprocess.Popen([HSEARCH[0], "-c", eager, *command, "--checkpoint", tmp_path], env=environment()) as process:
        while process.poll() is None and not (file.exists() and json.loads(file.read_text())["place"]["roots"]):
            time.sleep(0.02)
        process.kill()
    place = json.loads(file.read_text())["place"]
    assert place["roots"] and cli(*command, "--checkpoint", tmp_path, "--node-limit", 9).row["generated"] > 10_000
    resumed, whole = cli(*command, "--checkpoint", tmp_path).row, cli(*command).row
    assert (resumed["moves"], resumed["optimal"]) == (whole["moves"], True)
    assert cli(*command, "--checkpoint", tmp_path, "--node-limit", 9).row["moves"] == whole["moves"]


@pytest.mark.slow
def test_each_board_of_a_file_has_its_own_checkpoint(tmp_path, cli):
    (tmp_path / "boards").write_text(f"1 2 3/4 5 6/0 7 8\n{HARD_8}\n")
    command = ["solve", tmp_path / "boards", "--checkpoint", tmp_path / "a/b", "-H", "md", "--json"]
    assert [row["length"] for row in cli(*command, "--node-limit", 2000).rows] == [2, None]
    assert [row["length"] for row in cli(*command).rows] == [2, 31]


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    shutil.copy(ROOT / "tests/data/checkpoint-format-1.json", tmp_path / "instance-1.json")
    cut = hsearch.solve(HARD_8, checkpoint=tmp_path, node_limit=10, **PRUNED)
    assert cut.generated > 4000 and cut.lower_bound == 29 and "limit of 10 " in cut.reason
    assert hsearch.solve(HARD_8, checkpoint=tmp_path, node_limit=10, notation="tile", **PRUNED).lower_bound == 29
    assert hsearch.solve(HARD_8, checkpoint=tmp_path, **PRUNED).moves == hsearch.solve(HARD_8, **PRUNED).moves


@pytest.mark.parametrize(
    ("board", "options", "edit", "cause"),
    [
        ("1 2 3/4 5 6/0 7 8", {}, str, "another problem"),
        (HARD_8, {"goal": "1 2 3/4 5 6/0 7 8"}, str, "another problem"),
        (HARD_8, {"heuristic": "md + lc"}, str, "another configuration"),
        (HARD_8, {"search": "idastar"}, str, "another configuration"),
        (HARD_8, {"domain": 'tiles(cost="heavy")'}, str, "another domain"),
        (HARD_8, {}, lambda text: text[:-40], "damaged"),
        (HARD_8, {}, lambda text: "[]", "damaged"),
        (HARD_8, {}, lambda text: text.replace('"limit":29', '"limit":31'), "checksum"),
        (HARD_8, {}, lambda text: text.replace('"format":1', '"format":3'), "has format '3'"),
        (HARD_8, {"search": "astar"}, str, "needs the search idastar"),
    ],
)
def test_another_checkpoint_is_refused_and_kept(board, options, edit, cause, tmp_path):
    (file := tmp_path / "instance-1.json").write_text(
        text := edit((ROOT / "tests/data/checkpoint-format-1.json").read_text())
    )
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(board, checkpoint=tmp_path, interpret=True, **PRUNED | options)
    assert file.read_text() == text


def test_an_edit_to_a_users_heuristic_voids_the_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setitem(hsearch.plugins.definitions.defined["heuristic"], "wrong", {})
    source = "import hsearch\n@hsearch.heuristic(admissible=True)\ndef wrong(board, target):\n    return {}\n"
    options = {"search": "idastar", "heuristic": "wrong", "checkpoint": tmp_path, "interpret": True, "node_limit": 50}
    (tmp_path / "wrong.py").write_text(source.format("99"))
    hsearch.load_plugin(tmp_path / "wrong.py")
    assert hsearch.solve(HARD_8, **options).lower_bound >= 99
    (tmp_path / "wrong.py").write_text(source.format("0"))
    hsearch.load_plugin(tmp_path / "wrong.py")
    with pytest.raises(hsearch.InputError, match="before an edit"):
        hsearch.solve(HARD_8, **options)


def test_a_folder_serves_one_search_at_a_time(tmp_path):
    with Checkpoint(tmp_path, 1, {}).opened(), pytest.raises(hsearch.InputError, match="another search is using"):
        hsearch.solve(HARD_8, checkpoint=tmp_path)


@both_ways
def test_a_guide_saves_the_last_iteration_and_no_length(interpret, monkeypatch):
    monkeypatch.setattr("hsearch.searches.iterative_deepening.upper_bounds._STATES_FOR_A_KEPT_ONE", 0.2)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.upper_bounds._LEAST_WIDTH", 1)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.idastar._EARLY", 0)
    guided, saved = f"idastar(prune=true, guide=learned({spell(str(SAMPLE_GUIDE))}))", 0
    far = reference.distances(GOAL, 3)
    for start in random.Random(2).sample(sorted(far), 2 if interpret else 60):
        problem = hsearch.Problem(Tiles("3x3"), start, GOAL)
        result = hsearch.solve(problem, search=guided, heuristic="md", interpret=interpret)
        assert (result.length, result.optimal) == (far[start], True)
        saved += result.stored is not None
        limit = result.generated // 2 + 1
        cut = hsearch.solve(problem, search=guided, heuristic="md", interpret=interpret, node_limit=limit)
        assert cut.lower_bound <= far[start] and (cut.length is None or cut.optimal)
    assert saved
