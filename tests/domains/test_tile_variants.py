"""Repeated labels, `?`, several blanks, the multi-tile metric, scrambles, goal files and the order of moves."""

import json
import random
from itertools import islice, permutations

import attrs
import pytest

import exact_spaces
import hsearch
from built_ins import counts
from hsearch_domains.tiles import Tiles
from support import HARD_8, ROSETTA

MULTI = 'tiles(metric="multi")'
LABELS = "Start: 2 2 0/1 1 3/1 3 2\nGoal: 1 1 1/2 2 2/3 3 0\n"
TWO_BLANKS = "Start:\n4\t-\t1\n2\t6\t3\n-\t7\t5\nGoal:\n1\t2\t3\n4\t5\t6\n7\t-\t-\n"
TOP_ROW = f"Start: {HARD_8}\nGoal: 1 2 3/? ? ?/? ? ?"
KINDS = {
    "labels": (LABELS, {}),
    "blanks": (TWO_BLANKS, {}),
    "?": (TOP_ROW, {}),
    "multi": ("4 6 0/3 2 8/1 7 5", {"metric": "multi"}),
}


def flat(board):
    return " ".join(map(str, board))


def matches(goal, board):
    return all(label in ("?", tile) for label, tile in zip(goal, board, strict=True))


@pytest.mark.parametrize(("kind", "cost"), [("labels", 16), ("blanks", 10), ("?", 21), ("multi", 13)])
@pytest.mark.parametrize("notation", ["blank", "tile"])
def test_known_optima_and_their_moves(kind, cost, notation):
    text, options = KINDS[kind]
    result = hsearch.solve(text, optimal=True, notation=notation, **options)
    assert (result.cost, result.optimal) == (cost, True)
    assert result.problem.domain.lower_bound(result.problem) == hsearch.evaluate(result.problem, "md")
    assert hsearch.verify(text, result.moves, notation=notation, **options) == cost
    with pytest.raises(hsearch.InvalidSolution):
        hsearch.verify(text, result.moves[:-1], notation=notation, **options)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("search", ["astar", "idastar(prune=true)", "beam(width=50)"])
def test_compiled_variants_agree_with_python(kind, search):
    text, options = KINDS[kind]
    ways = (
        hsearch.solve(text, search=search, heuristic="md", order="DRUL", interpret=one, **options)
        for one in (False, True)
    )
    assert counts(next(ways)) == counts(next(ways))


@pytest.mark.parametrize(
    "goal",
    [
        (1, 2, 3, 0),
        (1, 2, "?", "?"),
        ("?", 2, 3, "?"),
        (1, 2, 0, 0),
        (1, 1, 2, 0),
        (1, 2, 3, "?", "?", 0),
        (1, 2, 3, 4, "?", 0),
        ("?", 2, "?", 4, 5, 1),
        (1, "?", "?", 4, 5, 2),
        (1, 2, 3, 4, 0, 0),
        (1, 0, 3, 4, 4, 2),
    ],
    ids=flat,
)
@pytest.mark.parametrize("metric", ["single", "multi"])
def test_solvability_is_exact_and_constructive_solves_all_that_is_solvable(goal, metric):
    columns, domain = len(goal) // 2, Tiles(f"2x{len(goal) // 2}", flat(goal), metric=metric)
    boards = set(permutations(next(hsearch.generate(domain=domain)).start))
    goals = [board for board in boards if matches(goal, board)]
    solvable = dict(exact_spaces.dijkstra(exact_spaces.slides(2, columns, 1), goals))
    for board in random.Random(0).sample(sorted(boards), min(len(boards), 60)):
        result = hsearch.solve(flat(board), domain=domain, search="constructive(corner=2)")
        assert result.status == ("solved" if board in solvable else "unsolvable"), board


@pytest.mark.parametrize("metric", ["single", "multi"])
def test_constructive_takes_large_variants(metric):
    rng = random.Random(1)
    goal = [rng.choice("?1234") for _ in range(397)] + ["0"] * 3
    problem = next(hsearch.generate(seed=1, size=20, goal=flat(goal), metric=metric))
    result = hsearch.solve(problem)
    assert matches([label if label == "?" else int(label) for label in goal], result.states[-1])


