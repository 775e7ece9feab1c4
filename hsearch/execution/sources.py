"""The code on this machine's disk, by package. A module that is in no package counts as one."""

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

# Parsing would take seconds on a large library, and a name too many does no harm.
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
    """Reads each package once, so make a new one to see edits."""

    def __init__(self) -> None:
        self._packages: dict[str, _Package | None] = {}

    def digest(self, name: str) -> str | None:
        """None if there is no such package."""
        package = self._package(name)
        return package and package.digest

    def with_imports(self, names: Iterable[str]) -> dict[str, str]:
        """The digests of these packages, and of all that they may import."""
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
    return module.partition(".")[0]


def _files(name: str) -> Iterator[tuple[str, Path]]:
    """Each file of code, with its name in the package. Nothing is imported."""
    for place in _places(name):
        if place.is_dir():
            yield from _files_under(place, "", set())
        elif file := next((path for path in (place, *place.parents) if path.is_file()), None):  # perhaps an archive
            yield "", file


def _places(name: str) -> list[Path]:
    """The same before and after an import, though a package may then change its `__path__`."""
    file, folders = getattr(sys.modules.get(name), "__file__", None), list[str]()
    if not file:
        with suppress(ImportError, ValueError):
            if spec := PathFinder.find_spec(name) if name in sys.modules else find_spec(name):
                file, folders = spec.origin, list(spec.submodule_search_locations or ())
    if file:
        return [Path(file).parent if Path(file).name.startswith("__init__.") else Path(file)]
    return [Path(folder) for folder in folders or getattr(sys.modules.get(name), "__path__", [])]


def _files_under(folder: Path, prefix: str, above: set[Path]) -> Iterator[tuple[str, Path]]:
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
    lines = "\n".join(line for line in source.replace("\\\n", " ").splitlines() if "import" in line)
    for match in _IMPORT.finditer(lines):
        for clause in (match[1] or match[2] or match[3]).split(","):
            yield from re.findall(r"^\s*(\w+)", clause)


class Audit:
    """Holds a worker's process to the code that the benchmark was planned with."""

    def __init__(self, expected: dict[str, str]) -> None:
        self._expected, self._seen, self._count = expected, set[str](), 0
        self.unlike = self._unlike(expected)  # before they are loaded, since files may change at any time
        self._differed = {name for name in self.unlike if _places(name)}  # a plugin may yet add to sys.path

    def misloaded(self) -> list[str]:
        """The packages that differ, of those that have loaded a module since the last call."""
        if len(sys.modules) == self._count:
            return []
        self._count = len(sys.modules)
        modules = sys.modules.copy().keys() - self._seen
        self._seen |= modules
        loaded = self._expected.keys() & map(package_of, modules)
        return sorted(loaded & self._differed | self._unlike(loaded))

    def _unlike(self, names: Iterable[str]) -> set[str]:
        sources = Sources()
        return {name for name in names if sources.digest(name) != self._expected[name]}
