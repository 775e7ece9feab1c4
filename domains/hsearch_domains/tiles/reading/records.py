"""Reads boards that have named fields (`board`, `goal`, `id`, `optimal`, `size`): CSV with a header, and JSON."""

import csv
import json
import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from hsearch import InputError, Source
from hsearch.support.errors import quote
from hsearch.support.text import MAX_LINE_LENGTH, narrow
from hsearch_domains.tiles.boards import Size
from hsearch_domains.tiles.reading import labelled, labels, tokens
from hsearch_domains.tiles.reading.labels import csv_delimiter as csv_delimiter
from hsearch_domains.tiles.reading.lines import Numbered
from hsearch_domains.tiles.reading.tokens import Entry

_FIELDS = ("board", "goal", "id", "optimal")
_UNKNOWN = re.compile(r"#?n/?a|n\.a\.|nan|null|none|unknown|[-\u2013\u2014?]+|-1", re.IGNORECASE)


def from_csv(source: Source, numbered: Numbered, size: Size | None) -> Iterator[Entry]:
    """Yields a board for each row. The first line is the header."""
    number, header = next(numbered)
    delimiter = csv_delimiter(header) or ","
    names = [name.strip(' "').lower() for name in header.split(delimiter)]
    if "board" not in names:
        names = [labels.role(name) or name for name in names]

    def texts() -> Iterator[str]:
        nonlocal number
        for number, line in numbered:  # noqa: B007
            if not re.match(r"#( |$)|[-|: ]*---[-|: ]*$", line) or (
                names[0] == "board" and _is_board(line.split(delimiter)[0])
            ):
                yield f"{line}\n"

    try:
        for name in _FIELDS:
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
    """Returns whether an input that starts with this line needs a JSON parser. Plain numbers in brackets do not."""
    text = line.strip()
    if text.startswith("{"):
        return bool(re.match(r'\{\s*("|$)', text))
    if not text.startswith("[") or re.search(r"\d\.?\s+\d|[_xX*]|\.(?!\d)", re.sub(r'"[^"]*"', "", text)):
        return False
    return text.count("[") > text.count("]") or bool(re.match(r'\[\s*[\[{"]|.*null', text))


def from_json(source: Source, numbered: Numbered, size: Size | None) -> Iterator[Entry]:
    """Yields the boards in one JSON document, or in a document on each line."""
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