@pytest.mark.parametrize("heuristic", ["md", "misplaced", "wd"])
def test_multi_tile_heuristics_are_admissible_and_grow(heuristic):
    goal = (1, 2, 3, 4, 0, 5, 6, 7, 8)
    known = list(islice(exact_spaces.dijkstra(exact_spaces.slides(3, 3, 2), [goal]), 20_000))[::40]
    values = [
        hsearch.evaluate(hsearch.Problem(Tiles(3, metric="multi"), board, goal), heuristic, interpret=True)
        for board, _ in known
    ]
    assert all(value <= distance for value, (_, distance) in zip(values, known, strict=True)) and max(values) >= 4


@pytest.mark.slow
def test_the_farthest_3x3_boards_take_24_multi_tile_moves():
    assert len(hsearch.explore(HARD_8, domain=MULTI).counts) == 25


@pytest.mark.slow
def test_larger_boards_in_the_multi_tile_metric():
    near = next(hsearch.generate(seed=1, walk=20, size=4, metric="multi"))
    assert hsearch.solve(near, optimal=True).cost == hsearch.solve(near, search="baestar").cost <= 20
    assert hsearch.solve(ROSETTA, metric="multi").cost <= 36  # its 52 single moves merge into 40 or so


@pytest.mark.slow
def test_a_row_of_a_larger_board_is_proven_by_default():
    result = hsearch.solve(ROSETTA, goal="1 2 3 4/? ? ? ?/? ? ? ?/? ? ? ?")
    alike = hsearch.solve("9 9 1 9/9 9 4 9/0 9 9 3/9 9 9 2", goal="1 2 3 4/? ? ? ?/? ? ? ?/? ? ? ?", search="bfs")
    assert result.optimal and result.cost == alike.cost and result.states[-1][:4] == (1, 2, 3, 4)


@pytest.mark.parametrize("heuristic", ["lc", "hh", "pdb", "korf_taylor", "tangle", "learned", "wd", "stm(md)"])
def test_other_heuristics_are_refused_with_the_reason(heuristic):
    with pytest.raises(hsearch.InputError, match="3x3 tiles with repeated labels"):
        hsearch.solve(LABELS, heuristic=heuristic)


def test_a_heuristic_for_the_plain_puzzle_loses_its_claim(caplog):
    @hsearch.heuristic(admissible=True)
    def strays(board, target):
        return ((board != target) & (board != 0)).sum()

    result = hsearch.solve("4 1 3/7 2 6/0 5 8", metric="multi", heuristic=strays)
    assert not result.optimal and "is not admissible" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "2 2 0/1 1 3/1 3 2",
        "2 2 0 1 1 3 1 3 2",
        "220113132",
        "2 - 2 - 0/1 - 1 - 3/1 - 3 - 2",
        "2 - 2 - 0\n1 - 1 - 3\n1 - 3 - 2",
        "My puzzle\n2 2 _\n1 1 3  # middle\n1 3 2\n",
        "3\n2 2 0\n1 1 3\n1 3 2",
        "2,2,-\r\n1,1,3\r\n1,3,2",
        "[[2, 2, 0], [1, 1, 3], [1, 3, 2]]",
        '{"board": [[2, 2, 0], [1, 1, 3], [1, 3, 2]]}',
        "id,board\na,2 2 0/1 1 3/1 3 2",
        "| 2 | 2 | 0 |\n|---|---|---|\n| 1 | 1 | 3 |\n| 1 | 3 | 2 |",
    ],
)
def test_boards_with_labels_as_people_write_them(text):
    (problem,) = hsearch.read(text, goal="1 1 1/2 2 2/3 3 0")
    assert problem.start == (2, 2, 0, 1, 1, 3, 1, 3, 2)
    with pytest.raises(hsearch.InputError):  # with a standard goal, it stays an error
        list(hsearch.read(text))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 2 3/0 5 4\n3 1 2/0 5 4", {"goal": "? ? ?/1 2 3"}),
        ("1 2 3\n0 5 4\n\n3 1 2\n0 5 4", {"goal": "???/123"}),
        ("Goal:\n? ? ?\n1 2 3\nStart:\n1 2 3/0 5 4\n3 1 2/0 5 4", {}),
        ("1 2 3/0 5 4\n? ? ?/1 2 3\n3 1 2/0 5 4\n? ? ?/1 2 3", {"format": "pairs"}),
        ("start,goal\n1 2 3/0 5 4,? ? ?/1 2 3\n3 1 2/0 5 4,? ? ?/1 2 3", {}),
    ],
)
def test_goals_with_free_cells_as_people_write_them(text, options):
    problems = list(hsearch.read(text, **options))
    assert [one.start for one in problems] == [(1, 2, 3, 0, 5, 4), (3, 1, 2, 0, 5, 4)]
    assert all(one.domain.meets_goal(one, (5, 0, 4, 1, 2, 3)) for one in problems)


