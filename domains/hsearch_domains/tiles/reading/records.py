"""Boards with named fields: CSV with a header, and JSON."""

import csv
import json
import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from hsearch import InputError, Source
from hsearch.errors import quote
from hsearch.text import MAX_LINE_LENGTH
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.reading import tokens
from hsearch_domains.tiles.reading.tokens import Entry

Numbered = Iterator[tuple[int, str]]


def csv_delimiter(line: str) -> str | None:
    """What parts the columns, if this is a header that has a `board` among several."""
    for delimiter in ",;\t|" if "board" in line.lower() and not line.startswith("# ") else "":
        names = [name.strip(' "').lower() for name in line.split(delimiter)]
        if "board" in names and sum(map(bool, names)) > 1:
            return delimiter
    return None


def from_csv(source: Source, numbered: Numbered, size: Size | None) -> Iterator[Entry]:
    number, header = next(numbered)
    delimiter = csv_delimiter(header) or ","
    names = [name.strip(' "').lower() for name in header.split(delimiter)]

    def texts() -> Iterator[str]:
        nonlocal number
        for number, line in numbered:  # noqa: B007
            if not re.match(r"#( |$)|[-|: ]*---[-|: ]*$", line):
                yield f"{line}\n"

    try:
        for name in ("board", "goal", "id", "optimal"):
            if names.count(name) > 1 or "board" not in names:
                raise InputError(f"the header must have one {name} column")
        for cells in csv.reader(texts(), delimiter=delimiter, skipinitialspace=delimiter != "\t"):
            if any(cell.strip() for cell in cells[len(names) :]):
                raise InputError("this row has more cells than the header; put quotes around a board with commas")
            if any(cell.strip() for cell in cells):
                yield _entry(dict(zip(names, map(str.strip, cells), strict=False)), size)._replace(line=number)
    except (InputError, csv.Error) as error:
        raise source.error(error, number) from None


def looks_like_json(line: str) -> bool:
    """Whether an input that starts so needs a JSON parser. Plain rows of numbers in brackets do not."""
    text = line.strip()
    if text.startswith("{"):
        return bool(re.match(r'\{\s*("|$)', text))
    if not text.startswith("[") or re.search(r"\d\.?\s+\d|[_xX*]|\.(?!\d)", re.sub(r'"[^"]*"', "", text)):
        return False
    return text.count("[") > text.count("]") or bool(re.match(r'\[\s*[\[{"]|.*null', text))


def from_json(source: Source, numbered: Numbered, size: Size | None) -> Iterator[Entry]:
    """One document, or one on each line."""
    for number, line in numbered:
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            try:
                value = _loads(line)
            except json.JSONDecodeError:
                value = _loads(_rest(line, numbered))
            yield from (entry._replace(line=number) for entry in _entries(value, size))
        except json.JSONDecodeError as error:
            raise source.error(f"not valid JSON: {error.msg}", number + error.lineno - 1) from None
        except RecursionError:
            raise source.error("it nests too deeply", number) from None
        except ValueError as error:
            raise source.error(error, number) from None


def _loads(text: str) -> Any:
    return json.loads(re.sub(r",(?=\s*[\]}])", "", text.rstrip(" \t\n,;")))  # trailing separators change nothing


def _rest(first: str, numbered: Numbered) -> str:
    lines, length = [], 0
    for line in chain([first], (line for _, line in numbered)):
        lines.append("" if line.lstrip().startswith("#") else line)
        if (length := length + len(line)) > MAX_LINE_LENGTH:
            raise InputError(
                f"a JSON document may have at most {MAX_LINE_LENGTH:,} characters; put a board on each line"
            )
    return "\n".join(lines)


def _entries(value: Any, size: Size | None) -> Iterator[Entry]:
    if isinstance(value, dict) and isinstance(value.get("boards"), list):
        shared = {key: value[key] for key in ("goal", "size") if key in value}
        yield from (_entry(shared | _record(item), size) for item in value["boards"])
    elif isinstance(value, list) and _holds_several(value):
        for position, item in enumerate(value, 1):
            try:
                yield _entry(_record(item), size)
            except InputError as error:
                raise InputError(f"board {position}: {error}") from None
    else:
        yield _entry(_record(value), size)


def _record(value: Any) -> dict[str, Any]:
    return {key.lower(): item for key, item in value.items()} if isinstance(value, dict) else {"board": value}


def _holds_several(items: list[Any]) -> bool:
    """Whether these are boards, and not the rows or tiles of one. Rows share no tiles."""
    if not items or isinstance(items[0], dict):
        return True
    if not isinstance(items[0], list | str) or (isinstance(items[0], str) and len(items[0]) < 4):
        return False
    first, *second = (tokens.rows_in(as_text(item)) for item in items[:2])
    ours, theirs = ({cell for row in rows for cell in tokens.unpacked(row)} for rows in (first, *(second or [first])))
    return len(first) > 1 or 2 * len(ours & theirs) > len(ours)


def _entry(record: Mapping[str, Any], size: Size | None) -> Entry:
    given = {key: value for key, value in record.items() if value not in (None, "")}
    if "board" not in given:
        raise InputError("it has no board")
    entry = tokens.one_board(as_text(given["board"]), size or (Size.of(given["size"]) if "size" in given else None))
    optimal = tokens.number(str(given["optimal"])) if "optimal" in given else None
    if "optimal" in given and (optimal is None or str(given["optimal"]) in tokens.BLANKS):
        raise InputError(f"optimal must be a number of moves, not {quote(given['optimal'])}")
    name = str(given["id"]) if "id" in given else None
    return entry._replace(
        id=int(name) if name and re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else name,
        goal=as_text(given["goal"]) if "goal" in given else None,
        optimal=optimal,
    )


def as_text(value: Any) -> str:
    """A board that is a list, a list of rows or an array, as text."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str):
        return value
    if not isinstance(value, list | tuple | range):
        raise InputError(f"{quote(value)} is not a board")
    items: list[Any] = [item.tolist() if hasattr(item, "tolist") else item for item in value]
    if items and all(isinstance(item, list | tuple | range) for item in items):
        return "/".join(" ".join(map(_cell, row)) for row in items)
    if items and all(isinstance(item, str) and " " in item.strip() for item in items):
        return "/".join(items)
    return " ".join(map(_cell, items))


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple | dict):
        raise InputError("a board is a list of tiles, or a list of rows of tiles")
    return "0" if value is None or not str(value).strip() else str(value)
