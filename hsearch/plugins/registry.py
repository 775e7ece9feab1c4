"""Finds plugins by name: through entry points, and among the classes that this process has defined.

The built-in plugins have entry points like those of any installed package. Finding one by its `name` imports only its
own module, so a slow or broken plugin does not affect the others.
"""

import logging
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from itertools import product
from pathlib import Path
from typing import Any

from hsearch.plugins import definitions
from hsearch.plugins.definitions import origin
from hsearch.support.errors import PluginError, unknown
from hsearch.support.origins import BUILT_IN, is_built_in

log = logging.getLogger("hsearch")

# The group of entry points for each kind of plugin.
GROUPS = {"domain": "hsearch.domains", "heuristic": "hsearch.heuristics", "search": "hsearch.searches"}


def find(kind: str, name: str, built_in: bool = False) -> Any:
    """Returns the plugin class of this kind and name. A user's wins over a built-in one, unless `built_in` is set.

    It raises InputError if there is none, and PluginError if there are two or the plugin fails to import.
    """
    found = {} if built_in else _named(kind, name, ours=False)
    found = found or _named(kind, name, ours=True) or with_other_name(kind, name, built_in)
    if not found:
        raise unknown(kind, name, names(kind))
    if len(found) > 1:
        raise PluginError(f"two plugins define the {kind} {name!r}: {' and '.join(sorted(found))}")
    return next(iter(found.values()))


def with_other_name(kind: str, name: str, built_in: bool = False) -> dict[str, type]:
    """Returns the classes that have this among their `other_names`, by origin. It imports every plugin of the kind."""
    found: dict[str, type] = {}
    for own, ours in product(names(kind), (True,) if built_in else (True, False)):
        with suppress(PluginError):  # one that fails to import is reported when it is asked for
            found |= _named(kind, own, ours)
    return {home: plugin for home, plugin in found.items() if name in vars(plugin).get("other_names", ())}


def names(kind: str) -> list[str]:
    """Returns the names of all plugins of a kind, sorted, without importing any."""
    return sorted({entry.name for entry in _entry_points(kind)} | set(definitions.defined[kind]))


def defined_in(paths: Iterable[Path]) -> list[tuple[str, str]]:
    """Returns the kind and name of each plugin that these files, which must have been loaded, define."""
    files = {str(path.resolve()) for path in paths}
    return [
        (kind, name)
        for kind in GROUPS
        for name, plugins in definitions.defined[kind].items()
        if any(getattr(sys.modules.get(plugin.__module__), "__file__", None) in files for plugin in plugins.values())
    ]


def everything(kind: str) -> dict[str, Any]:
    """Returns every usable plugin class of a kind, by name. Each of the others gives a warning."""
    plugins = {}
    for name in names(kind):
        try:
            plugins[name] = find(kind, name)
        except PluginError as error:
            log.warning("%s", error)
    return plugins


@cache
def installed_packages() -> set[str]:
    """Returns the names of this package and of all that have entry points for plugins."""
    return {"hsearch", *(entry.module.partition(".")[0] for kind in GROUPS for entry in _entry_points(kind))}


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] in BUILT_IN


def _named(kind: str, name: str, ours: bool) -> dict[str, type]:
    """The classes of a name, by origin: the built-in ones if `ours`, and otherwise the user's."""
    entries = [entry for entry in _entry_points(kind) if entry.name == name and _is_ours(entry.module) == ours]
    advertised = {origin(plugin): plugin for plugin in map(_load, entries)}
    defined = definitions.defined[kind].get(name, {})
    return advertised | {home: plugin for home, plugin in defined.items() if is_built_in(plugin) == ours}


@cache
def _installed() -> metadata.EntryPoints:
    return metadata.entry_points()  # type: ignore[return-value,unused-ignore]


@cache
def _entry_points(kind: str) -> list[metadata.EntryPoint]:
    return list(_installed().select(group=GROUPS[kind]))


@cache
def _load(entry: metadata.EntryPoint) -> Any:
    try:
        plugin = entry.load()
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"the plugin {entry.name!r} ({entry.value}) failed to import: {cause}") from error
    plugin = plugin if isinstance(plugin, type) else type(plugin)
    if GROUPS.get(getattr(plugin, "kind", "")) != entry.group:
        raise PluginError(f"the plugin {entry.name!r} ({entry.value}) does not belong in {entry.group}")
    return plugin
