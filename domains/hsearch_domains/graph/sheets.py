"""Parses rows and numbers as people and spreadsheets save them, with any delimiter and either decimal mark."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from hsearch import Source
from hsearch.support.errors import quote
from hsearch.support.text import narrow

_SAMPLE = 50  # how many of the first lines are used to find the delimiter, the titles and the margin
_COMMENT = re.compile(r"""\s*"?(?:[#%]+(?:\s|$)|sep=.\W*$)""")
_COMMA_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINT_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?")
_GROUP_GAP = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")


def rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Yields each row's line number and cells.

    It leaves out comments, titles, empty columns on the left, and empty cells at the end of a row.
    """
    lines = ((number, line) for number, line in source.lines() if line.strip(" \t,;") and not _COMMENT.match(line))
    lines = ((number, _without_braces(line)) for number, line in lines)
    sample = list(islice(lines, _SAMPLE))
    delimiter = _delimiter([line for _, line in sample])
    try:
        table = [_cells(line, delimiter) for _, line in sample]
        margin = min((row.index(next(filter(None, row))) for row in table if _is_full(row)), default=0)
        titles = next((index for index, row in enumerate(table) if _is_full(row)), 0)
        for number, line in sample[:titles]:
            _check_quotes(source, line, number)
            source.warn(f"{quote(line)} is skipped as a title", number)
        for number, line in chain(sample[titles:], lines):
            _check_quotes(source, line, number)
            if row := _cells(unicodedata.normalize("NFC", line), delimiter):
                if any(row[:margin]):
                    raise source.error("this row starts further left than those above it", number)
                yield number, row[margin:]
    except csv.Error as error:
        raise source.error(f"it cannot be read as CSV: {error}") from None


def is_number(cell: str) -> bool:
    """Returns whether a cell looks like a number, with any decimal mark or thousands separator."""
    return bool(re.fullmatch(r"[-+\u2212]?([.,]?\d[\d.,' \u2019]*(e[-+]?\d+)?|inf(inity)?|nan)", narrow(cell).lower()))


def numbers(source: Source, cells: Sequence[str], lines: Sequence[int], what: str) -> NDArray[np.float64]:
    """Converts a column to numbers. `lines` holds each cell's line and `what` names the column, for errors.

    The other cells decide whether the comma in 1,234 marks decimals or thousands. If they cannot, it is an error.
    """
    with suppress(ValueError):
        return np.fromiter(map(float, cells), float, len(cells))
    texts = [_GROUP_GAP.sub("", narrow(cell).replace("\u2212", "-")) for cell in cells]
    has_commas = any(_DECIMAL_COMMA.fullmatch(text) and not _COMMA_GROUPS.fullmatch(text) for text in texts)
    has_points = any("." in text and not _POINT_GROUPS.fullmatch(text) for text in texts)
    values = np.zeros(len(texts))
    for index, text in enumerate(texts):
        by_commas, by_points = _COMMA_GROUPS.fullmatch(text), _POINT_GROUPS.fullmatch(text)
        marks = text.count(",") + text.count(".")
        if marks == 1 and ((by_commas and has_commas == has_points) or (by_points and has_commas)):
            integer, fraction = re.split("[.,]", text)
            advice = f"write {integer}{fraction}, or {integer}{text[-4]}{fraction}0 and the like throughout"
            raise source.error(f"the {what} {quote(text)} may have decimals or thousands; {advice}", lines[index])
        if by_commas and (marks > 1 or has_points):
            text = text.replace(",", "")
        elif by_points and marks > 1:
            text = text.replace(".", "")
        try:
            values[index] = float(text.replace(",", "."))
        except ValueError:
            fault = f"{quote(cells[index])} is not a number" if text else "is missing"
            raise source.error(f"the {what} {fault}", lines[index]) from None
    return values


def _without_braces(line: str) -> str:
    """Rewrites networkx's form of an edge, `A B {'weight': 5}`, as `A B 5`."""
    match = line.endswith("}") and re.fullmatch(r"(\S+ \S+) \{(?:'weight': ([^,{}\s]+))?\}", line)
    return f"{match[1]} {match[2] or 1}" if match else line


def _delimiter(sample: list[str]) -> str:
    """Returns the first delimiter that splits most rows, or a space. The comma comes last, as numbers have them."""
    for delimiter in "\t;|,":
        with suppress(csv.Error):
            full = [_is_full(_cells(line, delimiter)) for line in sample]
            is_in_numbers = delimiter == "," and all(re.fullmatch(r"[^,]+ [^,]+ \d+(,\d+)?", line) for line in sample)
            if full and 2 * sum(full) >= len(full) + (not full[-1]) and not is_in_numbers:
                return delimiter
    return " "


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    if '"' in line or delimiter == " ":
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _check_quotes(source: Source, line: str, number: int) -> None:
    if line.count('"') % 2 and re.search(r'(^|[,;|\s])"', line):
        raise source.error("a quote is not closed; a cell cannot hold a line break", number)


def _is_full(row: list[str]) -> bool:
    """Returns whether a row has at least two cells that are not empty, as a title does not."""
    return len(row) - row.count("") >= 2
