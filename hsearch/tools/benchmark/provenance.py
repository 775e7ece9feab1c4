"""What produced a row: the code, the versions and the hardware."""

import os
import pickle
import platform
import re
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from types import FunctionType
from typing import Any

import attrs
import numpy as np
import xxhash

from hsearch.engine.search import Search
from hsearch.execution.shipping import Packer, module_of
from hsearch.execution.sources import LIBRARIES, Sources, package_of
from hsearch.jit.fingerprints import Recipe, fingerprint
from hsearch.model.digests import files_read_by
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic, estimator_of, terms_of
from hsearch.model.plain import PlainDomain
from hsearch.model.rules import rules_of
from hsearch.plugins import registry
from hsearch.plugins.plugin import Plugin
from hsearch.support import system


def digest(*values: object) -> str:
    return xxhash.xxh3_64_hexdigest(repr(values).encode())


class Code:
    """The code that runs would use now. Make a new one to see edits."""

    def __init__(self) -> None:
        self._sources, self._packer = Sources(), Packer()
        self._plugins: dict[int, tuple[Plugin, list[str]]] = {}  # held, so that the ids stay theirs

    def of(self, domain: Domain, search: Search, heuristic: Heuristic) -> str:
        """A digest that changes when the framework, a plugin, a helper of one or a heuristic's file is edited."""
        digests = [self._of_plugin(plugin) for plugin in (domain, search, heuristic)]
        digests += [files_read_by(term, domain) for term in terms_of(heuristic)]
        if search.compiled and not isinstance(domain, PlainDomain):
            bundles = rules_of(domain), estimator_of(heuristic, domain)
            kernels = [kernel for bundle in bundles for kernel in attrs.astuple(bundle) if callable(kernel)]
            digests.append([fingerprint(kernel) for kernel in kernels])
        return digest(digests)

    def shipment(self, value: object) -> bytes:
        """A value for a worker, with the digest of each package that the worker may have to import for it."""
        parcel = self._packer.pack(value)
        # Any installed plugin may be used, since one plugin can name another in an expression.
        return pickle.dumps((self._sources.with_imports(parcel.needed | registry.installed_packages()), parcel.content))

    def _of_plugin(self, plugin: Plugin) -> list[str]:
        if id(plugin) not in self._plugins:
            parcel = self._packer.pack(plugin)
            digests = set(self._sources.with_imports({"hsearch", *parcel.needed}).values())
            for part in parcel.carried:
                digests |= {self._sources.digest(package_of(module_of(part))) or "", _as_loaded(part)}
            self._plugins[id(plugin)] = plugin, sorted(digests)
        return self._plugins[id(plugin)][1]


def code_of(domain: Domain, search: Search, heuristic: Heuristic) -> str:
    return Code().of(domain, search, heuristic)


def code_of_package(name: str) -> str:
    return Sources().digest(name) or ""


def _as_loaded(part: Any) -> str:
    """A function or a class's constants, which may come from a notebook, or from a file that has changed since."""
    if isinstance(part, type):
        constants = {name: value for name, value in vars(part).items() if name[:2] != "__" and _is_constant(value)}
        return digest(part.__name__, fingerprint(constants))
    # Installed packages count by their files, since their caches fill as they run.
    return Recipe(part).digest if isinstance(part, FunctionType) and not _is_generated(part) else ""


def _is_generated(function: FunctionType) -> bool:
    """Whether it is a method that attrs or dataclasses wrote. Those are not the same in every process."""
    code, writer = function.__code__, package_of(function.__globals__.get("__name__", ""))
    return code.co_qualname != function.__qualname__ and (code.co_filename.startswith("<") or writer in LIBRARIES)


def _is_constant(value: object) -> bool:
    return isinstance(value, int | float | str | tuple | frozenset | np.ndarray)


def machine() -> dict[str, Any]:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    versions = {name: metadata.version(name) for name in ("hsearch", "numba", "llvmlite", "numpy")}
    return {
        "processor": processor,
        "cores": os.cpu_count(),
        "memory": system.total(),
        "system": platform.platform(),
        "versions": {"python": platform.python_version(), **versions},
    }
