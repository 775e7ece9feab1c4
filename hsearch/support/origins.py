"""Where code comes from: this project, a library that numba knows, an installed package, or the user's own files."""

import os
import site
import stat
import sys
import sysconfig
import time
from functools import cache, lru_cache
from importlib.util import find_spec
from types import FunctionType, ModuleType
from typing import Any, cast

from hsearch.support.reads import file_digest

BUILT_IN = frozenset({"hsearch", "hsearch_domains", "hsearch_heuristics"})
_RECENT_NANOSECONDS = 3 * 10**9  # the coarsest file systems keep times to two seconds


def package_of(value: Any) -> str:
    """The top package of a module, a function or a class, or of any other value's class."""
    if isinstance(value, FunctionType):
        name = value.__globals__.get("__name__")  # functools.wraps can change __module__
    elif isinstance(value, ModuleType):
        name = value.__name__
    else:
        name = (value if isinstance(value, type) else type(value)).__module__
    return str(name).partition(".")[0]


def is_built_in(value: Any) -> bool:
    is_instance = not isinstance(value, (FunctionType, ModuleType, type))
    return _is_built_in(cast(Any, type(value))) if is_instance else package_of(value) in BUILT_IN


@lru_cache(maxsize=256)
def _is_built_in(cls: Any) -> bool:
    return package_of(cls) in BUILT_IN


def is_library(value: Any) -> bool:
    """Whether numba knows this function or module already, so that its version stands for its source."""
    return _is_library(package_of(value))


def is_ours_or_library(module: str | None) -> bool:
    package = str(module).partition(".")[0]
    return package in BUILT_IN or _is_library(package)


def _is_library(package: str) -> bool:
    if package not in sys.stdlib_module_names:
        return package in ("numba", "numpy", "llvmlite")
    path = _path_of(package)  # a user's own queue.py is not the standard one
    return not path or (path.startswith(_standard_folders()) and not path.startswith(_site_folders()))


def is_installed(value: Any) -> bool:
    """Whether it is anyone's but the user's own."""
    return is_built_in(value) or is_library(value) or _path_of(package_of(value)).startswith(_site_folders())


def is_users_own(package: str) -> bool:
    """The same for a package that may not be loaded, and is not loaded to find out."""
    spec = find_spec(package)
    path = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
    if not path or package in BUILT_IN or not os.path.exists(path):
        return False
    return not path.startswith(_site_folders() + _standard_folders())


def file_stamp(path: str | os.PathLike[str]) -> object:
    """A value that changes when the file does, or None if there is no such file."""
    try:
        if not os.access(path, os.F_OK):  # most text names no file, and this is the fastest way to tell
            return None
        facts = os.stat(path)
        if not stat.S_ISREG(facts.st_mode):
            return None
        stamp = facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns
        if time.time_ns() - max(facts.st_mtime_ns, facts.st_ctime_ns) > _RECENT_NANOSECONDS:
            return stamp
        # It could be written again within the same tick of the clock.
        return *stamp, file_digest(path)
    except (OSError, ValueError):
        return None


def _path_of(package: str) -> str:
    return getattr(sys.modules.get(package), "__file__", None) or ""


@cache
def _site_folders() -> tuple[str, ...]:
    return *(path for path in site.getsitepackages() if path != sys.prefix), site.getusersitepackages()


@cache
def _standard_folders() -> tuple[str, ...]:
    return os.path.dirname(os.__file__), sysconfig.get_path("stdlib"), os.path.join(sys.base_prefix, "DLLs")
