"""Digests of the code behind a run, by which a benchmark knows that a stored row is out of date."""

from types import FunctionType

import attrs
import numpy as np
import xxhash

from hsearch.engine.search import Search
from hsearch.execution.shipping import Definition, Packer, module_of, ship
from hsearch.execution.sources import LIBRARIES, Sources, package_of
from hsearch.jit.fingerprints import Recipe, fingerprint
from hsearch.model.digests import files_read_by
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic, estimator_of, terms_of
from hsearch.model.rules import rules_of
from hsearch.plugins import registry
from hsearch.plugins.plugin import Plugin


def digest(*values: object) -> str:
    """Returns a short hash of the values' `repr`."""
    return xxhash.xxh3_64_hexdigest(repr(values).encode())


class Code:
    """A snapshot of the code that runs would use now. Make a new one to see edits."""

    def __init__(self) -> None:
        self._sources, self._packer = Sources(), Packer()
        self._plugins: dict[int, tuple[Plugin, list[str]]] = {}  # by id; each is kept alive so its id is not reused

    def of(self, domain: Domain, search: Search, heuristic: Heuristic) -> str:
        """Returns a digest that changes when the framework, a plugin, its helpers or a heuristic's file is edited."""
        digests = [self._of_plugin(plugin) for plugin in (domain, search, heuristic)]
        digests += [files_read_by(term, domain) for term in terms_of(heuristic)]
        if search.compiled and not domain._mode:  # only then do kernels exist
            bundles = rules_of(domain), estimator_of(heuristic, domain)
            kernels = [kernel for bundle in bundles for kernel in attrs.astuple(bundle) if callable(kernel)]
            digests.append([fingerprint(kernel) for kernel in kernels])
        return digest(digests)

    def shipment(self, value: object) -> bytes:
        """Ships a value with this snapshot's digests, so that a worker refuses code that was edited since."""
        # Any installed plugin may be used, since one plugin can name another in an expression.
        return ship(value, registry.installed_packages(), self._packer, self._sources)

    def _of_plugin(self, plugin: Plugin) -> list[str]:
        if id(plugin) not in self._plugins:
            parcel = self._packer.pack(plugin)
            digests = set(self._sources.with_imports({"hsearch", *parcel.needed}).values())
            for part in parcel.carried:
                digests |= {self._sources.digest(package_of(module_of(part))) or "", _as_loaded(part)}
            self._plugins[id(plugin)] = plugin, sorted(digests)
        return self._plugins[id(plugin)][1]


def _as_loaded(part: Definition) -> str:
    """Returns a digest of a function, or of a class's constants, as they are in memory.

    Files are not enough: the code may come from a notebook, or from a file that has changed since it was imported.
    """
    if isinstance(part, type):
        constants = {name: value for name, value in vars(part).items() if name[:2] != "__" and _is_constant(value)}
        return digest(part.__name__, fingerprint(constants))
    # Installed packages count by their files, since their caches fill as they run.
    return Recipe(part).digest if isinstance(part, FunctionType) and not _is_generated(part) else ""


def _is_generated(function: FunctionType) -> bool:
    """Says whether attrs or dataclasses wrote this method. Such methods differ from process to process."""
    code, writer = function.__code__, package_of(function.__globals__.get("__name__", ""))
    return code.co_qualname != function.__qualname__ and (code.co_filename.startswith("<") or writer in LIBRARIES)


def _is_constant(value: object) -> bool:
    return isinstance(value, int | float | str | tuple | frozenset | np.ndarray)
