"""More entries for `tables`."""

from typing import Any

MODULES: dict[str, str] = {}
NAMES: dict[str, dict[str, str]] = {
    "hsearch.jit.internals": {
        "compile_to_bytes": "hsearch._compat.numba_functions:compile_to_bytes",
        "has_overload": "hsearch._compat.numba_functions:has_overload",
        "inlined": "hsearch._compat.numba_functions:inlined",
    }
}
MEMBERS: dict[str, dict[str, Any]] = {}
KEYWORDS: dict[str, dict[str, str]] = {}
