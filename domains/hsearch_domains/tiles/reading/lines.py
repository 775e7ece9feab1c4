"""The lines of plain text, as a stream with lookahead."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from itertools import count, takewhile

from hsearch.support.text import narrow
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.reading import hashes, tokens

Numbered = Iterator[tuple[int, str]]  # lines, each with its number

_EMPTY = re.compile(r"[\s,;|\[\](){}\"']*")  # an empty row of a spreadsheet, too
_RULE = re.compile(r"[-=+|:\s\u2500-\u257f]*[-=\u2500\u2501\u2550]{2}[-=+|:\s\u2500-\u257f]*")


class Line:
    """One line without its comment. `after_gap` says whether an empty line comes before it."""

    def __init__(self, number: int, text: str, after_gap: bool) -> None:
        self.number, self.text, self.after_gap = number, text, after_gap

    @cached_property
    def rows(self) -> list[tokens.Row]:
        return tokens.rows_in(self.text)

    @property
    def words(self) -> tokens.Row:
        """The cells that are not empty."""
        return [cell for row in self.rows for cell in row if cell]

    @property
    def tiles(self) -> tokens.Row:
        """The words, except that a lone packed word such as 867254301 is split into its tiles."""
        return tokens.unpacked(self.words)


class Lines:
    """An iterator over the lines that have content. It leaves out comments, horizontal rules and empty lines."""

    def __init__(self, numbered: Iterable[tuple[int, str]], size: Size | None = None) -> None:
        self._source = self._meaningful(numbered, size)
        self._ahead: deque[Line] = deque()
        self.blamed: int | None = None  # the line that an error is about
        self.skipped = deque[tuple[int, str]](maxlen=100)  # the latest comments that begin with a number

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> Line:
        line = self._ahead.popleft() if self._ahead else next(self._source)
        self.blamed = line.number
        return line

    def peek(self, index: int = 0) -> Line | None:
        """Returns the line that is `index` lines after the next one, or None past the end, without consuming any."""
        while len(self._ahead) <= index:
            if (line := next(self._source, None)) is None:
                return None
            self._ahead.append(line)
        return self._ahead[index]

    def preview(self) -> "Lines":
        """Returns a second iterator over the remaining lines, to try a reading without consuming them."""
        other = copy(self)
        other._source, other._ahead = filter(None, takewhile(bool, map(self.peek, count()))), deque()
        return other

    def _meaningful(self, numbered: Iterable[tuple[int, str]], size: Size | None) -> Iterator[Line]:
        gap = False
        for number, text, comment in hashes.without_comments(((n, narrow(line)) for n, line in numbered), size):
            if comment and re.match(r"#\W*\d", comment):
                self.skipped.append((number, comment))
            if _EMPTY.fullmatch(text):
                gap = gap or not comment
            elif not (len(text) < 1000 and _RULE.fullmatch(text)):
                yield Line(number, text, gap)
                gap = False
