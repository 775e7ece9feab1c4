"""The scripts and the configuration in examples/ run as they stand."""

import re
import sys

import pytest

from support import FIGURE_1, ROOT, spawn


def test_the_papers_configuration(cli):
    config = ROOT / "examples/paper-config.toml"
    row = cli("solve", FIGURE_1, "--config", config, "--json").row
    assert (row["status"], row["length"]) == ("solved", 29)
    # The file names the 15-puzzle's defaults, so only another size shows that it is read.
    small = cli("solve", "1 2 3/4 5 6/0 7 8", "--config", config, "--interpret", "--json").row
    for one in (row, small):
        assert (one["search"], one["heuristic"]) == ("bastar(first=75000, then=15000)", "md/3 + wd + lc")


@pytest.mark.slow
def test_compare():
    outcome = spawn([sys.executable, ROOT / "examples/compare.py"])
    assert outcome.status == 0, outcome.err
    lengths = re.findall(r"^([a-z]+).*: (\d+) moves", outcome.out, re.MULTILINE)
    assert lengths == [("astar", "29"), ("idastar", "29"), ("bastar", "29")]


@pytest.mark.slow
def test_reproducing_the_paper(tmp_path):
    outcome = spawn([sys.executable, ROOT / "examples/paper/reproduce.py", tmp_path, "--first", 1, "--jobs", 2])
    assert outcome.status == 0, outcome.err
    tables = (tmp_path / "tables.md").read_text()
    assert re.findall(r"## Table (\d)", tables) == ["2", "3", "4", "6"]
    assert "| ours | 43 | 41 | 2 | 57 |" in tables and "| 1 | 34 | 37 | 34 | 34 |" in tables
    assert len(list(tmp_path.glob("figure-*.svg"))) == 3 and (tmp_path / "sweep/report.html").exists()
