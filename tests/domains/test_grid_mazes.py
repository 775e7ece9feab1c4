"""Grids that are given as mazes in text, as matrices or as pictures."""

import struct

import numpy as np
import pytest
from PIL import Image

import hsearch
from hsearch_domains.grid import Grid

MAZE = "#########\n#A  #   #\n# # # # #\n# #   #B#\n#########\n"
MATRIX = np.array([[0, 0, 1, 0, 0, 0], [1, 0, 1, 0, 1, 0], [0, 0, 0, 0, 1, 0]])


def spelled(old, new):
    return MAZE.translate(str.maketrans(old, new))


def joined(text, separator):
    return "\n".join(map(separator.join, text.splitlines()))


@pytest.mark.parametrize(
    "text",
    [
        MAZE,
        spelled("AB ", "SG."),
        spelled("AB#", "se█"),
        spelled("AB", "OX"),
        spelled("AB#", "P.%"),
        spelled("AB#", "SEX"),
        spelled("# ", "10"),
        joined(spelled(" ", "."), " "),
        joined(spelled("# ", "10"), " "),
        joined(MAZE, ",").replace(" ", ""),
        "My maze\n5 9\n\n" + MAZE.replace("\n", "  \r\n\r\n"),
        "\n    " + MAZE.replace("\n", "\n    "),
        repr(MAZE.splitlines()).replace(", ", ",\n ").strip("[]"),
    ],
)
def test_mazes(text):
    result = hsearch.solve(text, domain="grid(neighbours=4)")
    assert (result.length, result.states[0], result.states[-1]) == (12, (1, 1), (7, 3))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (spelled("B", " "), "no end is marked"),
        (spelled("B", "S"), r"both \(1, 1\) and \(7, 3\)"),
        (spelled("B", "?"), r"line 4: '\?' is no wall"),
        ("S..#\n...\n...E", "line 2: this row has 3 cells"),
        (MAZE + "\n" + MAZE, "line 6: this line is blank"),
        ("S" + "." * 9000 + "E", "8,192 cells a side"),
        ("0 0 1 1", "no map is given"),
        ("NaN,0,1,0\nS,0,0,E\n0,0,0,0", "line 1: 'NaN' is no wall"),
    ],
    ids=range(8),
)
def test_bad_mazes(text, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.solve(text, domain="grid")


def test_an_empty_row_of_a_spreadsheet_is_floor():
    assert hsearch.solve("sep=,\nS,#,\n,,\n#,#,E", domain="grid(neighbours=4)").length == 4


def length(path, query="0 0 5 2", **options):
    return hsearch.solve(query, domain=Grid(4, path, **options)).length


@pytest.mark.parametrize("form", [{}, {"fmt": "%d", "delimiter": ","}, {"fmt": "%d", "delimiter": ""}])
def test_matrices(tmp_path, form):
    np.savetxt(ones := tmp_path / "ones.txt", MATRIX, **form)
    np.savetxt(zeros := tmp_path / "zeros.txt", 1 - MATRIX, **form)
    assert length(ones) == length(ones, "(0,0) (5,2)") == length(zeros, "[0, 0] -> [5, 2]", wall=0) == 11


@pytest.mark.parametrize("show", [str, lambda matrix: str(matrix.tolist()), lambda matrix: repr(matrix == 1)])
def test_matrices_as_python_prints_them(tmp_path, show):
    (path := tmp_path / "matrix.txt").write_text(show(MATRIX))
    assert length(path) == 11


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "alpha", "16 bits"])
def test_pictures(tmp_path, mode):
    if mode == "alpha":  # black all over, and clear where it is free
        picture = Image.fromarray(np.uint8(MATRIX[..., None] * [0, 0, 0, 255]))
    elif mode == "16 bits":
        picture = Image.fromarray(np.uint16(60000 - 55000 * MATRIX))
    else:
        picture = Image.fromarray(np.uint8(255 - 255 * MATRIX)).convert("RGB").convert(mode)
    picture.save(path := tmp_path / "maze.png")
    assert length(path) == 11


def test_bad_pictures(tmp_path):
    Image.fromarray(np.uint8(255 * MATRIX)).save(path := tmp_path / "maze.png")
    assert length(path, wall=1) == 11
    whole = path.read_bytes()
    huge = whole[:16] + struct.pack(">II", 90000, 90000) + whole[24:]
    for content, cause in [(huge, "90,000 by 90,000"), (whole[:45], "damaged"), (whole[:12], "damaged")]:
        path.write_bytes(content)
        with pytest.raises(hsearch.InputError, match=cause):
            length(path)
