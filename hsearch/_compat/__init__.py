"""Keeps every released import path, name and keyword working. Nothing else in hsearch depends on this package.

`install` adds an import hook. It answers a released path with the module that has taken its place, and it gives each
module the released names that `tables` lists for it, as the module is loaded. The other files here hold what was
released and has no successor.
"""

import sys
from collections import defaultdict
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from hsearch._compat import tables

MOVED = tables.MODULES


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def __init__(self) -> None:
        self._names = defaultdict(dict, {module: dict(names) for module, names in tables.NAMES.items()})
        for old, new in MOVED.items():  # a module is also an attribute of its package
            package, _, name = old.rpartition(".")
            if f"{MOVED.get(package, package)}.{name}" != new:
                self._names[MOVED.get(package, package)].setdefault(name, f"{new}:")
        self._patched = {target.partition(":")[0] for target in (*tables.MEMBERS, *tables.KEYWORDS)}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _Alias())
        if (name in self._names or name in self._patched) and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithReleasedNames(spec.loader, self._names[name], name in self._patched)
            return spec
        return None


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])  # the import then gives this one


class _WithReleasedNames(Loader):
    def __init__(self, loader: Any, names: dict[str, str], is_patched: bool) -> None:
        self._loader, self._names, self._is_patched = loader, names, is_patched

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        if self._is_patched:
            import_module("hsearch._compat.members").patch(module)
        own_getattr = vars(module).get("__getattr__")
        offered = [name for name, home in self._names.items() if not home.endswith(":")]

        def released(name: str) -> Any:
            if name == "__all__":  # for `import *`
                return [*(name for name in vars(module) if not name.startswith("_")), *offered]
            if name in self._names:
                home, colon, attribute = self._names[name].rpartition(":")
                found = import_module(home) if colon else module
                return getattr(found, attribute) if attribute else found
            if own_getattr:
                return own_getattr(name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = released
        if "__all__" in vars(module):
            module.__all__ = [*module.__all__, *offered]  # type: ignore[attr-defined]
