"""More entries for `tables`."""

from typing import Any

MODULES: dict[str, str] = {}
NAMES: dict[str, dict[str, str]] = {}
MEMBERS: dict[str, dict[str, Any]] = {}
KEYWORDS: dict[str, dict[str, str]] = {}
