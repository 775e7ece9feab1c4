"""Digests of the code on this machine's disk, by top-level package. A module that is in no package counts as one."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import xxhash

# What hsearch itself runs on. These are never sent to a worker, and may differ between machines.
LIBRARIES = {
    *("attr", "attrs", "click", "cloudpickle", "dask", "distributed", "filelock", "jinja2", "llvmlite"),
    *("matplotlib", "numba", "numpy", "platformdirs", "psutil", "rich", "xxhash"),
    *sys.stdlib_module_names,
}
NATIVE = tuple(EXTENSION_SUFFIXES)

# Imports are found by a pattern: parsing would take seconds on a large library, and a false match does no harm.
_IMPORT = re.compile(
    r"""(?:^|[:;])[ \t]*(?:from[ \t]+(\w[\w.]*)[ \t]+import\b|import[ \t]+([\w., \t]+))"""
    r"""|(?:import_module|__import__)\(\s*["'](\w+)""",
    re.MULTILINE,
)


class _Package(NamedTuple):
    digest: str
    imports: set[str]
    is_native: bool


class Sources:
    """The digests of packages. It reads each package only once, so make a new one to see edits."""

    def __init__(self) -> None:
        self._packages: dict[str, _Package | None] = {}

    def digest(self, name: str) -> str | None:
        """Returns the digest of all the code files of a package, or None if there is no such package."""
        package = self._package(name)
        return package and package.digest

    def with_imports(self, names: Iterable[str]) -> dict[str, str]:
        """Returns the digests, by name, of these packages and of all that they may import, except `LIBRARIES`."""
        roots = set(names)
        found, waiting = {}, list(roots)
        for name in waiting:
            if name not in found and name not in LIBRARIES and name != "__main__" and (package := self._package(name)):
                found[name] = package.digest
                # A compiled library, such as scipy, names many optional packages that no search will use.
                if name in roots or not package.is_native:
                    waiting += package.imports
        return found

    def _package(self, name: str) -> _Package | None:
        if name not in self._packages:
            files = sorted(_files(name))
            self._packages[name] = _read(files) if files else None
        return self._packages[name]


def package_of(module: str) -> str:
    """Returns the top-level package of a dotted module name."""
    return module.partition(".")[0]


def _files(name: str) -> Iterator[tuple[str, Path]]:
    """Yields each code file of a package, with its name in the package. Nothing is imported."""
    for location in _locations(name):
        if location.is_dir():
            yield from _files_under(location, "", set())
        elif file := next(
            (path for path in (location, *location.parents) if path.is_file()), None
        ):  # perhaps an archive
            yield "", file


def _locations(name: str) -> list[Path]:
    """Returns a package's folders or its one file. It avoids `__path__`, which a package may change as it loads."""
    file, folders = getattr(sys.modules.get(name), "__file__", None), list[str]()
    if not file:
        with suppress(ImportError, ValueError):
            if spec := PathFinder.find_spec(name) if name in sys.modules else find_spec(name):
                file, folders = spec.origin, list(spec.submodule_search_locations or ())
    if file:
        return [Path(file).parent if Path(file).name.startswith("__init__.") else Path(file)]
    return [Path(folder) for folder in folders or getattr(sys.modules.get(name), "__path__", [])]


def _files_under(folder: Path, prefix: str, above: set[Path]) -> Iterator[tuple[str, Path]]:
    """Yields the code files below a folder. `above` holds its ancestors, so that a circular link is not followed."""
    above = above | {folder.resolve()}
    for path in folder.iterdir():
        if path.name.endswith((".py", ".pyc", *NATIVE)) and not path.name.startswith(".") and path.is_file():
            yield prefix + path.name, path
        elif path.name.isidentifier() and path.name != "__pycache__" and path.is_dir() and path.resolve() not in above:
            yield from _files_under(path, f"{prefix}{path.name}/", above)


def _read(files: list[tuple[str, Path]]) -> _Package:
    digest, imports = xxhash.xxh3_128(), set[str]()
    for name, path in files:
        content = path.read_bytes()
        if path.suffix == ".py":
            content = content.replace(b"\r\n", b"\n")
            if not re.search(r"(^|/)(tests/|conftest\.py)", name):
                imports.update(_imports(content.decode("utf-8-sig", "replace")))
        digest.update(repr((name, xxhash.xxh3_128_hexdigest(content))).encode())
    return _Package(digest.hexdigest(), imports, any(path.name.endswith(NATIVE) for _, path in files))


def _imports(source: str) -> Iterator[str]:
    """Yields the top-level packages that a source file may import."""
    lines = "\n".join(line for line in source.replace("\\\n", " ").splitlines() if "import" in line)
    for match in _IMPORT.finditer(lines):
        for clause in (match[1] or match[2] or match[3]).split(","):
            yield from re.findall(r"^\s*(\w+)", clause)


def differing_packages(expected: dict[str, str], names: Iterable[str]) -> set[str]:
    """Returns those of the named packages that are missing here, or whose digest is not the expected one."""
    sources = Sources()
    return {name for name in names if sources.digest(name) != expected[name]}


class Audit:
    """Watches that the packages which a worker process imports have the expected digests."""

    def __init__(self, expected: dict[str, str]) -> None:
        self._expected, self._seen, self._count = expected, set[str](), 0
        # Files may change at any time, so a package is compared both now and after it has loaded.
        self.differing = differing_packages(expected, expected)
        # One that is only missing may yet turn up, since a plugin can add to sys.path.
        self._differed = {name for name in self.differing if _locations(name)}

    def misloaded(self) -> list[str]:
        """Returns the packages that differ, among those that have loaded a module since the last call."""
        if len(sys.modules) == self._count:
            return []
        self._count = len(sys.modules)
        modules = sys.modules.copy().keys() - self._seen
        self._seen |= modules
        loaded = self._expected.keys() & map(package_of, modules)
        return sorted(loaded & self._differed | differing_packages(self._expected, loaded))
