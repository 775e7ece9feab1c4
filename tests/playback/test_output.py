"""Solutions as moves in each notation, as steps in a terminal, and as a page that plays them."""

import contextlib
import os
import subprocess

import pytest

import hsearch
from browser import offline_page
from support import FIGURE_1, HARD_8, HSEARCH, environment

NEAR = "1 2 3/0 5 6/4 7 8"  # the blank goes D, R, R


@pytest.mark.parametrize(("notation", "moves"), [("blank", "DRR"), ("tile", "ULL"), ("number", "478")])
def test_each_notation_is_written_and_read(cli, notation, moves):
    assert cli("solve", NEAR, "--notation", notation, "--json").row["moves"] == list(moves)
    assert cli("verify", NEAR, " ".join(moves), "--notation", notation).status == 0


@pytest.mark.parametrize("moves", ["dr2", "D1, R2", "down right Right", '["D", "R", "R"]', "4 7 8"])
def test_verify_reads_case_counts_words_and_numbers(cli, moves):
    assert cli("verify", NEAR, moves).status == 0


@pytest.mark.parametrize(
    ("moves", "status", "cause"),
    [
        ("DR3", 1, "move 4 (R) is illegal"),
        ("4 8", 1, "move 2 (8) is illegal"),
        ("UL2", 1, "use --notation tile"),
        ("DQ", 2, "'Q', at character 2"),
        ("R999999999", 2, "at most 50,000,000 moves"),
    ],
)
def test_verify_names_the_fault(cli, moves, status, cause):
    outcome = cli("verify", NEAR, moves)
    assert outcome.status == status and cause in outcome.out + outcome.err


def test_steps_fit_a_narrow_terminal(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "14")
    assert (
        "start   1. D\n1 2 3   1 2 3\n. 5 6   4 5 6\n4 7 8   . 7 8\n\n2. R    3. R\n"
        in cli("solve", NEAR, "--steps").out
    )
    assert cli("solve", NEAR, "--steps", "--json").row["length"] == 3


def tiles_shown(page):
    page.wait_for_function("document.getAnimations().length === 0")
    boxes = [(int(tile.inner_text()), tile.bounding_box()) for tile in page.locator("[data-tile]").all()]
    return [tile for tile, _ in sorted(boxes, key=lambda pair: (round(pair[1]["y"]), pair[1]["x"]))]


def test_the_page_plays_to_the_goal(cli, tmp_path):
    name = "</script><img src=x>"
    (tmp_path / "in.csv").write_text(f"id,board\n{name},{FIGURE_1}\nsecond,{NEAR}\n")
    length = cli("solve", tmp_path / "in.csv", "--html", tmp_path / "page.html", "--json").rows[0]["length"]
    with offline_page(tmp_path / "page.html") as page:
        start = [1, 4, 2, 3, 13, 6, 7, 8, 5, 10, 11, 9, 14, 15, 12]
        assert name in page.inner_text("h1") and tiles_shown(page) == start
        assert page.locator("#legend span").all_inner_texts() == [
            f"moves left: {length}",
            "md/3 + wd + lc: 18",
            "md/3: 3",
            "wd: 11",
            "lc: 4",
        ]
        page.select_option("#speed", "20")
        page.click("#play")
        page.wait_for_function(f"document.querySelector('output').textContent.startsWith('{length} of')")
        assert tiles_shown(page) == list(range(1, 16)) and page.inner_text("#play") == "Play"
        for key, step in [("ArrowLeft", length - 1), ("Home", 0), ("ArrowRight", 1)]:
            page.keyboard.press(key)
            assert page.input_value("#slider") == str(step)
        page.keyboard.press("Space")
        page.keyboard.press("Space")
        assert page.inner_text("#play") == "Play"
        page.locator("#slider").fill("0")
        assert tiles_shown(page) == start
        page.select_option("#choice", index=1)
        assert page.inner_text("output") == "0 of 3"


def test_a_page_that_cannot_be_written_is_refused_first(cli, tmp_path):
    (tmp_path / "in.txt").write_text(NEAR)
    for target, cause in [("absent/page.html", "cannot write"), ("in.txt", "would overwrite the input")]:
        outcome = cli("solve", tmp_path / "in.txt", "--html", tmp_path / target)
        assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
    assert (tmp_path / "in.txt").read_text() == NEAR


@pytest.mark.slow
def test_results_draw_themselves_in_a_notebook(tmp_path):
    from graphs import random_graph
    from maps import ROOMS, write

    results = [hsearch.solve(NEAR), hsearch.solve(write(tmp_path, ROOMS, [(0, 0, 4, 0)]), domain="grid")]
    results += [hsearch.solve(random_graph(12, 0).problem(0, 5)), hsearch.solve("812043765")]
    (tmp_path / "notebook.html").write_text(
        '<link rel="icon" href="data:,">' + "".join(r._repr_html_() for r in results)
    )
    with offline_page(tmp_path / "notebook.html") as page:
        drawn = [frame.locator("#stage :is([data-tile], canvas, pre)") for frame in page.frames[1:]]
        assert [parts.first.evaluate("e => e.tagName") for parts in drawn] == ["DIV", "CANVAS", "PRE"]
        assert [parts.count() for parts in drawn] == [8, 1, 1]
        assert "unsolvable" in page.inner_text("body")


@pytest.mark.parametrize("command", [["generate", "--count", "1000000"], ["solve", "--suite", "korf100", "--steps"]])
def test_a_closed_pipe_ends_quietly(command):
    with subprocess.Popen([*HSEARCH, *command], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert "rror" not in process.stderr.read() and process.wait() == 141


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("command", [["list"], ["solve", HARD_8, "-s", "anytime", "-H", "md + lc", "--steps"]])
def test_no_color(command):
    screen, terminal = os.openpty()
    shown = b""
    with subprocess.Popen(
        [*HSEARCH, *command], stdout=terminal, stderr=terminal, env=environment(NO_COLOR="1", TERM="xterm")
    ):
        os.close(terminal)
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert b"anytime" in shown and b"\x1b" not in shown


def test_an_id_cannot_drive_the_terminal(cli):
    out = cli("solve", f"id,board\n\x1b[2J,{NEAR}").out
    assert "\x1b" not in out and out.startswith(r"\x1b[2J: solved")


@pytest.mark.slow
def test_the_page_plays_a_variant_both_ways(cli, tmp_path):
    given = "3 3 0/1 0 2/2 1 1", "--goal", "1 1 1/2 2 ?/? ? ?", "--domain", 'tiles(metric="multi")'
    states = hsearch.solve(given[0], goal=given[2], metric="multi").states
    cli("solve", *given, "--html", tmp_path / "page.html")
    with offline_page(tmp_path / "page.html") as page:
        for step in (len(states) - 1, 2, 0, 3):
            page.locator("#slider").fill(str(step))
            assert tiles_shown(page) == [tile for tile in states[step] if tile]