def test_a_lone_question_mark_is_still_the_blank():
    assert next(hsearch.read(HARD_8, goal="? 1 2/3 4 5/6 7 8")) == next(hsearch.read(HARD_8, goal="blank-first"))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (HARD_8, {"goal": "1 1 1/2 2 2/3 3 0"}, r"different labels \(1: 1 in the start, 3 in the goal"),
        ("1 1 2/0 2 2", {"goal": "1 2 3/4 5 0"}, "different labels"),
        ("1 ? ?/0 2 3", {"goal": "1 ? ?/? ? ?"}, r"only a goal may have \?"),
        ("1 1 1\n2 2\n3 3 0", {"goal": "1 1 1/2 2 2/3 3 0"}, "row 2 has 2 tiles"),
        ("1 1 2/0 2 2", {"goal": "1 1 2/2 2 0", "notation": "number"}, "does not tell the move"),
        (HARD_8, {"metric": "multi", "cost": "heavy"}, "every move costs 1"),
        (HARD_8, {"metric": "double"}, "single"),
        (HARD_8, {"order": "UDLL"}, "each of U, D, L and R once"),
        ("U L D3", {"format": "scramble", "size": 3}, "scramble leaves the board.*move 4"),
        ("U L R' D", {"format": "scramble"}, "R'.* is not a move"),
        ("U L Q", {"format": "scramble"}, "'Q'"),
        (HARD_8, {"goal": "missing1.txt"}, "no such file"),
    ],
)
def test_bad_input_names_its_cause(text, options, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(text, **options)


def test_a_subclass_takes_no_variant():
    with pytest.raises(hsearch.InputError, match="not for its subclass"):
        hsearch.solve(LABELS, domain=type("Mine", (Tiles,), {})())


@pytest.mark.parametrize(("moves", "cost"), [("R2", 1), ("r r", 2), ("8", 1), ("7 8", 2)])
def test_a_count_is_one_multi_tile_move(moves, cost):
    assert hsearch.verify("1 2 3/4 5 6/0 7 8", moves, metric="multi") == cost


@pytest.mark.parametrize(
    ("moves", "cause"), [("0R", "no blank is in that cell"), ("1U", "cannot go up"), ("6R 7U 4U", "cannot go up")]
)
def test_illegal_moves_of_several_blanks(moves, cause):
    with pytest.raises(hsearch.InvalidSolution, match=cause):
        hsearch.verify(TWO_BLANKS, moves)


@pytest.mark.parametrize("metric", ["single", "multi"])
def test_scrambles(metric):
    text = "# from a timer\n7. D2 R U L D R2 U2 L D R\n\nvv>^<v>>^^<v>  # the same\n"
    problems = list(hsearch.read(text, format="scramble", notation="tile", metric=metric))
    assert [one.id for one in problems] == [7, 2]
    assert {one.domain.write(one) for one in problems} == {"1 2 3 4/5 10 6 11/9 0 14 7/13 15 8 12"}


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3\n8 0 4\n7 6 5\n",
        "\ufeffGoal:\r\n1,2,3\r\n8,_,4\r\n7,6,5",
        "snail\n",
        "1 2 3 8 0 4 7 6 5",
        f"Start: {HARD_8}\nGoal: 123804765",
    ],
)
def test_a_goal_from_a_file(tmp_path, cli, content):
    (tmp_path / "goal1.txt").write_text(content, encoding="utf-8")
    (tmp_path / "config.toml").write_text('goal = "goal1.txt"')
    for flags in (["--goal", tmp_path / "goal1.txt"], ["--config", tmp_path / "config.toml"]):
        assert cli("solve", "1 3 4/8 0 2/7 6 5", *flags, "--json").row["length"] == 4


