"""A benchmark's summary tables, plots and page."""

import csv
import json
import re
import shutil

import pytest

import hsearch
from browser import offline_page
from hsearch.tools.benchmark import summary
from support import ROOT

HOSTILE = r"=1+1 <img src=x onerror=alert(1)> $\bad{ 50% & _a|b [red]"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    configurations = [
        {"name": HOSTILE, "search": "astar(weight=3)", "heuristic": "md + lc"},
        {"name": "_limited", "search": "astar", "heuristic": "md + lc", "node_limit": 600},
    ]
    suites = [{"name": HOSTILE, "size": 3, "count": 20}]
    hsearch.bench({"name": HOSTILE, "suites": suites, "configurations": configurations}, out)
    return out


def test_means_are_over_what_all_solved(folder):
    rows = hsearch.report(folder)
    common = {row["position"] for row in rows[20:] if row["status"] == "solved"}
    lengths = [row["length"] for row in rows[:20] if row["position"] in common]
    (comparison,) = summary.compare(json.loads((folder / "manifest.json").read_text()), rows)
    assert 0 < len(common) < 20 and f"the {len(common)} instances" in comparison.table().note
    assert comparison.table().body[0][1:4] == ["20/20", "0", f"{sum(lengths) / len(lengths):.2f}"]


def test_names_stay_text(folder, cli):
    assert next(csv.DictReader((folder / "results.csv").read_text().splitlines()))["configuration"] == f"'{HOSTILE}"
    assert r"\$\textbackslash{}bad\{ 50\% \& \_a\textbar{}b" in (folder / "summary.tex").read_text()
    assert r"\<img" in (folder / "summary.md").read_text() and r"a\|b" in (folder / "summary.md").read_text()
    assert cli("report", folder).out.count(HOSTILE) == 2


def test_the_page_works_offline(folder):
    with offline_page(folder / "report.html") as page:
        assert page.inner_text("h1") == page.inner_text("td") == HOSTILE
        assert (page.locator("figure > svg").count(), page.locator("img").count()) == (6, 0)
        assert page.locator("svg text", has_text="_limited").count() == 5


def test_the_page_leads_with_what_differs(folder, tmp_path):
    def headings(place):
        return re.findall("<h3>(.*?)</h3>", (place / "report.html").read_text())

    assert headings(folder)[0] == "Instances solved" and "Moves over optimal" in headings(folder)
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("plots"))
    rows = [row | {"cost": 2.5, "optimal": True} for row in hsearch.report(folder) if row["status"] == "solved"]
    (tmp_path / "results.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    hsearch.report(tmp_path)
    assert headings(tmp_path)[:3] == [
        "Cost against effort",
        "Spread over the instances",
        "Instances solved against time",
    ]
    assert (tmp_path / "plots/1-solved.svg").exists() and "cost over optimal" in (
        tmp_path / "plots/1-excess.svg"
    ).read_text()
    assert "| cost over optimal |" in (tmp_path / "summary.md").read_text()
    assert "| moves over optimal |" in (folder / "summary.md").read_text()


def test_a_folder_of_format_1_opens(tmp_path):
    shutil.copytree(ROOT / "tests/data/format-1", tmp_path, dirs_exist_ok=True)
    assert [row["instance"] for row in hsearch.report(tmp_path)] == [1, 2]
    assert "tuncer25" in (tmp_path / "report.html").read_text()


def test_a_later_format_or_a_damaged_row_is_named(folder, tmp_path, cli):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    (tmp_path / "results.jsonl").write_text("{}\n" + (folder / "results.jsonl").read_text())
    assert "results.jsonl, line 1" in cli("report", tmp_path).err
    (tmp_path / "manifest.json").write_text('{"format": 99}')
    assert "later hsearch" in cli("report", tmp_path).err
