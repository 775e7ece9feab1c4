"""Converts users' values, such as states and moves, to values that JSON can hold."""

import math
from numbers import Integral, Real
from typing import Any


def as_json(value: Any) -> Any:
    """Keeps None, booleans, finite numbers and text, and lists and dicts of them. Anything else becomes its text."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value) if math.isfinite(value) else str(value)
    if isinstance(value, tuple | list):
        return [as_json(item) for item in value]
    if isinstance(value, dict):
        return {str(key): as_json(item) for key, item in value.items()}
    return str(value)
