"""Finds labels such as `Start:` and `Goal:`, which say what the next board is, and the same words in CSV headers."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from hsearch.support.text import narrow
from hsearch_domains.tiles.reading.lines import Numbered

GOAL_NAME = re.compile(r"blank[ _-](?:first|last)|snail", re.IGNORECASE)

_LABEL = re.compile(
    r"(?:the\s+)?"
    r"(?:start(?:ing)?|init(?:ial)?|begin(?:ning)?|source|from|input|current|scrambled?|given"
    r"|(?P<goal>goal|target|final|end(?:ing)?|finish|dest(?:ination)?|desired|solved|to))"
    r"(?:[ _-]?(?:state|board|position|config(?:uration)?|node|puzzle|grid|layout))?"
    r"(?:(?:\s+is)?(?:\s*\d+)?\s*[:=]|[\]>]|(?=[\s,;]|$))(?P<rest>.*)",
    re.IGNORECASE,
)
_FRAME = re.compile(r"^[\s*=<\[-]*")  # as in --- Goal ---, or [goal]
_SECOND_LABEL = re.compile(r"(?<=[\d\])])[\s,;]+(?=[A-Za-z][A-Za-z _]{1,20}[:=])")
_HEADING = re.compile(
    r"(?!.*(?:blank|empty|snail|space|gap))(?=.{,200}$)[\s*=-]*(?=[a-z]*[g-z])[a-z]{2}[^\d{]*(?:\d{1,4}(?!\d)\D*){,2}",
    re.IGNORECASE,
)


class Label(NamedTuple):
    """A label's line number, and whether it announces a goal or a start."""

    line: int
    is_goal: bool


def role(name: str) -> str | None:
    """Returns "board" or "goal" if a key or a column's name is a word for one of them, such as "start" or "target"."""
    match = _LABEL.fullmatch(name)
    return None if not match or match["rest"] else "goal" if match["goal"] else "board"


def csv_delimiter(line: str) -> str | None:
    """Returns the delimiter if the line is a CSV header: one with `board` among its columns, or a start and a goal."""
    for delimiter in ",;\t|" if re.search("[A-Za-z]{4}", line) and not line.startswith("# ") else "":
        names = [name.strip(' "').lower() for name in line.split(delimiter)]
        if ("board" in names and sum(map(bool, names)) > 1) or {"board", "goal"} <= set(map(role, names)):
            return delimiter
    return None


def sections(numbered: Numbered) -> Iterator[tuple[Label | None, Numbered]]:
    """Yields each label with the lines under it. Lines before the first label come first, with None."""
    for label, lines in groupby(_labelled(_one_label_a_line(numbered)), key=lambda line: line[0]):
        yield label, ((number, text) for _, number, text in lines)


def _one_label_a_line(numbered: Numbered) -> Numbered:
    """Splits a line such as `Start: ... Goal: ...` in two."""
    for number, line in numbered:
        parts = _SECOND_LABEL.split(line, maxsplit=1) if len(line) < 1000 and _LABEL.match(line) else []
        yield from ((number, part) for part in (parts if parts[1:] and _LABEL.match(parts[1]) else [line]))


def _labelled(numbered: Numbered) -> Iterator[tuple[Label | None, int, str]]:
    """Yields each line, without its label, together with the label that it comes under."""
    label, in_table = None, False
    headings: list[tuple[int, str]] = []  # such as Puzzle 2, which are left out if a label comes next
    for number, line in numbered:
        in_table = in_table or bool(csv_delimiter(line))
        match = None if in_table else _LABEL.match(_FRAME.sub("", narrow(line), count=1).replace("**", ""))
        if match and _is_instance(rest := re.sub(r"^[,;]+|^\s*[-=>:]+(?:\s|$)", "", match["rest"])):
            # Spaces stand in for the label, so that a first row beside it stays in its columns.
            label, line = Label(number, bool(match["goal"])), rest.rjust(len(line))
            headings.clear()
        elif not in_table and len(headings) < 100 and (_HEADING.fullmatch(line) or (headings and not line.strip())):
            headings.append((number, line))
            continue
        while headings:
            yield label, *headings.pop(0)
        yield label, number, line
    yield from ((label, *heading) for heading in headings)


def _is_instance(rest: str) -> bool:
    """Returns whether the text after a label is empty, tiles or a goal's name. If not, the line is a title."""
    text = rest.partition("# ")[0].strip(' \t,;"')[:1000].lower()
    if not text or GOAL_NAME.fullmatch(text):
        return True
    has_word = re.search(r"(?=[a-z]*[g-z])[a-z]{2}|\d{4}-\d\d-", text)
    return not has_word and not re.fullmatch(r"[^\d\[]*\d{,2}[.)]?", text)
