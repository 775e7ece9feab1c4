"""Skips the titles before the first board, and warns when skipped text may have been part of a board."""

import re
from itertools import chain, tee

from hsearch import Source
from hsearch.support.errors import quote
from hsearch_domains.tiles.reading import blanks, layouts, records, tokens
from hsearch_domains.tiles.reading.lines import Lines, Numbered
from hsearch_domains.tiles.reading.tokens import Entry

_WORD = re.compile(r"[^\W\d_]{3,}|[^\W\x00-\x7f]")
_MISSING = ("nan", "inf", "null", "none")  # what programs write in a cell that has gone wrong
NOT_BOARDS = "this is a Moving AI file, and holds no boards; give a .scen file with --domain grid"
_STATED_GOAL = re.compile(r"\W*(?:goal|target)(?:[ _-]?(?:state|board))?\s*[:=]\s*\S", re.IGNORECASE)
_MOVING_AI = re.compile(r"type\s+octile|\d+[\s,;].*\.map[\s,;]+\d")


def skip(source: Source, numbered: Numbered, keep: str = "") -> tuple[list[tuple[int, str]], str | None, Numbered]:
    """Skips titles. Returns those that hold numbers, the first line after them, and the lines that are left to read.

    A line that equals `keep` is never a title. If there are only titles, the last one is left to read, so that the
    error quotes it.
    """
    titles: list[tuple[int, str]] = []
    comments: list[tuple[int, str]] = []  # one may yet prove to be a row that starts with #
    last = None
    while pair := next(numbered, None):
        number, line = pair
        if _MOVING_AI.match(line[:1000]):
            raise source.error(NOT_BOARDS, number)
        if records.csv_delimiter(line) or records.looks_like_json(line) or line.strip(' ,;\t"').lower() == keep != "":
            return titles, line, chain([pair], numbered)
        if _STATED_GOAL.match(line[:1000]):
            source.warn(f"{quote(line.strip())} is skipped, and sets no goal; --goal does", number)
        if (found := next(Lines([pair]), None)) is None:
            comments = [*comments[-3:], pair]
            continue
        is_title = _is_title(found.text)
        if is_title and "x" in found.text.lower():  # 2 x 3 is a size, or a row with its blank
            numbered, following = tee(numbered)
            is_title = not layouts.is_board(layouts.without_repeats(Lines(chain([pair], following))))
            del following  # or it would hold on to every later line
        if not is_title:
            return titles, line, chain(comments, [pair], numbered)
        last, comments = pair, []
        titles = [*titles[-99:], (number, found.text)] if re.search(r"\d", found.text) else titles
    return (titles[:-1], last[1], iter([last])) if last else ([], None, numbered)


def holds_board(title: str) -> bool:
    """Returns whether a title has a complete board in it. A year such as 2013 does not count."""
    runs = re.findall(r"[\d_.*][\d_.*x\s,;/|\[\]()-]*", title[:1000])
    return any(tokens.is_board(tokens.rows_in(run.strip())) for run in runs if not re.fullmatch(r"\s*20\d\d\W*", run))


def could_belong(skipped: str, entry: Entry) -> bool:
    """Returns whether a skipped comment or title suggests that the board has another size than it was read at."""
    words = re.findall(r"[^\s,;|]+", skipped[:1000])
    cells, columns = entry.size.cells, entry.size.columns
    if size := re.fullmatch(r"\s*(\d{1,3}) *[xX×] *(\d{1,3})\s*", skipped):
        return sorted(entry.size) != sorted(map(int, size.groups()))
    if not entry.marks_blank:
        return any(int(run) > cells for run in re.findall(r"\d{1,16}", skipped[:1000]))
    return (
        len(words) == columns
        and skipped[0] != "#"
        and any(cells <= (tokens.number(word) or 0) < cells + columns for word in words)
    )


def warn(source: Source, line: int, skipped: str) -> None:
    """Warns that a comment or title was skipped though it may hold tiles."""
    kind = "comment" if skipped[0] == "#" else "title"
    source.warn(f"{quote(skipped.strip())} is skipped as a {kind}, though it may hold tiles", line)


def _is_title(text: str) -> bool:
    """Returns whether a line is mostly words. A board with a typo must not pass, so that it is refused, not skipped."""
    if tokens.is_board([[text.strip()]]) or re.fullmatch(r"\s*\?(?:[\s,;|/]+\?)+\s*", text[:1000]):
        return False  # the latter is a row of a goal
    parts = re.findall(
        r"[^\s,;|/\[\](){}\"':]+", re.sub(r"(?i)(?<!\d)\d{1,3} *[x×] *\d{1,3}(?!\d)", "size", text[:1000])
    )
    if sum(map(blanks.is_mark, parts)) == 1 and sum(map(str.isdigit, parts)) == len(parts) - 1 > 0:
        return False  # a row with a word for its blank
    tiles = sum(tokens.number(part) is not None or 2 * sum(map(str.isdigit, part)) > len(part) for part in parts)
    words = sum(
        bool(_WORD.search(part)) and part.lower() not in _MISSING and tokens.unpacked([part]) == [part]
        for part in parts
    )
    if len(parts) == 1:
        return words == 1 and not tiles
    return (tiles == 0 and not re.search(r"\d-\S-|-\d-", text[:1000])) or (words > 0 and 2 * tiles <= len(parts))
