"""Boards as people bring them. The form is detected from the first lines, and the rest is streamed."""

import re
from collections.abc import Iterator
from itertools import chain

from hsearch import InputError, Source
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.reading import layouts, records, tokens
from hsearch_domains.tiles.reading.lines import Lines
from hsearch_domains.tiles.reading.tokens import Entry

FORMATS = (*layouts.LAYOUTS, "csv", "json")

_WORD = re.compile(r"[^\W\d_]{3,}|[^\W\x00-\x7f]")
_MISSING = ("nan", "inf", "null", "none")  # what programs write in a cell that has gone wrong


def entries(source: Source, size: Size | None, form: str | None) -> Iterator[Entry]:
    numbered = source.lines()
    first = _past_titles(numbered, keep="board" if form == "csv" else "")
    if first is None:
        return
    numbered = chain([first], numbered)
    if form == "csv" or (form is None and records.csv_delimiter(first[1])):
        yield from records.from_csv(source, numbered, size)
    elif form == "json" or (form is None and records.looks_like_json(first[1])):
        yield from records.from_json(source, numbered, size)
    else:
        lines = Lines(numbered)
        try:
            yield from layouts.LAYOUTS[form or layouts.detect(lines, size)](lines, size)
        except InputError as error:
            raise source.error(error, lines.blamed) from None


def _past_titles(numbered: Iterator[tuple[int, str]], keep: str = "") -> tuple[int, str] | None:
    """The first line of substance. If there are only titles, the last of them, which is then refused as a board."""
    title = None
    for number, line in numbered:
        if records.csv_delimiter(line) or records.looks_like_json(line):
            return number, line
        if (found := next(Lines([(number, line)]), None)) is None:
            continue
        if line.strip(' ,;\t"').lower() == keep != "" or not _is_title(found.text):
            return number, line
        title = number, line
    return title


def _is_title(text: str) -> bool:
    """Mostly words. A board with a slip in it is not skipped as a title, but refused."""
    parts = re.findall(r"[^\s,;|/\[\](){}\"':]+", re.sub(r"(?i)\d+ *[x×] *\d+", "size", text[:1000]))
    tiles = sum(tokens.number(part) is not None or 2 * sum(map(str.isdigit, part)) > len(part) for part in parts)
    words = sum(
        bool(_WORD.search(part)) and part.lower() not in _MISSING and tokens.unpacked([part]) == [part]
        for part in parts
    )
    if len(parts) == 1:
        return words == 1 and not tiles
    return tiles == 0 or (words > 0 and 2 * tiles <= len(parts))
