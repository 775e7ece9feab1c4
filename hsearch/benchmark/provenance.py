"""What produced a row: the code, the versions and the hardware."""

import os
import platform
import re
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import attrs
import psutil
import xxhash

from hsearch.interfaces.domain import Domain, rules_of
from hsearch.interfaces.heuristic import Heuristic, estimator_of
from hsearch.interfaces.plugin import Plugin
from hsearch.interfaces.search import Search
from hsearch.jit.closures import fingerprint


def digest(*values: object) -> str:
    return xxhash.xxh3_64_hexdigest(repr(values).encode())


def code_of(domain: Domain, search: Search, heuristic: Heuristic) -> str:
    """A digest that changes when the framework or any of the three plugins is edited."""
    classes = {base for plugin in (domain, search, heuristic) for part in _parts(plugin) for base in type(part).__mro__}
    digests = sorted({_code_of_class(cls) for cls in classes if issubclass(cls, Plugin)})
    if search.compiled:
        bundles = rules_of(domain), estimator_of(heuristic, domain)
        kernels = [kernel for bundle in bundles for kernel in attrs.astuple(bundle) if callable(kernel)]
        digests += map(fingerprint, kernels)
    return digest(digests)


def _parts(value: object) -> list[Plugin]:
    if isinstance(value, tuple):
        return [part for item in value for part in _parts(item)]
    if not isinstance(value, Plugin):
        return []
    return [value, *(part for option in value.options() for part in _parts(getattr(value, option.name)))]


def _code_of_class(cls: type) -> str:
    package = cls.__module__.partition(".")[0]
    if getattr(sys.modules.get(package), "__path__", None):
        return code_of_package(package)
    # A lone file or a notebook: its methods, and all that they call in other files.
    members = (getattr(member, "fget", getattr(member, "__func__", member)) for member in vars(cls).values())
    methods = [member for member in members if hasattr(member, "__code__") and not member.__name__.startswith("__")]
    constants = {name: value for name, value in vars(cls).items() if isinstance(value, int | float) and name[0] != "_"}
    return digest(constants, [fingerprint(method) for method in methods])


@cache
def code_of_package(name: str) -> str:
    paths = sorted(path for folder in sys.modules[name].__path__ for path in Path(folder).rglob("*.py"))
    return digest([path.read_text(encoding="utf-8", errors="replace") for path in paths])


@cache
def machine() -> dict[str, Any]:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    versions = {name: metadata.version(name) for name in ("hsearch", "numba", "llvmlite", "numpy")}
    return {
        "processor": processor,
        "cores": os.cpu_count(),
        "memory": psutil.virtual_memory().total,
        "system": platform.platform(),
        "versions": {"python": platform.python_version(), **versions},
    }
