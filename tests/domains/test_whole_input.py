"""No reader drops part of its input in a way that leaves another valid instance, without saying so."""

import random

import pytest

import hsearch
from hsearch_domains.tiles import Tiles
from maps import ROOMS, write

START, GOAL = (4, 1, 3, 7, 2, 6, 0, 5, 8), tuple(range(9))
A, B = "4 1 3\n7 2 6\n0 5 8", "0 1 2\n3 4 5\n6 7 8"
FOURS = "1 2 3 4\n5 0 6 8\n9 10 7 11\n13 14 15 12\n5 1 2 4\n9 6 3 8\n0 10 7 11\n13 14 15 12"


def digits(text):
    return tuple(int(char, 16) for char in text)


def starts(text, **options):
    return [problem.start for problem in hsearch.read(text, **options)]


def pairs(text, **options):
    return [(problem.start, problem.goal) for problem in hsearch.read(text, **options)]


@pytest.mark.parametrize(
    ("text", "board"),
    [
        ("1234#5786", "123405786"),
        ("1 2 3 4 # 5 7 8 6", "123405786"),
        ("1 2 3 4 # 5 7 8 6 # two moves", "123405786"),
        ("# 1 2 3 4 5 6 7 8", "012345678"),
        ("1 2 3\n4 5 6\n# 7 8", "123456078"),
        ("# 7 8\n1 2 3\n4 5 6", "078123456"),
        ("3\n123\n456\n#78", "123456078"),
        ("board,id\n# 1 2 3 4 5 6 7 8,a", "012345678"),
        ("312 4b5 678", "312405678"),
        ("3124b5678", "312405678"),
        ("3124o5678", "312405678"),
        ("7 x 8\n1 2 3\n4 5 6", "708123456"),
        ("3x3\n4 1 3\n7 2 6\n0 5 8", "413726058"),
        ("8672543x1", "867254301"),
        ("# 1\n2 3\n1 2 3\n4 0 5", "123405"),
        ("1234-5678", "123405678"),
        ("blank 7 8\n1 2 3\n4 5 6", "078123456"),
        ("3 1 2/4 B 5/6 7 8", "312405678"),
        ("4-1-3\n7-2-6\n_-5-8", "413726058"),
        ("413-726-058", "413726058"),
        ("1-2\n0-3", "1203"),
        ("   2  3\n1  4  6\n7  5  8", "023146758"),
        ("2   3\n1 4 6\n7 5 8", "203146758"),
        ("123\n4 5\n678", "123405678"),
        ("```4 1 3\n7 2 6\n0 5 8```", "413726058"),
        ("```7 8 0\n1 2 3\n4 5 6\n```", "780123456"),
        ("413 726 058".translate({code: code + 0xFEE0 for code in range(48, 58)}), "413726058"),
        ("1\n4 1 3 7 2 6 0 5 8", "413726058"),
    ],
)
def test_spellings(text, board, caplog):
    assert (starts(text), caplog.text) == ([digits(board)], "")


