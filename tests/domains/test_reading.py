"""Boards are read in every form that people write them in, or refused with the cause."""

import json
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hsearch
from hsearch_domains.tiles import Tiles, reading

BOARD = (8, 6, 7, 2, 5, 4, 3, 0, 1)
OTHER = (1, 2, 3, 4, 5, 6, 7, 8, 0)
SEEDED = settings(max_examples=500, derandomize=True, deadline=None, database=None)

ONE_BOARD = [
    "8 6 7/2 5 4/3 0 1",
    "8 6 7 2 5 4 3 0 1",
    "8 6 7\n2 5 4\n3 0 1",
    "8\t6\t7\n2\t5\t4\n3\t\t1",
    "8,6,7\n2,5,4\n3,,1",
    "8,6,7,2,5,4,3,,1",
    "8;6;7;\n2;5;4;\n3;0;1;",
    "[8 6 7; 2 5 4; 3 0 1]",
    "(8, 6, 7, 2, 5, 4, 3, 0, 1)",
    "{{8,6,7},{2,5,4},{3,0,1}}",
    "[[8 6 7]\n [2 5 4]\n [3 0 1]]",
    "[[8, 6, 7],\n [2, 5, 4],\n [3, 0, 1]]",
    "[8,6,7]\n[2,5,4]\n[3,0,1]",
    "+---+---+---+\n| 8 | 6 | 7 |\n+---+---+---+\n| 2 | 5 | 4 |\n+---+---+---+\n| 3 |   | 1 |\n+---+---+---+",
    "8 6 7|2 5 4|3 0 1",
    *(f"8 6 7/2 5 4/3 {blank} 1" for blank in ("_", "x", "X", ".", "*", "-1", "9")),
    "8.0e+00 6.0e+00 7.0e+00\n2.0 5.0 4.0\n3. 0. 1.",
    '```json\n{"board": [8.0, 6, 7, 2, 5, 4, 3, 0, 1]}\n```',
    "867254301",
    "8672543x1",
    "867/254/301",
    "867\n254\n301",
    "7 8 6 7 2 5 4 3 0 1",
    "12) 8 6 7 2 5 4 3 0 1 31",
    "3\n8 6 7\n2 5 4\n3 0 1",
    "# solvable\n3 # the size\n8 6 7 # top\n# between\n2 5 4\n3 0 1",
    "3 3\n8 6 7\n2 5 4\n3 0 1",
    "3\n8 6 7 2 5 4 3 0 1",
    "[[8,6,7],[2,5,4],[3,null,1]]",
    json.dumps({"board": BOARD}, indent=2),
    json.dumps([[BOARD[:3], BOARD[3:6], BOARD[6:]]], indent=1),
    '["8 6 7/2 5 4/3 0 1"]',
    "id,board,goal,optimal\n1,8 6 7 2 5 4 3 0 1,blank-last,31",
    'Board;note\n"8,6,7,2,5,4,3,0,1";hard',
    "board\n8 6 7 2 5 4 3 0 1",
    "3 3\nstarting positions for each tile:\n7\n8\n3\n6\n5\n4\n1\n2\n0\ngoal positions:\n8\n0\n1\n2\n3\n4\n5\n6\n7",
]
UNTIDY = {
    "clean": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: f"{text}\n".replace("\n", "\r\n").encode(),
    "title": lambda text: f"My 8 puzzle, week 3\n{text}".encode(),
    "empty rows": lambda text: f"\n{text}\n".replace("\n", "\n\n").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
}


def starts(text, **options):
    return [problem.start for problem in hsearch.read(text, **options)]


@pytest.mark.parametrize("text", ONE_BOARD)
def test_each_form_is_the_clean_board(text, tmp_path):
    for name, encode in UNTIDY.items():
        (tmp_path / "board").write_bytes(encode(text))
        read = [(problem.domain, problem.start, problem.goal) for problem in hsearch.read(tmp_path / "board")]
        assert read == [(Tiles("3x3"), BOARD, OTHER)], name


@pytest.mark.parametrize(
    "text",
    [
        "8 6 7\n2 5 4\n3 0 1\n\n\n1 2 3\n4 5 6\n7 8 0\n",
        "8,6,7,\n2,5,4,\n3,,1,\n,,,\n1,2,3,\n4,5,6,\n7,8,,\n",
        "8 6 7 2 5 4 3 0 1\n1 2 3/4 5 6/7 8 0",
        "867254301\n123456780",
        "8,6,7,2,5,4,3,,1\n1,2,3,4,5,6,7,8,",
        "3\n8 6 7\n2 5 4\n3 0 1\n3\n1 2 3\n4 5 6\n7 8 0",
        "1 8 6 7 2 5 4 3 0 1 31\n2 1 2 3 4 5 6 7 8 0",
        json.dumps([BOARD, OTHER]),
        json.dumps({"boards": ["867254301", {"board": OTHER}]}),
        f"{json.dumps({'board': BOARD})}\n{json.dumps({'board': OTHER})}",
    ],
)
def test_several_boards(text):
    assert starts(text) == [BOARD, OTHER]


