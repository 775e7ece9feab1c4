"""An input's lines, with room to look ahead."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property

from hsearch_domains.tiles.reading import tokens

_EMPTY = re.compile(r"[\s,;|\[\](){}\"']*")  # an empty row of a spreadsheet, too
_RULE = re.compile(r"[-=+|:\s\u2500-\u257f]*[-=\u2500\u2501\u2550]{2}[-=+|:\s\u2500-\u257f]*")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")  # but not a spreadsheet's #DIV/0! or #N/A


class Line:
    def __init__(self, number: int, text: str, after_gap: bool) -> None:
        self.number, self.text, self.after_gap = number, text, after_gap

    @cached_property
    def rows(self) -> list[tokens.Row]:
        return tokens.rows_in(self.text)

    @property
    def words(self) -> tokens.Row:
        return [cell for row in self.rows for cell in row if cell]


class Lines:
    """The lines that say something. Comments, rules and empty lines are left out."""

    def __init__(self, numbered: Iterable[tuple[int, str]]) -> None:
        self._source = self._meaningful(numbered)
        self._ahead: deque[Line] = deque()
        self.blamed: int | None = None  # the line that an error is about

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> Line:
        line = self._ahead.popleft() if self._ahead else next(self._source)
        self.blamed = line.number
        return line

    def peek(self, index: int = 0) -> Line | None:
        while len(self._ahead) <= index:
            if (line := next(self._source, None)) is None:
                return None
            self._ahead.append(line)
        return self._ahead[index]

    @staticmethod
    def _meaningful(numbered: Iterable[tuple[int, str]]) -> Iterator[Line]:
        gap = False
        for number, whole in numbered:
            text, *comment = _COMMENT.split(whole, maxsplit=1)
            if _EMPTY.fullmatch(text):
                gap = gap or not comment
            elif not (len(text) < 1000 and _RULE.fullmatch(text)):
                yield Line(number, text, gap)
                gap = False
