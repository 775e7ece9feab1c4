"""The limits on the time, states and memory that one instance may use."""

import math
import re
from numbers import Real
from typing import Any

import attrs

from hsearch.support.errors import InputError, quote

_UNITS = {"k": 1, "m": 2, "g": 3, "t": 4}


def parse_bytes(size: Any) -> int | None:
    """The bytes of a memory limit that is written as `4GB`, `512 MiB` or a number."""
    return _parse_size(size, "the memory limit", may_be_zero=False)


def parse_table_bytes(size: Any) -> int | None:
    """The same for the limit on tables, which may be 0."""
    return _parse_size(size, "max-tables", may_be_zero=True)


def _parse_size(size: Any, what: str, may_be_zero: bool) -> int | None:
    if size is None:
        return None
    match = re.fullmatch(r"(\d{1,20}(?:\.\d*)?|\.\d+) *(?:([kmgt])(i?))?b?", str(size).strip().lower())
    if not match or not (may_be_zero or float(match[1])):
        raise InputError(f"{what} must be a size such as 500MB or 4GB, not {quote(size)}")
    unit = (1024 if match[3] else 1000) ** _UNITS[match[2]] if match[2] else 1
    return int(float(match[1]) * unit)


def _positive(limits: object, field: "attrs.Attribute[Any]", value: Any) -> None:
    if value is None:
        return
    name = field.name.replace("_", " ")
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < value < math.inf:  # type: ignore[operator]
        raise InputError(f"the {name} must be a number above 0, not {quote(value)}")
    if field.name == "node_limit" and value % 1:
        raise InputError(f"the {name} must be a whole number, not {quote(value)}")


@attrs.frozen
class Limits:
    """A run's limits. None is no limit, except that memory is then limited by what is free."""

    time_limit: float | None = attrs.field(default=None, validator=_positive)  # seconds, set-up apart
    node_limit: int | None = attrs.field(default=None, validator=_positive)  # states generated
    memory_limit: int | None = attrs.field(default=None, converter=parse_bytes)  # None: from what is free
