"""The list in hsearch/public.py agrees with the code and with the manual."""

import ast
import re
from importlib import import_module

import pytest
from manual_pages import PAGES, script

import hsearch
import hsearch_heuristics
from hsearch.public import PUBLIC
from support import ROOT

API_PAGE = "docs/reference/api.md"


@pytest.mark.parametrize("module", PUBLIC)
def test_each_name_imports_and_has_a_docstring(module):
    for name in PUBLIC[module]:
        value = getattr(import_module(module), name)
        if name.isupper():  # a constant cannot hold a docstring, so a page must explain it
            assert any(f"`{name}`" in (ROOT / page).read_text() for page in PAGES if page != API_PAGE), name
        else:
            assert (value.__doc__ or "").strip(), name


def test_the_packages_offer_what_is_listed():
    assert set(PUBLIC["hsearch"]) == set(hsearch.__all__)
    assert set(PUBLIC["hsearch_heuristics"]) == set(hsearch_heuristics.__all__)


def test_the_page_matches_the_list():
    lines = [f"- `{module}`: " + ", ".join(f"`{name}`" for name in names) for module, names in PUBLIC.items()]
    assert re.findall(r"^- `hsearch.*", (ROOT / API_PAGE).read_text(), re.MULTILINE) == lines


def names_used(source):
    """Each module of ours and name that a program imports, or reaches as in `hsearch.solve`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hsearch"):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names if re.match(r"hsearch.", alias.name))
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "hsearch":
            yield "hsearch", node.attr


def test_the_manuals_examples_use_only_public_names():
    used = {pair for page in PAGES for pair in names_used(script(page))}
    assert ("hsearch", "solve") in used
    assert [(module, name) for module, name in used if name not in PUBLIC.get(module, ())] == []
