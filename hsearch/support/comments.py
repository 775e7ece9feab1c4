"""Reads one instance a line, with `#` comments, even for a domain whose instances may themselves hold a `#`."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from hsearch.support.errors import quote
from hsearch.support.text import Source

T = TypeVar("T")


def parsed_lines(source: Source, parse: Callable[[str], T]) -> Iterator[T]:
    """Yields what `parse` makes of each line that is not empty or a comment.

    Only `parse` knows whether a `#` belongs to an instance, so a line that has one is also tried uncut. That reading
    wins if the `#` is in the middle of a word, or if the text before it does not parse. If it parses to something else
    and does not win, there is one warning for the source.
    """
    has_warned = False
    for number, line in source.lines():
        text, mark, comment = line.partition("#")
        uncut = _tried(parse, line) if mark else None
        instance = None
        if uncut is not None and text.strip() and (re.match(r"[^#]*[^#\s]#\S", line) or _tried(parse, text) is None):
            instance = uncut
        elif text.strip():
            try:
                instance = parse(text.strip())
            except ValueError as error:
                raise source.error(error, number) from None
        if uncut not in (None, instance) and not has_warned:
            source.warn(f"{quote(mark + comment)} is read as a comment, though it could be part of an instance", number)
            has_warned = True
        if instance is not None:
            yield instance


def _tried(parse: Callable[[str], T], text: str) -> T | None:
    try:
        return parse(text.strip())
    except Exception:  # a parser that was not written for comments may fail on one in any way
        return None
