"""The examples and the manual's code run as they stand."""

import re
import sys
from importlib import metadata

import pytest

from support import FIGURE_1, HSEARCH, ROOT, spawn

PAGES = [
    "python",
    "benchmarks",
    "your-problem",
    "writing-heuristics",
    "writing-domains",
    "writing-searches",
    "learning",
]


def test_the_papers_configuration(cli):
    row = cli("solve", FIGURE_1, "--config", ROOT / "examples/paper-config.toml", "--json").row
    assert (row["status"], row["heuristic"]) == ("solved", "md/3 + wd + lc")


def test_compare():
    assert spawn([sys.executable, ROOT / "examples/compare.py"]).out.count("29 moves") >= 2


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in PAGES)])
def test_python_in_the_manual(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    (tmp_path / "page.py").write_text("\n".join(blocks))
    outcome = spawn([sys.executable, "page.py"], cwd=tmp_path)
    assert blocks and outcome.status == 0, outcome.err


def test_reproducing_the_paper(tmp_path):
    outcome = spawn([sys.executable, ROOT / "examples/paper/reproduce.py", tmp_path, "--first", 1, "--jobs", 2])
    assert outcome.status == 0, outcome.err
    tables = (tmp_path / "tables.md").read_text()
    assert re.findall(r"## Table (\d)", tables) == ["2", "3", "4", "6"]
    assert "| ours | 43 | 41 | 2 | 57 |" in tables and "| 1 | 34 | 37 | 34 | 34 |" in tables
    assert len(list(tmp_path.glob("figure-*.svg"))) == 3 and (tmp_path / "sweep/report.html").exists()


def test_the_plugin_reference_is_current():
    generated = spawn([*HSEARCH, "list", "--markdown"]).out
    page = (ROOT / "docs/plugins.md").read_text()
    assert set(page.split("\n\n")) <= set(generated.split("\n\n")), "run: hsearch list --markdown > docs/plugins.md"
    for entry in metadata.distribution("hsearch").entry_points:
        assert entry.group == "console_scripts" or re.search(rf"### `{entry.name}\b", page)