@pytest.mark.parametrize(
    "text",
    ["413726058 # 6", f"# 1\n{A}", f"# 1 2 3 4 5 6 7 8 0\n{A}", f"End of week 3\n{A}", f"Case 1:\n{A}", f"#1/3\n{A}"],
)
def test_comments_and_titles_stay_so(text, caplog):
    assert (starts(text), caplog.text) == ([START], "")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("1 2 3\n4 5 6\n# 7 7", "line 3: '# 7 7' is skipped as a comment"),
        ("2x8\n0123456789abcdef", "'2x8' is skipped as a title"),
        ("1234#5786 easy", "skipped as a comment"),
        ("easy 123456708\n867254301", "line 1: 'easy 123456708' is skipped as a title"),
        ("six 7 eight\n0 1 2\n3 4 5", "skipped as a title"),
        ("1 2 3\n4 5\n6 7 8", "row 2 is one short"),
        ("1 2 3 4 5 6 7 0 8 1", "is read as the board's number"),
        (f"5\n{FOURS}", "counts 5 boards, but 2 follow"),
        (f"{A}\n\n{B}", "--format pairs"),
    ],
)
def test_a_doubtful_reading_has_a_notice(text, notice, caplog):
    assert starts(text) and notice in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",2,3\n1,4,6\n7,0,8", "line 1: .*second blank"),
        ("2,3,\n1,4,6\n7,0,8", "line 1: .*second blank"),
        ("1 2 3 4 # 5 7 8 5", "5 is repeated"),
        ("1234 5678", "do not fill a square"),
        ("2\n1 2 3 4\n5 0 6 8\n9 10 7 11\n13 14 15 15", "larger board"),
        ('{"board": "1230", "Board": "1203"}', "given twice"),
        (f"Start:\n{A}\nGoal:", "line 5: .*one goal"),
        (f"Start:\n{A}\nGoal: 1 2/3 0", "the goal is 2x2"),
        ("version 1\n0\ta.map\t5\t5\t0\t0\t4\t0\t4", "--domain grid"),
    ],
)
def test_nothing_is_read_from_a_bad_board(text, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        next(hsearch.read(text))


def test_a_first_board_is_not_taken_for_a_size():
    assert starts("8672543x1\n413726x58") == [digits("867254301"), START]


def test_a_count_comes_first(caplog):
    assert starts(f"2\n{FOURS}") == [digits("123450689a7bdefc"), digits("512496380a7bdefc")]
    assert starts(f"3\n{A}\n{B}\n\n{A}") == [START, GOAL, START]
    assert starts(f"2\n3\n{A}\n3\n{B}") == [START, GOAL]
    assert starts("12\n" + "413726058\n" * 12) == [START] * 12
    assert caplog.text == ""


@pytest.mark.parametrize(
    "text",
    [
        f"Start:\n{A}\nGoal:\n{B}",
        f"Homework\nInitial state\n{A}\n\nFinal state\n{B}\n",
        f"TARGET:\n{B}\nSOURCE:\n{A}",
        f"{A}\nGoal:\n{B}",
        f"Goal: blank-first\n{A}",
        f"--- Start ---\n{A}\n--- Goal ---\n{B}",
        f"[start]\n{A}\n**Goal:**\n{B}",
        "Start: 413726058, Goal: 012345678",
        "Start: 413726058\nGoal: 012345678",
        "start = [[4,1,3],[7,2,6],[0,5,8]]\ngoal_state = [[0,1,2],[3,4,5],[6,7,8]]",
        "start,goal\n413726058,012345678",
        '{"initial": "413726058", "target": [0,1,2,3,4,5,6,7,8]}',
        '{"Goal": "blank-first", "boards": ["413726058"]}',
    ],
)
def test_labels(text, caplog):
    assert (pairs(text), caplog.text) == ([(START, GOAL)], "")


def test_several_pairs():
    expected = [(START, GOAL), (GOAL, START)]
    assert pairs(f"Start:\n{A}\nGoal:\n{B}\nStart:\n{B}\nGoal:\n{A}") == expected
    assert pairs(f"Puzzle 1\nFrom:\n{A}\nTo:\n{B}\n\nPuzzle 2\nFrom:\n{B}\nTo:\n{A}") == expected
    assert pairs(f"Goal:\n{B}\nStart:\n{A}\nGoal:\n{A}\nStart:\n{B}") == expected
    assert pairs(f"{A}\n\n{B}\n\n{B}\n{A}", format="pairs") == expected
    assert pairs("413726058 012345678\n0 1 2/3 4 5/6 7 8 -> 4 1 3/7 2 6/0 5 8", format="pairs") == expected
    with pytest.raises(hsearch.InputError, match="line 9: no goal follows"):
        pairs(f"{A}\n\n{B}\n\n{A}", format="pairs")


def test_a_record_keeps_its_shape():
    assert next(hsearch.read(f'{{"rows": 2, "cols": 8, "board": {list(range(16))}}}')).domain.size == "2x8"


def test_any_board_reads_as_itself_or_is_remarked_on(caplog):
    rng, silent = random.Random(0), 0
    for _ in range(1500):
        rows, columns = rng.choice([(2, 2), (2, 3), (3, 2), (3, 3), (3, 3), (3, 4), (4, 4)])
        board = rng.sample(range(rows * columns), rows * columns)
        if rng.random() < 0.5:  # near the goal, where the first part of a board is a smaller board
            board = list(range(1, rows * columns))
            board.insert(rng.randrange(rows * columns), 0)
        blank = rng.choice(["#", "#", "0", "_", "x", "b", "-", "?", " ", "blank"])
        packed = len(board) < 10 and len(blank) == 1
        gap = rng.choice([" ", ",", "\t", " | ", *[""] * packed])
        cells = [str(tile or blank).rjust(2 * (len(board) > 9)) for tile in board]
        lines = [gap.join(cells[top : top + columns]) for top in range(0, len(board), columns)]
        body = rng.choice(["\n", "\n", "\n------\n", *[gap] * (rows == columns)]).join(lines)
        frame = rng.choice(["{}", "{}", "Puzzles\n{}", "```{}```", "```\n{}\n```", "1\n{}", "# mine\n{}", "Start:\n{}"])
        caplog.clear()
        try:
            read = starts(frame.format(body))
        except hsearch.InputError:
            continue
        assert caplog.text or read == [tuple(board)], frame.format(body)
        silent += not caplog.text
    assert silent > 1200


class Marks(Tiles):
    """Reads by the default `read`, with a parser that takes # for the blank."""

    read = hsearch.Domain.read

    def parse(self, text):
        return Tiles().parse(" ".join(text.replace(" ", "").replace("#", "0")))


def test_the_default_reader_asks_the_parser_about_a_hash(caplog):
    text = "# boards\n1234#5786\n1 2 3 4 5 # 6 7 8\n1230 # easy"
    assert (starts(text, domain=Marks()), caplog.text) == ([digits(b) for b in ("123405786", "123450678", "1230")], "")
    assert starts("1 2 3 4 # 5 7 8 6", domain=Marks()) and "is read as a comment" in caplog.text


@pytest.mark.parametrize(
    ("stated", "said"), [(9, True), (4, True), (6, False), *((s, False) for s in ("n/a", "-", ""))]
)
def test_a_stated_length_is_compared(cli, stated, said):
    outcome = cli("solve", f"id,board,optimal\np,4 1 3 7 2 6 0 5 8,{stated}", "--optimal", "--json")
    assert (outcome.row["length"], f"is {stated}, but 6 is proven" in outcome.err) == (6, said)


def test_an_unproven_solution_can_refute_a_stated_length(caplog):
    board = " ".join(map(str, next(hsearch.generate(size=5, seed=1)).start))
    result = hsearch.solve(f"board,optimal\n{board},9999", search="constructive")
    assert not result.optimal and f"9999, but this solution costs {result.length}" in caplog.text


def test_several_files(cli, tmp_path):
    for name, text in {"2.txt": A, "10.txt": "123456780", ".hidden": "oops"}.items():
        (tmp_path / name).write_text(text)
    files = [tmp_path / "2.txt", tmp_path / "10.txt"]
    for words in (files, [tmp_path], [tmp_path / "*.txt"]):
        rows = cli("evaluate", *words, "-H", "md", "--json").rows
        assert {row["instance"]: row["values"]["md"] for row in rows} == {f"{files[0]}:1": 6, f"{files[1]}:1": 0}
    assert "no file" in cli("solve", files[0], tmp_path / "3.txt").err
    assert "overwrite the input" in cli("solve", tmp_path, "--html", files[0]).err
    (tmp_path / "1.txt").write_text("oops")
    outcome = cli("evaluate", tmp_path, "-H", "md", "--json")
    assert (outcome.status, len(outcome.rows)) == (2, 2) and "1.txt, line 1" in outcome.err


def test_quoted_numbers_in_toml(cli, tmp_path):
    (tmp_path / "c.toml").write_text('node-limit = "5"\ntime-limit = "1.5"\njson = "true"')
    assert cli("solve", "867254301", "--optimal", "--config", tmp_path / "c.toml").row["status"] == "node-limit"


def test_a_start_that_is_its_goal_is_checked_too(cli, tmp_path):
    write(tmp_path, ROOMS, [])
    outcome = cli("solve", "2 0 2 0", "--domain", f"grid(map={tmp_path / 'rooms.map'})", "--json")
    assert (outcome.row["status"], outcome.row["reason"]) == ("unsolvable", "the start, (2, 0), is blocked")
    with pytest.raises(hsearch.InputError, match="repeated"):
        hsearch.solve(hsearch.Problem(Tiles("2x2"), (1, 1, 2, 0), (1, 1, 2, 0)))


def test_what_a_scenario_misstates_has_a_notice(cli, tmp_path):
    write(tmp_path, ROOMS, [])
    lines = [
        f"0 rooms.map 9 9 0 0 1 2 {stated}" for stated in ("2.41421356", "2.41", "2.4", "n/a", "2.00000000", "2.43")
    ]
    (tmp_path / "rooms.map.scen").write_text("\n".join(["version 1", "O 0 1 2", *lines]))
    outcome = cli("solve", tmp_path, "--domain", "grid", "--json")
    assert (outcome.status, len(outcome.rows), outcome.err.count("says 9 and 9")) == (0, 6, 1)
    assert [f"scen:{number}: its file says" in outcome.err for number in range(1, 7)] == [False] * 4 + [True] * 2
    assert "'O 0 1 2' is skipped" in outcome.err
    assert "--domain grid" in cli("solve", tmp_path / "rooms.map.scen").err


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Goal: spiral\n123456780", "'Goal: spiral' is skipped, and sets no goal"),
        ("# goal: 012345678\n123456780", "is skipped, and sets no goal"),
        ("id,board,target\na,123456780,12345678", "'12345678', is neither a board nor a goal"),
    ],
)
def test_a_goal_that_is_not_used_gets_a_notice(text, notice, caplog):
    assert pairs(text) == [(digits("123456780"),) * 2] and notice in caplog.text
