"""Every Python, shell and TOML block of the manual runs, page by page, in a scratch folder."""

import re
import shlex
import shutil
import sys
import tomllib
from itertools import groupby
from pathlib import Path

import pytest
from manual_pages import PAGES, blocks, commands, script

from support import HSEARCH, ROOT, spawn

LIMITED = "is interpreted under a node limit"
PARSED = "is only parsed"
OWN_CACHE = "gets a cache of its own"

# The commands that do not run as they stand: a part of each, what is done instead, and why.
EXCEPTIONS = {
    "pip install": (PARSED, "it installs"),
    "dask ": (PARSED, "it starts a cluster"),
    "--scheduler": (PARSED, "it needs a cluster"),
    "pytest ": (PARSED, "it runs other tests"),
    "mkdocs build": (PARSED, "test_site.py runs it"),
    "reproduce.py": (PARSED, "it takes minutes; tests/examples runs it on one board"),
    "hsearch bench examples/": (PARSED, "it takes minutes, or compiles many kernels"),
    'pdb("7-8")': (PARSED, "it builds 577 MB"),
    "--suite hardest28": (PARSED, "it needs those 577 MB"),
    "hsearch train": (PARSED, "it takes a minute; the page's Python trains for a second"),
    'learned("guide.npz")': (PARSED, "it needs that training"),
    "--time-limit 10": (LIMITED, "it uses all of its time"),
    "abc(seed=1)": (LIMITED, "it generates millions of states"),
    "cache clear": (OWN_CACHE, "the other tests need their kernels"),
}

# The other pages solve tiny instances, which `--interpret` does with the same moves in a fraction of the time.
COMPILED_PAGES = ("README.md", "docs/tutorial.md", "docs/domains/tiles.md", "docs/how-to/optimal.md")


def treatment(command):
    return next((how for part, (how, _) in EXCEPTIONS.items() if part in command), None)


def parse(command, folder):
    """Has the CLI parse each `hsearch` in the command. Of other programs, the files and extras named must exist."""
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    for is_operator, group in groupby(shlex.split(command, comments=True), lambda word: word in ("|", "&&", "&")):
        program, *words = group
        if not is_operator and Path(program).name == "hsearch":
            outcome = spawn([sys.executable, Path(__file__).with_name("parse_only.py"), *words], cwd=folder)
            assert outcome.status == 0, f"{command}\n{outcome.err}"
        for word in words:
            assert not word.startswith(("tests/", "benchmarks", "examples/")) or (ROOT / word).exists(), command
            assert not word.startswith(".[") or set(word[2:-1].split(",")) <= set(extras), command


def run(command, folder, interpret):
    how = treatment(command)
    flags = "--interpret --node-limit 200" if how == LIMITED else "--interpret" if interpret else ""
    program = shlex.join(HSEARCH)
    function = f'hsearch() {{ case $1 in solve) {program} "$@" {flags};; *) {program} "$@";; esac; }}'
    cache = folder / "cache" if how == OWN_CACHE else None
    outcome = spawn(["bash", "-o", "pipefail", "-c", f"{function}\n{command}"], cache=cache, cwd=folder)
    assert outcome.status in ((0, 4) if how == LIMITED else (0,)), f"{command}\n{outcome.err}"


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if script(page)])
def test_python_blocks(page, tmp_path):
    (tmp_path / "page.py").write_text(script(page))
    outcome = spawn([sys.executable, "page.py"], cwd=tmp_path)
    assert outcome.status == 0, outcome.err


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_shell_blocks(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for block in blocks(page):
        if block.file:
            (tmp_path / block.file).write_text(block.text)
    for command in commands(page):
        if treatment(command) == PARSED:
            parse(command, tmp_path)
        else:
            run(command, tmp_path, interpret=page not in COMPILED_PAGES)


def test_no_block_escapes_these_tests():
    for page in PAGES:
        assert 2 * len(blocks(page)) == len(re.findall(r"^\s*```", (ROOT / page).read_text(), re.MULTILINE)), page
        running = [command for command in commands(page) if treatment(command) != PARSED]
        for block in blocks(page):
            assert block.language in ("python", "sh", "toml", "text"), page
            if block.language == "toml" or block.file:
                assert block.file and any(block.file in command for command in running), f"{page}: {block.text}"


def test_every_exception_is_needed():
    everything = [command for page in PAGES for command in commands(page)]
    assert [part for part in EXCEPTIONS if not any(part in command for command in everything)] == []


@pytest.mark.parametrize(
    "command", ["hsearch solve - --no-such-flag", "hsearch solve - -s nosuch", "pytest tests/none"]
)
def test_parsing_notices_a_mistake(command, tmp_path):
    with pytest.raises(AssertionError):
        parse(command, tmp_path)
