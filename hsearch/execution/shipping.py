"""Pickles plugins for a worker, and checks there that the worker has the same code as the sender.

The user's own code (a script, a notebook, a plugin file and its helpers) is pickled by value, since a worker may lack
those files. Installed packages are pickled by name, and their digests go along so that the worker can compare its own.
"""

import dis
import io
import os
import pickle
import re
import site
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from hsearch.execution.sources import LIBRARIES, NATIVE, Audit, Sources, differing_packages, package_of
from hsearch.plugins import registry
from hsearch.support.errors import InputError

_PROJECT_FILES = ("pyproject.toml", "setup.py")

Definition = type | FunctionType | ModuleType


class Parcel(NamedTuple):
    """A pickled value, with the code that it holds and the packages that it needs."""

    content: bytes
    carried: list[Definition]  # those whose code is in the pickle
    needed: set[str]  # the packages that the worker must import to load it


class Packer:
    """Pickles values, taking as the user's own code every module that is loaded now and is not installed."""

    def __init__(self) -> None:
        self._own = _own_modules()

    def pack(self, value: object) -> Parcel:
        """Pickles a value, or raises InputError if some part of it cannot be pickled."""
        try:
            return _pickled(value, self._own)
        except (pickle.PicklingError, TypeError, RecursionError):
            pass
        # A library without metadata looks like the user's code, so try again with all on PYTHONPATH as installed.
        folders = {Path(entry).resolve() for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry}
        try:
            return _pickled(value, [module for module in self._own if _import_folder(module) not in folders])
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"a plugin cannot be sent to a worker: {error}") from error


def ship(
    value: object, packages: Iterable[str] = (), packer: Packer | None = None, sources: Sources | None = None
) -> bytes:
    """Returns a shipment: the pickled value, and the digest of each package that a worker may import for it.

    `packages` names more that it may import. Pass `packer` and `sources` to ship the code as they saw it earlier.
    """
    parcel = (packer or Packer()).pack(value)
    return pickle.dumps(((sources or Sources()).with_imports({*parcel.needed, *packages}), parcel.content))


class CodeMismatch(Exception):
    """A worker lacks some packages of the sender, or has other versions of them. The arguments name them."""

    def __str__(self) -> str:
        return " and ".join(self.args)


class Shipment:
    """What `ship` returned, as a worker receives it. Each method raises CodeMismatch for packages that differ."""

    def __init__(self, packed: bytes) -> None:
        self._digests, self._content = pickle.loads(packed)

    def check_packages(self, names: Iterable[str] | None = None) -> None:
        """Checks these packages on disk, whether or not they will be imported. By default it checks all."""
        _refuse(differing_packages(self._digests, self._digests if names is None else names))

    def unpack(self) -> Any:
        """Returns the shipped value. A package that differs is tolerated as long as nothing imports it."""
        self._audit = Audit(self._digests)
        try:
            value = pickle.loads(self._content)
        except Exception as error:
            self.check_imports(error)
            _refuse(self._audit.differing)  # a likelier cause than anything that the error says
            raise
        self.check_imports()
        return value

    def check_imports(self, error: Exception | None = None) -> None:
        """Checks the packages that have loaded a module since `unpack` or the last call.

        A package that fails to import is not among them, so pass any `error` that was raised in that time.
        """
        absent = {package_of(error.name or "")} if isinstance(error, ImportError) else set()
        _refuse(self._audit.misloaded() or absent & self._audit.differing)


def _refuse(packages: Iterable[str]) -> None:
    if names := sorted(packages):
        raise CodeMismatch(*names)


def module_of(value: Definition) -> str:
    """Returns the name of a module, or of the module that defines a class or function."""
    return value.__name__ if isinstance(value, ModuleType) else str(value.__module__)


def _pickled(value: object, own: list[ModuleType]) -> Parcel:
    """Pickles the modules in `own` by value and all others by name, and records which were used."""
    carried, needed, file = list[Definition](), set[str](), io.BytesIO()
    by_value = {"__main__", *(package_of(module.__name__) for module in own)}

    class RecordingPickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            if isinstance(part, CodeType):
                steps = dis.get_instructions(part)
                needed.update(package_of(step.argval) for step in steps if step.opname == "IMPORT_NAME")
            elif isinstance(part, Definition):
                package = package_of(module_of(part))
                if package in by_value or package not in sys.modules:
                    carried.append(part)
                else:
                    needed.add(package)
            elif isinstance(getattr(part, "__dict__", {}).get("__module__"), str):  # as a cached function has
                needed.update({package_of(part.__module__)} - by_value)
            return super().reducer_override(part)

    added = [module for module in own if module.__name__ not in cloudpickle.list_registry_pickle_by_value()]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        RecordingPickler(file).dump(value)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return Parcel(file.getvalue(), carried, needed)


def _own_modules() -> list[ModuleType]:
    """Returns the loaded modules that belong to no installed package."""
    packages = defaultdict(list)
    for name, module in sys.modules.copy().items():
        attributes = vars(module) if issubclass(type(module), ModuleType) else {}
        if attributes.get("__file__") and attributes.get("__name__") == name:
            packages[package_of(name)].append(module)
    return [module for name, modules in packages.items() if not _is_installed(name, modules) for module in modules]


def _is_installed(name: str, modules: list[ModuleType]) -> bool:
    """Says whether a package is installed, in any folder: a cluster may keep each library in one of its own."""
    files = [str(module.__file__) for module in modules]
    usual = (*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib"))
    return (
        name in LIBRARIES
        or name in registry.installed_packages()
        or any(file.startswith(usual) or file.endswith(NATIVE) for file in files)
        or name in _distributed_in(_import_folder(modules[0]))
    )


def _import_folder(module: ModuleType) -> Path:
    """Returns the entry of `sys.path` that the module was imported from."""
    file = Path(str(module.__file__)).resolve()
    depth = module.__name__.count(".") + (file.stem == "__init__")
    return file.parents[min(depth, len(file.parents) - 1)]


def _distributed_in(folder: Path) -> set[str]:
    with suppress(OSError):
        return _listed_packages(folder, folder.stat().st_mtime_ns)
    return set()


@cache
def _listed_packages(folder: Path, changed: int) -> set[str]:
    """Returns the packages that an installer put in a folder. `changed` only keeps the cache up to date."""
    names = set()
    for distribution in metadata.distributions(path=[str(folder)]):
        listing = distribution.read_text("RECORD")
        # The metadata that a build leaves in a checkout installs nothing.
        if not any((parent / file).exists() for parent in (folder, folder.parent) for file in _PROJECT_FILES):
            listing = listing or distribution.read_text("top_level.txt")
        names.update(re.findall(r"^\w+", listing or "", re.MULTILINE))
    return names
