"""Reads the TOML files of configurations and experiments."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hsearch.errors import InputError, quote, unknown
from hsearch.text import Source

MAX_CHARACTERS = 1 << 20
NUMBER = (int, float)

_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text", list: "a list", dict: "a table"}


def read_toml(path: Path) -> dict[str, Any]:
    source = Source(path)
    try:
        return tomllib.loads(source.read(MAX_CHARACTERS))
    except tomllib.TOMLDecodeError as error:
        raise source.error(f"not valid TOML: {error}") from None
    except RecursionError:
        raise source.error("it nests too deeply") from None


def checked(table: Mapping[str, Any], types: Mapping[str, tuple[type, ...]]) -> dict[str, Any]:
    """The table, with `-` in keys as `_`, if each key is known and its value has one of its types."""
    result = {}
    for spelling, value in table.items():
        key = spelling.replace("-", "_")
        if key not in types:
            raise unknown("key", spelling, types)
        if key in result:
            raise InputError(f"the key {key} is given twice")
        # From Python, a plugin may stand for its expression.
        if type(value) not in types[key] and not (object in types[key] and hasattr(value, "kind")):
            wanted = [
                _NAMES[kind] for kind in types[key] if kind in _NAMES and not (kind is int and float in types[key])
            ]
            raise InputError(f"{spelling} must be {' or '.join(wanted)}, not {quote(value)}")
        result[key] = value
    return result
