"""Tells where code comes from, which decides how far a cache must look into it and whom an error blames.

Code is *built in* if it is in one of this project's three packages. A *library* is numba, numpy, llvmlite or the
standard library. *Installed* code is either of those, or anything in site-packages. The rest is the *user's own*.
"""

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
    """The name of the top package of a module, a function or a class, or of any other value's class."""
    if isinstance(value, FunctionType):
        name = value.__globals__.get("__name__")  # functools.wraps can change __module__
    elif isinstance(value, ModuleType):
        name = value.__name__
    else:
        name = (cls := value if isinstance(value, type) else type(value)).__module__
        if name in ("abc", "types") and vars(sys.modules[name]).get(cls.__name__) is not cls:
            name = "__main__"  # a class that is made by a call, such as type(...), gets the module of its metaclass
    return str(name).partition(".")[0]


def is_built_in(value: Any) -> bool:
    """Whether a module, function or class, or any other value's class, belongs to this project."""
    is_instance = not isinstance(value, (FunctionType, ModuleType, type))
    return _is_built_in(cast(Any, type(value))) if is_instance else package_of(value) in BUILT_IN


@lru_cache(maxsize=256)
def _is_built_in(cls: Any) -> bool:
    return package_of(cls) in BUILT_IN


def is_library(value: Any) -> bool:
    """Whether the value belongs to a library. numba knows those already, and their versions stand for their source."""
    return _is_library(package_of(value))


def is_ours_or_library(module: str | None) -> bool:
    """Whether the module of this name belongs to this project or to a library."""
    package = str(module).partition(".")[0]
    return package in BUILT_IN or _is_library(package)


def _is_library(package: str) -> bool:
    if package not in sys.stdlib_module_names:
        return package in ("numba", "numpy", "llvmlite")
    path = _path_of(package)  # a user's own queue.py is not the standard one
    return not path or (path.startswith(_standard_folders()) and not path.startswith(_site_folders()))


def is_installed(value: Any) -> bool:
    """Whether the value belongs to this project, a library or an installed package, and so is not the user's own."""
    return is_built_in(value) or is_library(value) or _path_of(package_of(value)).startswith(_site_folders())


def is_users_own(package: str) -> bool:
    """Whether the top package of this name is the user's own. It is not imported to find out."""
    spec = find_spec(package)
    path = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
    if not path or package in BUILT_IN or not os.path.exists(path):
        return False
    return not path.startswith(_site_folders() + _standard_folders())


def file_stamp(path: str | os.PathLike[str]) -> object:
    """Returns a value that changes whenever the file does, or None if there is no such regular file."""
    try:
        if not os.access(path, os.F_OK):  # most text names no file, and this is the fastest way to tell
            return None
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            return None
        stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        if time.time_ns() - max(status.st_mtime_ns, status.st_ctime_ns) > _RECENT_NANOSECONDS:
            return stamp
        # A recent file could be written again within the same tick of the clock, so its content counts too.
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
