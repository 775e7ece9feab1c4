"""Reads files of boards in the forms that people have them. `entries` is the way in.

A file is recognised from its first lines, and the rest is streamed. First the input is cut at labels such as `Start:`
and `Goal:` (`labels`). In each section, any titles are skipped (`titles`), and the first line after them decides: a
header with a `board` column means CSV, and an opening brace or a nested list means JSON (`records`). Anything else is
plain text, for which `detection.detect` looks ahead and picks one of five `layouts`: a board on each line, a row on
each line, a size before each board, Korf's numbered list, or eaburns's lists of positions. The option `format`
overrides these decisions. Whatever the form, the text of each board goes to `tokens`, which checks it and returns an
`Entry`. Last, starts are matched with their goals (`pairs`). Where another reading was plausible, the user gets a
warning, or an error that names the option to give.

The other files serve those steps:

- `lines`: the lines of plain text without comments, with lookahead.
- `hashes`: whether a `#` starts a comment or is the blank.
- `spellings`: splits a line into rows and cells.
- `blanks`: finds a blank that is written as a letter, an empty cell or a space.
- `labelled`: reads the boards of variants, where all else has failed.

Two more are used by the domain: `goals` reads the option `goal`, and `scrambles` reads boards that are given as moves.
"""

from collections.abc import Iterator
from functools import partial
from itertools import dropwhile

from hsearch import InputError, Source
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.reading import detection, labelled, layouts, pairs, records, titles
from hsearch_domains.tiles.reading.lines import Lines, Numbered
from hsearch_domains.tiles.reading.tokens import Entry

FORMATS = (*layouts.LAYOUTS, "csv", "json", "pairs", "scramble")


def entries(source: Source, size: Size | None, form: str | None) -> Iterator[Entry]:
    """Yields each board in the source, and warns once of each note. `form` is one of `FORMATS`, or None to detect."""
    if form is None and source.path and source.path.suffix.lower() == ".scen":
        raise source.error(titles.NOT_BOARDS)
    read = partial(_section, source, size, form)
    if form not in ("csv", "korf", "eaburns"):
        read = partial(labelled.after, read, source, size=size)
    found = read(source.lines()) if form == "csv" else pairs.by_labels(source, source.lines(), read)
    if form in ("pairs", None):
        found = pairs.by_turns(source, found) if form else pairs.with_hint(source, found)
    warned = set()
    for entry in found:
        if entry.note and entry.note not in warned:
            source.warn(entry.note, entry.line)
            warned.add(entry.note)
        yield entry


def _section(source: Source, size: Size | None, form: str | None, numbered: Numbered) -> Iterator[Entry]:
    """Yields the boards in a run of lines that has no label in it."""
    paired, form = form == "pairs", None if form == "pairs" else form
    skipped, first, numbered = titles.skip(source, numbered, keep="board" if form == "csv" else "")
    if first is None:
        return
    for title in [title for title in skipped if titles.holds_board(title[1])]:
        titles.warn(source, *title)
        skipped.remove(title)
    if form == "csv" or (form is None and records.csv_delimiter(first)):
        yield from records.from_csv(source, dropwhile(lambda pair: pair[1] != first, numbered), size)
    elif form == "json" or (form is None and records.looks_like_json(first)):
        yield from records.from_json(source, numbered, size)
    else:
        yield from _plain(
            source, Lines(pairs.one_a_line(numbered, size) if paired else numbered, size), size, form, skipped
        )


def _plain(
    source: Source, lines: Lines, size: Size | None, form: str | None, skipped: list[tuple[int, str]]
) -> Iterator[Entry]:
    """Yields the boards in plain text, and warns once if a skipped title or comment may have been part of one."""
    lines.skipped += skipped
    warned = False
    try:
        for entry in (layouts.LAYOUTS[form] if form else detection.read)(lines, size):
            suspects = [] if warned else [text for text in lines.skipped if titles.could_belong(text[1], entry)]
            if suspects:
                titles.warn(source, *suspects[0])
                warned = True
            while lines.skipped and lines.skipped[0][0] < (entry.line or 0):
                lines.skipped.popleft()
            yield entry
    except InputError as error:
        raise source.error(error, lines.blamed) from None
