"""Pickles plugins for a worker. The user's own code travels with them; what is installed goes by name."""

import dis
import io
import os
import pickle
import re
import site
import sys
import sysconfig
from collections import defaultdict
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from hsearch.execution.sources import LIBRARIES, NATIVE, package_of
from hsearch.plugins import registry
from hsearch.support.errors import InputError

_PROJECT_FILES = ("pyproject.toml", "setup.py")


class Parcel(NamedTuple):
    content: bytes
    carried: list[Any]  # the functions, classes and modules whose code is in it
    needed: set[str]  # the packages that it leaves to the worker to import


class Packer:
    def __init__(self) -> None:
        self._own = _own_modules()

    def pack(self, value: object) -> Parcel:
        try:
            return _pickled(value, self._own)
        except (pickle.PicklingError, TypeError, RecursionError):
            pass
        # A library that has no metadata looks like the user's code, until it turns out not to travel.
        folders = {Path(entry).resolve() for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry}
        try:
            return _pickled(value, [module for module in self._own if _home(module) not in folders])
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"a plugin cannot be sent to a worker: {error}") from error


def module_of(value: Any) -> str:
    return value.__name__ if isinstance(value, ModuleType) else str(value.__module__)


def _pickled(value: object, own: list[ModuleType]) -> Parcel:
    carried, needed, file = [], set[str](), io.BytesIO()
    travelling = {"__main__", *(package_of(module.__name__) for module in own)}

    class Noting(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            if isinstance(part, CodeType):
                steps = dis.get_instructions(part)
                needed.update(package_of(step.argval) for step in steps if step.opname == "IMPORT_NAME")
            elif isinstance(part, type | FunctionType | ModuleType):
                package = package_of(module_of(part))
                if package in travelling or package not in sys.modules:
                    carried.append(part)
                else:
                    needed.add(package)
            elif isinstance(getattr(part, "__dict__", {}).get("__module__"), str):  # as a cached function has
                needed.update({package_of(part.__module__)} - travelling)
            return super().reducer_override(part)

    added = [module for module in own if module.__name__ not in cloudpickle.list_registry_pickle_by_value()]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        Noting(file).dump(value)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return Parcel(file.getvalue(), carried, needed)


def _own_modules() -> list[ModuleType]:
    packages = defaultdict(list)
    for name, module in sys.modules.copy().items():
        attributes = vars(module) if issubclass(type(module), ModuleType) else {}
        if attributes.get("__file__") and attributes.get("__name__") == name:
            packages[package_of(name)].append(module)
    return [module for name, modules in packages.items() if not _is_installed(name, modules) for module in modules]


def _is_installed(name: str, modules: list[ModuleType]) -> bool:
    """Wherever it lies: a cluster's module system puts each library in a folder of its own."""
    files = [str(module.__file__) for module in modules]
    usual = (*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib"))
    return (
        name in LIBRARIES
        or name in registry.installed_packages()
        or any(file.startswith(usual) or file.endswith(NATIVE) for file in files)
        or name in _distributed_in(_home(modules[0]))
    )


def _home(module: ModuleType) -> Path:
    """The folder that it was imported from."""
    file = Path(str(module.__file__)).resolve()
    depth = module.__name__.count(".") + (file.stem == "__init__")
    return file.parents[min(depth, len(file.parents) - 1)]


def _distributed_in(folder: Path) -> set[str]:
    with suppress(OSError):
        return _listed_packages(folder, folder.stat().st_mtime_ns)
    return set()


@cache
def _listed_packages(folder: Path, changed: int) -> set[str]:
    """The packages that an installer put in a folder."""
    names = set()
    for distribution in metadata.distributions(path=[str(folder)]):
        listing = distribution.read_text("RECORD")
        # The metadata that a build leaves in a checkout installs nothing.
        if not any((parent / file).exists() for parent in (folder, folder.parent) for file in _PROJECT_FILES):
            listing = listing or distribution.read_text("top_level.txt")
        names.update(re.findall(r"^\w+", listing or "", re.MULTILINE))
    return names
