"""Recognises numba's objects without importing numba, which takes longer than a short search does.

Until something has imported numba, no value can be one of its objects, and nobody can have extended it. So the answers
are known beforehand, and `internals` is asked only from then on.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from types import FunctionType
from typing import Any

_INTERNALS = "hsearch.jit.internals"


def is_numba_loaded() -> bool:
    return "numba" in sys.modules


def _asking_internals(name: str, otherwise: Callable[..., Any]) -> Callable[..., Any]:
    def ask(*args: Any) -> Any:
        if not is_numba_loaded():
            return otherwise(*args)
        return getattr(sys.modules.get(_INTERNALS) or import_module(_INTERNALS), name)(*args)

    return ask


# Each is documented under its name in `internals`.
is_jitted = _asking_internals("is_jitted", lambda value: False)
is_jitable = _asking_internals("is_jitable", lambda function: False)
insides = _asking_internals("insides", lambda value: None)
overloads_of = _asking_internals("overloads_of", lambda function: None)
python_class = _asking_internals("python_class", lambda cls: cls)
extensions_of_libraries = _asking_internals("extensions_of_libraries", lambda names, values: [])
only_version = _asking_internals("only_version", lambda kernel: None)


def is_native(value: Any) -> bool:
    """Whether the value is one of our intrinsics, which have LLVM code beside their Python body."""
    return isinstance(value, FunctionType) and hasattr(value, "native")


def is_known(builtin: Any) -> bool:
    """Whether a function written in C is identified by its name, because it is not a method of some object."""
    return type(getattr(builtin, "__self__", None)).__name__ in ("module", "NoneType")