@pytest.mark.parametrize(
    ("text", "size", "board"),
    [
        ("2 3\n1 2 3\n4 0 5", "2x3", (1, 2, 3, 4, 0, 5)),
        ("3 2\n1 2\n3 4\n0 5", "3x2", (1, 2, 3, 4, 0, 5)),
        ("3 2\n1 4\n0 5", "3x2", (3, 2, 1, 4, 0, 5)),
        ("2 3\n1 0", "2x2", (2, 3, 1, 0)),
        ("0 1 2 3\n4 5 6 7", "2x4", tuple(range(8))),
        (",1,2\n3,4,5", "2x3", tuple(range(6))),
        ("fe169b4c0a73d852", "4x4", (15, 14, 1, 6, 9, 11, 4, 12, 0, 10, 7, 3, 13, 8, 5, 2)),
    ],
)
def test_shapes(text, size, board):
    (problem,) = hsearch.read(text)
    assert (problem.domain.size, problem.start) == (size, board)


def test_what_a_file_says_beyond_the_board():
    eaburns = next(hsearch.read("2 2\nstarting positions for each tile:\n3\n0\n2\n1\ngoal positions:\n0\n1\n2\n3"))
    assert (eaburns.start, eaburns.goal) == ((1, 3, 2, 0), (0, 1, 2, 3))
    wide = "3 2\nstarting positions for each tile:\n0\n1\n2\n3\n4\n5\ngoal positions:\n5\n0\n1\n2\n3\n4"
    assert next(hsearch.read(wide)).domain.size == "2x3"
    row = next(hsearch.read("optimal,goal,board,id\n4,snail,1 3 4 8 0 2 7 6 5,a#1"))
    assert (row.id, row.goal, row.optimal) == ("a#1", (1, 2, 3, 8, 0, 4, 7, 6, 5), 4)
    korf = next(hsearch.read("88 8 6 7 2 5 4 3 0 1 27"))
    assert (korf.id, korf.goal, korf.optimal) == (88, OTHER, 27)  # the goal is never guessed