def _loads(text: str) -> object:
    """Parses JSON, and forgives trailing commas and full-width characters outside strings."""
    if not text.isascii():
        text = re.sub(r'("(?:[^"\\]|\\.)*")|[^"]+', lambda match: match[1] or narrow(match[0]), text)
    text = re.sub(r",(?=\s*[\]}])", "", text.rstrip(" \t\n,;"))  # trailing separators change nothing
    return json.loads(text, object_pairs_hook=_object)


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Builds a JSON object with its keys in lower case, and refuses a field that is given two values."""
    result: dict[str, object] = {}
    for key, value in pairs:
        name = key.strip().lower()
        if result.setdefault(name, value) != value and name in (*_FIELDS, "boards", "size"):
            raise InputError(f"the key {name} is given twice")
    return result


def _rest(first: str, numbered: Numbered) -> str:
    """Returns all the remaining lines as one document, with comment lines left empty."""
    lines, length = [], 0
    for line in chain([first], (line for _, line in numbered)):
        lines.append("" if line.lstrip().startswith("#") else line)
        if (length := length + len(line)) > MAX_LINE_LENGTH:
            raise InputError(
                f"a JSON document may have at most {MAX_LINE_LENGTH:,} characters; put a board on each line"
            )
    return "\n".join(lines)


def _entries(value: object, size: Size | None) -> Iterator[Entry]:
    """Yields the boards in a JSON value: one board, a list of them, or an object with `boards` and shared fields."""
    if isinstance(value, dict) and isinstance(value.get("boards"), list):
        if "board" in value:
            raise InputError("it has both a board and boards")
        shared = {key: item for key, item in value.items() if key not in ("boards", "id", "optimal")}
        yield from (_entry(shared | _record(item), size) for item in value["boards"])
    elif isinstance(value, list) and _holds_several(value):
        for position, item in enumerate(value, 1):
            try:
                yield _entry(_record(item), size)
            except InputError as error:
                raise InputError(f"board {position}: {error}") from None
    else:
        yield _entry(_record(value), size)


def _record(value: object) -> dict[str, object]:
    return value if isinstance(value, dict) else {"board": value}


def _holds_several(items: list[object]) -> bool:
    """Returns whether a list holds boards, and not the rows or tiles of one. The rows of one board share no tiles."""
    if not items or isinstance(items[0], dict):
        return True
    if not isinstance(items[0], list | str) or (isinstance(items[0], str) and len(items[0]) < 4):
        return False
    first, *second = (tokens.rows_in(as_text(item)) for item in items[:2])
    ours, theirs = ({cell for row in rows for cell in tokens.unpacked(row)} for rows in (first, *(second or [first])))
    return len(first) > 1 or 2 * len(ours & theirs) > len(ours)


def _entry(record: Mapping[str, object], size: Size | None) -> Entry:
    """Returns the entry for a CSV row or a JSON object."""
    given = {key: value for key, value in record.items() if value not in (None, "")}
    for key, value in list(given.items()):
        if (field := labels.role(key)) and field not in given and (field == "board" or _is_goal(value)):
            given[field] = value
    if "board" not in given:
        raise InputError("it has no board")
    entry = _sized_board(given, size)
    if _UNKNOWN.fullmatch(str(given.get("optimal", "")).strip()):
        del given["optimal"]
    optimal = tokens.number(narrow(str(given["optimal"])).strip()) if "optimal" in given else None
    if "optimal" in given and (optimal is None or str(given["optimal"]) in tokens.BLANKS):
        raise InputError(f"optimal must be a number of moves, not {quote(given['optimal'])}")
    if "goal" not in given and (odd := next((key for key in given if key.startswith("target")), None)):
        entry = entry._replace(note=f"its {odd}, {quote(given[odd])}, is neither a board nor a goal, and is left out")
    name = str(given["id"]) if "id" in given else None
    return entry._replace(
        id=int(name) if name and re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else name,
        goal=as_text(given["goal"]) if "goal" in given else None,
        optimal=optimal,
    )


def _sized_board(given: Mapping[str, object], size: Size | None) -> Entry:
    """Reads a record's board at the size that the user gave or, failing that, at the size that the record states."""
    stated = given.get("size")
    for rows, columns in (("rows", "columns"), ("rows", "cols"), ("height", "width")):
        if stated is None and rows in given and columns in given:
            sides = given[rows], given[columns]
            stated = sides if _is_board(given["board"], sides) else None
    entry = labelled.one_board(as_text(given["board"]), size or (None if stated is None else Size.of(stated)))
    if stated is not None and _is_board(given["board"], stated) and Size.of(stated) != entry.size:
        return entry._replace(note=f"this board's own size, {Size.of(stated)}, is set aside for {entry.size}")
    return entry


def _is_goal(value: object) -> bool:
    """Returns whether a value is a goal, since a column such as `target` or `end` may hold something else."""
    tiles = set(re.findall(r"\d+", str(value)))  # of a flat board that is not square
    if re.fullmatch(r"[\d?_\s,]+(?:/[\d?_\s,]+)+", str(value)) and len(re.findall(r"\d+|[?_]", str(value))) > 3:
        return True  # that of a variant
    return bool(labels.GOAL_NAME.fullmatch(str(value))) or _is_board(value) or tiles >= set("12345")


def _is_board(value: object, size: object = None) -> bool:
    try:
        tokens.one_board(as_text(value), None if size is None else Size.of(size))
    except InputError:
        return False
    return True


def as_text(value: object) -> str:
    """Returns the text of a board that is given as a list, a list of rows or an array."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str):
        return value
    if not isinstance(value, list | tuple | range):
        raise InputError(f"{quote(value)} is not a board; for another kind of problem, give a domain or a Problem")
    items: list[Any] = [item.tolist() if hasattr(item, "tolist") else item for item in value]
    if items and all(isinstance(item, list | tuple | range) for item in items):
        return "/".join(" ".join(map(_cell, row)) for row in items)
    if items and all(isinstance(item, str) and " " in item.strip() for item in items):
        return "/".join(items)
    return " ".join(map(_cell, items))


def _cell(value: object) -> str:
    if isinstance(value, list | tuple | dict):
        raise InputError("a board is a list of tiles, or a list of rows of tiles")
    return "0" if value is None or not str(value).strip() else str(value)
