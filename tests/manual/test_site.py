"""The manual builds into a site, its links and paths lead somewhere, and its generated page is current."""

import json
import re
import sys
from importlib import metadata

import pytest
from manual_pages import PAGES

from support import HSEARCH, ROOT, spawn


@pytest.mark.slow
def test_the_site_builds_without_a_warning_or_the_network(tmp_path):
    for package in ("mkdocs", "mkdocstrings"):
        pytest.importorskip(package, reason='the site needs pip install ".[docs]"')
    outcome = spawn([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path], cwd=ROOT)
    assert outcome.status == 0 and "warning" not in outcome.err.lower(), outcome.err
    index = json.loads((tmp_path / "search/search_index.json").read_text())
    assert "reference/api.html#hsearch.solve" in {entry["location"] for entry in index["docs"]}
    for page in tmp_path.rglob("*.html"):
        assert not re.search(r'<(script|link|img)[^>]+(src|href)="(https?:)?//', page.read_text()), page


def test_links_and_source_paths_exist():
    missing = []
    for page in PAGES:
        text = (ROOT / page).read_text()
        links = [(ROOT / page).parent / link for link in re.findall(r"\]\((?!http)([\w./-]+)(?:#[\w-]+)?\)", text)]
        paths = re.findall(r"`((?:hsearch|domains|heuristics|examples|tests|benchmarks)/[\w./-]+)`", text)
        missing += [(page, path) for path in (*links, *(ROOT / path for path in paths)) if not path.exists()]
    assert missing == []


def test_the_plugin_reference_is_current():
    generated = spawn([*HSEARCH, "list", "--markdown"]).out
    page = (ROOT / "docs/plugins.md").read_text()
    assert set(page.split("\n\n")) <= set(generated.split("\n\n")), "run: hsearch list --markdown > docs/plugins.md"
    for entry in metadata.distribution("hsearch").entry_points:
        assert not entry.group.startswith("hsearch") or re.search(rf"### `{entry.name}\b", page)
