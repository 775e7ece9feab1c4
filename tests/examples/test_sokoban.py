"""The Sokoban example against a plain simulator and a breadth-first search over single steps."""

import json
import sys
from collections import deque

import pytest

from support import HSEARCH, ROOT, spawn

FOLDER = ROOT / "examples/sokoban"
LEVELS = [block.splitlines()[1:] for block in (FOLDER / "levels.xsb").read_text().split("\n\n")]
STEPS = {"l": -1, "r": 1, "u": -1j, "d": 1j}
CORNER = "######|#    #|# $  #|#@ #.#|######"
FAULTS = {
    "#####|#@$. |#####": "open at row 2, column 4",
    "## ##|#@$.#|#####": "open at row 1, column 3",
    "#####|# $.#|#####": "no player",
    "#####\n\n#@$.#\n#####": "ends after row 1 with no player",
    "######|#@@$.#|######": "2 players",
    "######|#@$$.#|######": "has 2 and 1",
    "######|#@$#.#|######": "walled off",
    "#####\n#@x.#\n#####": "line 2: 'x' is none of the signs",
    f"{'#' * 33}|#@$.#|#####": "at most 32 rows",
    f"{'#' * 19}|#@{'*' * 16}#|{'#' * 19}": "at most 15 boxes",
}


def cells(rows, signs):
    return frozenset(x + y * 1j for y, row in enumerate(rows) for x, sign in enumerate(row) if sign in signs)


def step(walls, player, boxes, letter):
    there, beyond = player + STEPS[letter], player + 2 * STEPS[letter]
    if there in walls or (there in boxes and (beyond in walls or beyond in boxes)):
        return None
    return there, boxes - {there} | {beyond} if there in boxes else boxes


def fewest_pushes(rows):
    walls, goals, [player] = cells(rows, "#"), cells(rows, ".+*"), cells(rows, "@+")
    waiting, seen = deque([(0, (player, cells(rows, "$*")))]), set()
    while waiting:
        pushes, state = waiting.popleft()
        if state[1] == goals:
            return pushes
        if state not in seen:
            seen.add(state)
            for child in filter(None, (step(walls, *state, letter) for letter in STEPS)):
                if child[1] == state[1]:
                    waiting.appendleft((pushes, child))
                else:
                    waiting.append((pushes + 1, child))


def command(*words):
    # A process of its own keeps the plugins out of the other tests' registry.
    return spawn([*HSEARCH, *words, "--domain", "sokoban", "--plugin", FOLDER / "hsearch_sokoban.py"])


@pytest.fixture(scope="module")
def solved():
    outcome = command("solve", FOLDER / "levels.xsb", "--json")
    assert outcome.status == 0, outcome.err
    return [json.loads(line) for line in outcome.out.splitlines()]


@pytest.mark.slow
def test_push_counts_are_those_of_breadth_first_search(solved):
    assert len(LEVELS) >= 10
    assert [(row["length"], row["optimal"]) for row in solved] == [(fewest_pushes(rows), True) for rows in LEVELS]


@pytest.mark.slow
def test_lurd_replays(solved):
    for rows, row in zip(LEVELS, solved, strict=True):
        [player], boxes = cells(rows, "@+"), cells(rows, "$*")
        for letter in "".join(row["moves"]):
            before = boxes
            player, boxes = step(cells(rows, "#"), player, boxes, letter.lower())
            assert letter.isupper() == (boxes != before)
        assert boxes == cells(rows, ".+*")


@pytest.mark.slow
def test_a_file_as_people_have_it(solved, tmp_path):
    levels = ["\n".join(rows).replace(" ", floor) for rows, floor in zip(LEVELS[3:6], "-_ ", strict=True)]
    text = "My set #1\n-----\n" + "".join(f"Level {n}\n{rows} ; last\nTitle: A\n" for n, rows in enumerate(levels))
    (tmp_path / "set.xsb").write_text(text, encoding="utf-8-sig", newline="\r\n")
    outcome = command("solve", tmp_path / "set.xsb", "--json", "--interpret")
    assert [json.loads(line)["moves"] for line in outcome.out.splitlines()] == [row["moves"] for row in solved[3:6]]


def test_faults_are_named():
    script = f"""
import hsearch
hsearch.load_plugin({str(FOLDER / "hsearch_sokoban.py")!r})
for level, moves in {[*((level, "") for level in FAULTS), *((CORNER, m) for m in ("uRRurD", "l", "uRR", "uRRR"))]!r}:
    try:
        print("cost", hsearch.verify(level, moves, domain="sokoban", interpret=True))
    except (hsearch.InputError, hsearch.InvalidSolution) as error:
        print(error)
"""
    wanted = [*FAULTS.values(), "cost 3", "into a wall", "not the goal", "step 4 (R) pushes a box that is blocked"]
    for line, words in zip(spawn([sys.executable, "-c", script]).out.splitlines(), wanted, strict=True):
        assert words in line


def test_steps():
    out = command("solve", CORNER, "--steps", "--interpret").out
    assert "uRRurD" in out and "#  #*#" in out


@pytest.mark.slow
def test_check():
    outcome = command("check", "-H", "pushes")
    assert outcome.status == 0, outcome.out + outcome.err
