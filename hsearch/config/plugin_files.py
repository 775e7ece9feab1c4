"""Loads plugins from a Python file that is not installed."""

import logging
import os
import sys
import traceback
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from hsearch.support.errors import InputError, PluginError

log = logging.getLogger("hsearch")

_imported_by: dict[Path, set[str]] = {}  # for each file, the modules beside it that it imported
_added_folders: list[str] = []  # the folders that were put on sys.path


def load_plugin(file: str | os.PathLike[str]) -> None:
    """Runs a file, so that the plugins it defines can be named. Loading it again picks up edits, to its helpers too.

    If the file fails as it runs, that gives a warning, and all other plugins go on working.
    """
    path = Path(file).resolve()
    if not path.is_file():
        raise InputError(f"there is no plugin file {os.fspath(file)}")
    for name in _imported_by.pop(path, ()):
        sys.modules.pop(name, None)
    _prefer_neighbours_of(path)
    module = ModuleType(_module_name(path))
    module.__file__, earlier = str(path), set(sys.modules)
    sys.modules[module.__name__] = module
    # Cached bytecode is judged by whole seconds and size, and would hide a quick edit.
    caching, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        cause = str(error) if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"
        log.warning("the plugin file %s failed to import%s: %s", file, f" at line {lines[-1]}" if lines else "", cause)
    finally:
        sys.dont_write_bytecode = caching
        _imported_by[path] = {name for name in set(sys.modules) - earlier if _is_beside(name, path)}


def _prefer_neighbours_of(path: Path) -> None:
    """Lets a plugin file import the modules beside it.

    Its folder goes on sys.path after the libraries, which it must not shadow, but before those of other plugin files.
    """
    folder = str(path.parent)
    if folder not in sys.path:
        _added_folders.append(folder)
    if folder in _added_folders:
        _added_folders.insert(0, _added_folders.pop(_added_folders.index(folder)))
        sys.path[:] = [entry for entry in sys.path if entry not in _added_folders] + _added_folders
    for name in {name for other, names in _imported_by.items() if other.parent != path.parent for name in names}:
        home = path.parent / name.partition(".")[0]
        if home.with_suffix(".py").is_file() or home.is_dir():
            sys.modules.pop(name, None)  # another plugin file imported its own module of this name


def _module_name(path: Path) -> str:
    """The name for a file's module: its stem, so that its neighbours can import it, unless that name is taken."""
    name = path.stem
    if name.isidentifier():
        origin = (
            getattr(sys.modules[name], "__file__", None)
            if name in sys.modules
            else getattr(find_spec(name), "origin", None)
        )
        if origin and Path(origin).resolve() == path:
            return name
    return str(path.with_suffix("")).replace(".", "_")


def _is_beside(name: str, path: Path) -> bool:
    """Whether the loaded module of this name comes from the plugin file's folder."""
    home = path.parent / name.partition(".")[0]
    file = Path(getattr(sys.modules[name], "__file__", None) or "")
    return file == home.with_suffix(".py") or file.is_relative_to(home)
