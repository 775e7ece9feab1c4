"""Reads the TOML files of configurations and experiments."""

import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hsearch.support.errors import InputError, quote, unknown
from hsearch.support.text import Source

MAX_CHARACTERS = 1 << 20
_MAX_REPAIRS = 200
NUMBER = (int, float)

_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text", list: "a list", dict: "a table"}


def read_toml(path: Path) -> dict[str, Any]:
    """Returns a TOML file's top table. Any fault in the file raises an InputError that names it."""
    source = Source(path)
    try:
        return _parse(source.read(MAX_CHARACTERS))
    except tomllib.TOMLDecodeError as error:
        raise source.error(f"not valid TOML: {error}") from None
    except RecursionError:
        raise source.error("it nests too deeply") from None


def _parse(text: str) -> dict[str, Any]:
    """Parses TOML, forgiving what pasting adds: a title line, and a `,` or `;` that ends a line outside an array."""
    lines = text.split("\n")
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    # A key that has lost its = has quotes or a number, and is not taken for a title.
    is_title = (
        "=" in text
        and re.fullmatch(r"""[^=\["#]*""", lines[first])
        and not re.fullmatch(r"\s*[a-z_-]+([\s:]+\S+)?\s*", lines[first])
    )
    if is_title:
        lines[first] = ""
    for _ in range(_MAX_REPAIRS):
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            location = re.search(r"line (\d+), column (\d+)", str(error))
            row, column = (int(location[1]) - 1, int(location[2]) - 1) if location else (0, len(lines[0]))
            if not re.fullmatch(r"[,;][,;\s]*", lines[row][column:]):
                raise
            lines[row] = lines[row][:column]
    return tomllib.loads("\n".join(lines))


def checked(table: Mapping[str, Any], types: Mapping[str, tuple[type, ...]]) -> dict[str, Any]:
    """Returns the table with `_` for each `-` in its keys. An unknown key or a wrong type raises InputError.

    `types` gives the types that each key allows. A number or a boolean in quotes is converted, unless text is allowed
    too.
    """
    result = {}
    for spelling, value in table.items():
        key = spelling.replace("-", "_")
        if key not in types:
            raise unknown("key", spelling, types)
        if key in result:
            raise InputError(f"the key {key} is given twice")
        if isinstance(value, str) and str not in types[key]:
            value = _unquoted(value, types[key])
        # From Python, a plugin may stand for its expression.
        if type(value) not in types[key] and not (object in types[key] and hasattr(value, "kind")):
            wanted = [
                _NAMES[kind] for kind in types[key] if kind in _NAMES and not (kind is int and float in types[key])
            ]
            raise InputError(f"{spelling} must be {' or '.join(wanted)}, not {quote(value)}")
        result[key] = value
    return result


def beside(folder: Path, value: Any) -> Any:
    """Returns the path of a file in this folder, if the value names one with a suffix, and otherwise the value."""
    is_file = isinstance(value, str) and Path(value).suffix and os.path.isfile(folder / value)
    return str(folder / value) if is_file else value


def _unquoted(text: str, wanted: tuple[type, ...]) -> Any:
    """Returns the number or boolean that the text spells, if one is wanted, and otherwise the text."""
    for kind in NUMBER:
        if kind in wanted:
            with suppress(ValueError):
                return kind(text)
    return {"true": True, "false": False}.get(text.strip().lower(), text) if bool in wanted else text
