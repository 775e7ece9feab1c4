"""Records the plugin classes that this process has defined, so that the registry can find them by name."""

from collections import defaultdict
from typing import Any

from hsearch.support.origins import is_built_in

# kind -> name -> where it was defined -> class. Defining a class again, as a notebook does, replaces it.
defined: dict[str, dict[str, dict[str, type]]] = defaultdict(lambda: defaultdict(dict))

revision = 0  # counts users' definitions, each of which may change what a name means


def register(plugin: Any) -> None:
    """Records a plugin class under its kind and name. `Plugin` calls this for each subclass that sets `name`."""
    global revision
    revision += not is_built_in(plugin)
    defined[plugin.kind][plugin.name][origin(plugin)] = plugin


def origin(plugin: type) -> str:
    """The module and name of a class, which tell a redefinition from another plugin with the same `name`."""
    # Not __qualname__: attrs rebuilds a class, and sets that only afterwards.
    return f"{plugin.__module__}.{plugin.__name__}"