def test_a_file_of_boards_cannot_name_a_file_as_its_goal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "goal.txt").write_text("snail")
    with pytest.raises(hsearch.InputError, match="goal"):
        list(hsearch.read("board,goal\n1 3 4/8 0 2/7 6 5,goal.txt"))


def test_a_name_or_a_board_wins_over_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("snail", "123804765"):
        (tmp_path / name).write_text(HARD_8)
        assert hsearch.solve("1 3 4/8 0 2/7 6 5", goal=name).length == 4


@pytest.mark.parametrize("order", ["".join(one) for one in permutations("UDLR")][::5])
@pytest.mark.parametrize("search", ["bfs", "idastar", "idastar(batch=8)", "shallow", "dfs(depth=6)"])
def test_the_first_shortest_solution_in_the_order(order, search):
    steps, paths = exact_spaces.slides(2, 2, 1), [("", (0, 3, 2, 1))]  # it is 6 moves away in both directions
    for _ in range(6):
        paths = [
            (path + move, steps(board)[move][0]) for path, board in paths for move in order if move in steps(board)
        ]
    first = next(path for path, board in paths if board == (1, 2, 3, 0))
    assert "".join(hsearch.solve("0 3/2 1", search=search, heuristic="md + lc", order=order).moves) == first


def test_an_order_keeps_heuristics_and_their_claims():
    result = hsearch.solve(HARD_8, order="RDLU", search="astar", heuristic="max(wd, korf_taylor)")
    assert (result.length, result.optimal) == (31, True)


@pytest.mark.parametrize("kind", KINDS)
def test_the_other_commands(kind, cli, tmp_path):
    text, options = KINDS[kind]
    (tmp_path / "board.txt").write_text(text)
    given = tmp_path / "board.txt", "--domain", MULTI if options else "tiles"
    solved = cli("solve", *given, "--steps", "--html", tmp_path / "page.html")
    assert solved.status == 0 and "10. " in solved.out and '"lengths"' in (tmp_path / "page.html").read_text()
    problem = next(hsearch.read(text, **options))
    origin, steps = problem.start if kind == "?" else problem.goal, exact_spaces.slides(3, 3, 2 if options else 1)
    near = [cost for _, cost in islice(exact_spaces.dijkstra(steps, [origin]), 500)]
    assert cli("explore", *given, "--depth", 3, "--json").row["counts"] == [near.count(depth) for depth in range(4)]
    walked = next(hsearch.generate(domain=problem.domain, seed=1, walk=5))
    assert hsearch.solve(attrs.evolve(problem, start=walked.start)).cost <= 5


@pytest.mark.slow
def test_a_benchmark_of_variants_resumes(tmp_path):
    (tmp_path / "goal.txt").write_text("1 1 ?\n2 ? ?")
    suites = [{"goal": "goal.txt", "count": 3}, {"domain": MULTI, "size": "2x3", "count": 3}]
    (tmp_path / "e.toml").write_text(
        'searches = ["astar"]\nheuristics = ["md", "lc"]\n'
        + "".join(
            "[[suites]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in one.items()) for one in suites
        )
    )
    rows = hsearch.bench(tmp_path / "e.toml", tmp_path / "out")
    assert [row["optimal"] for row in rows] == [True] * 6 and hsearch.bench(
        tmp_path / "e.toml", tmp_path / "out"
    ) == rows