def test_what_can_be_read_two_ways_is_refused_with_the_flag():
    text = "9 8 6 7 2 5 4 3 0 1"
    with pytest.raises(hsearch.InputError, match=r"--size, such as 2x5, or --format korf"):
        starts(text)
    assert (starts(text, format="korf"), starts(text, size="2x5")) == ([BOARD], [(9, *BOARD)])
    with pytest.raises(hsearch.InputError, match="--size 2x3 or --size 3x2"):
        starts("1 2 3 4 0 5")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 3\n4 5\n7 8 0", "line 2: row 2 has 2 tiles"),
        ("1 2 3\n4 5 6\n7 5 0", "line 3: tile 5 is repeated"),
        ("867254301\n\n# fine so far\n86725430g", "line 4: '86725430g' is not a tile"),
        ("8 6 7 2 five 4 3 0 1\n8 6 7 2 5 4 3 0 1", "line 1: 'five' is not a tile"),
        ("NaN,6,7\n2,5,4\n3,,1", "line 1: 'NaN' is not a tile"),
        ("#REF!,6,7\n2,5,4\n3,,1", "line 1: '#REF!' is not a tile"),
        ("4\n1 2 3\n4 5 6\n7 8 0", "where 4x4 is expected"),
        ("id,board\n1,867254301\n2,8,6,7", "line 3: this row has more cells"),
        ("id,board,goal\n1,867254301,spiral", "line 2: unknown goal"),
        ('{"board":\n[1, 2 3]}', "line 2: not valid JSON"),
        ("101\n1 2 3", "to 100x100"),
        ("1 " * 20_000, "at most 100x100"),
        ("[" * 100_000 + "1", "nests too deeply"),
        ("# nothing\n", "no instance"),
        ("\0\0\0\0\1", "not text"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_give_the_file_and_line(tmp_path, text, cause):
    (tmp_path / "in.txt").write_text(text)
    with pytest.raises(hsearch.InputError, match=f"in.txt.*{cause}"):
        starts(tmp_path / "in.txt")


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2 << 30)
    with pytest.raises(hsearch.InputError, match="at most 1 GiB"):
        starts(tmp_path / "huge")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("/", "^0 tiles do not fill"), ("8\n/", "line 2: .*64 tiles.*not 0"), ("3\n/\n/", "line 2: .*9 tiles.*not 0")],
)
def test_a_line_of_nothing_but_a_separator_is_refused(text, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        list(hsearch.read(text))


def test_a_file_is_streamed(tmp_path):
    (tmp_path / "boards").write_text("867254301\n" * 5 + "oops")
    problems = hsearch.read(tmp_path / "boards")
    assert next(problems).start == BOARD
    with pytest.raises(hsearch.InputError, match="line 6: 'oops' is not a tile"):
        list(problems)


@pytest.mark.parametrize("board", ["1 0 3/2 4 5/6 7 8", "812043765", "-1 2 1/3 4 5/6 7 8/9 10 11"])
def test_unsolvable_boards_are_not_searched(cli, board):
    outcome = cli("solve", board, "--goal", "blank-first" if board[0] == "-" else "blank-last", "--json")
    assert (outcome.status, outcome.row["status"], outcome.row["expanded"]) == (3, "unsolvable", 0)


def test_an_untidy_config(cli, tmp_path):
    (tmp_path / "c.toml").write_bytes('My settings\r\n\r\ngoal\xa0=\xa0"snail",\r\njson = true;\r\n'.encode("utf-16"))
    assert cli("solve", "1 3 4/8 0 2/7 6 5", "--config", tmp_path / "c.toml").row["length"] == 4


def test_python_values():
    values = [BOARD, np.array(BOARD, np.uint8), np.reshape(BOARD, (3, 3)) * 1.0, [[8, 6, 7], [2, 5, 4], [3, None, 1]]]
    assert {hsearch.evaluate(value, "md") for value in values} == {21}


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (None, "'None' is not a board"),
        (7, "'7' is not a board"),
        ([], "^0 tiles"),
        ([[1, 2], [3]], "row 2 has 1 tile"),
        ([[[1]]], "a list of tiles, or a list of rows"),
        ([1.5, 2, 3, 0], r"'1\.5' is not a tile"),
    ],
)
def test_bad_python_values(value, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(value)


@st.composite
def damaged_boards(draw):
    text = list(draw(st.sampled_from(ONE_BOARD)))
    for _ in range(draw(st.integers(1, 4))):
        first = draw(st.integers(0, len(text)))
        last = first + draw(st.integers(0, 30)) // 4
        text[first:last] = draw(st.text('0129 ,;/|\n\t[]{}"#_x.-a²٣', max_size=3))
    return "".join(text)


def test_every_reader_gives_a_valid_board_or_a_clear_error():
    read, refused = set(), set()

    @SEEDED
    @given(damaged_boards(), st.sampled_from([None] * 7 + list(reading.FORMATS)))
    def attempt(text, form):
        count = 0
        try:
            for problem in hsearch.read(text, format=form):
                assert sorted(problem.start) == sorted(problem.goal) == list(range(problem.domain.shape.cells))
                count += 1
        except hsearch.InputError as error:
            assert str(error) and "\n" not in str(error)
            refused.add(text)
        else:
            assert count
            read.add(text)

    attempt()
    assert len(read) > 20 and len(refused) > 20  # a reader that refused everything would pass the rest


@SEEDED
@given(
    st.lists(st.tuples(st.integers(2, 7), st.integers(2, 7), st.integers()), min_size=1, max_size=3),
    st.sampled_from(" ,;\t|"),
)
def test_writing_then_reading_is_the_identity(shapes, separator):
    grids = [np.reshape(random.Random(seed).sample(range(r * c), r * c), (r, c)).tolist() for r, c, seed in shapes]
    problems = [hsearch.api.configure(None, {}).convert(grid) for grid in grids]
    expected = [(Tiles((len(grid), len(grid[0]))), tuple(np.ravel(grid).tolist())) for grid in grids]
    assert [(p.domain, p.start) for p in problems] == expected
    plain = ["\n".join(separator.join(map(str, row)) for row in grid) for grid in grids]
    lines = [problem.domain.write(problem) for problem in problems]
    for text in (
        "\n".join(lines),
        "\n\n".join(plain),
        "\n".join(f"{len(grid)} {len(grid[0])}\n{body}" for grid, body in zip(grids, plain, strict=True)),
        json.dumps(grids, indent=len(separator.strip()) or None),
        "board,id\n" + "\n".join(f"{line},{number}" for number, line in enumerate(lines)),
    ):
        assert [(p.domain, p.start) for p in hsearch.read(text)] == expected, text


@pytest.mark.parametrize(("start", "cause"), [((1, 1, 2, 0), "repeated"), (BOARD, "has 4 tiles")])
def test_a_problem_made_by_hand_is_checked(start, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(hsearch.Problem(Tiles("2x2"), start, (1, 2, 3, 0)))
