"""The manual's pages, and the code blocks in them."""

import re
from typing import NamedTuple

from support import ROOT

PAGES = ["README.md", *sorted(page.relative_to(ROOT).as_posix() for page in (ROOT / "docs").rglob("*.md"))]


class Block(NamedTuple):
    language: str
    file: str  # where the page tells the reader to save it, as in ```toml title="first.toml"; or empty
    text: str


def blocks(page, language=None):
    found = re.findall(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    return [block for block in map(Block._make, found) if language in (None, block.language)]


def script(page):
    """The page's Python blocks as one program."""
    return "\n".join(block.text for block in blocks(page, "python"))


def commands(page):
    return [line for block in blocks(page, "sh") for line in block.text.splitlines() if line]
