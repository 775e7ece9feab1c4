"""The page that replays a traced search."""

from fractions import Fraction

import hsearch
from browser import offline_page

HOSTILE = "</script><img src=x><!--<script>=1+1"


def line(length, goal):
    """Each state leads to the next one, at a cost of a half."""

    def successors(state):
        return [((HOSTILE, state[1]), (HOSTILE, state[1] + 1), Fraction(1, 2))] if state[1] < length else []

    return hsearch.Problem.from_functions(
        start=(HOSTILE, 0), successors=successors, is_goal=lambda state: state[1] == goal, heuristic=lambda _: 3
    )


def test_the_page_replays_the_search_and_lists_the_moves(tmp_path):
    solved, unsolvable = hsearch.solve(line(2000, 2000), trace=1500), hsearch.solve(line(4, 9), trace=10)
    (tmp_path / "page.html").write_text(solved.to_html(unsolvable), encoding="utf-8")
    assert "<iframe" in unsolvable._repr_html_()
    with offline_page(tmp_path / "page.html") as page:
        assert f"{solved.expanded:,} expanded" in page.inner_text("#effort")
        assert "first 1,500" in page.inner_text("#show-search")
        page.locator("#slider").fill("1201")
        cells = page.locator("tr[aria-current] td").all_inner_texts()
        assert cells == ["1,201", str((HOSTILE, 1200)), "600", "3", "603"] and page.locator("tr").count() < 300
        page.click("#show-solution")
        assert "cost to the goal" in page.text_content("#chart") and not page.is_visible("table")
        page.locator("#slider").fill("1000")
        page.click("#moves [title='move 1003']")
        assert page.inner_text("#moves [aria-current]") == str((HOSTILE, 1002))
        assert page.inner_text("#stage") == str((HOSTILE, 1003)) and page.locator("#moves button").count() < 300
        page.select_option("#choice", index=1)
        assert "unsolvable" in page.inner_text("h1") and not page.is_visible("#show-solution")
        assert (page.locator("tbody tr").count(), page.locator("img").count()) == (5, 0)


def test_a_search_that_is_cut_short_gets_a_page(cli, tmp_path):
    command = ["solve", "8 6 7/2 5 4/3 0 1", "-s", "astar", "-H", "md", "--interpret", "--node-limit", "20"]
    cli(*command, "--html", tmp_path / "page.html")
    assert not (tmp_path / "page.html").exists()
    cli(*command, "--html", tmp_path / "page.html", "--trace", "5")
    assert "8 6 7" in (tmp_path / "page.html").read_text()
