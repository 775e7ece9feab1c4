"""The disk cache of kernels and of tables, such as pattern databases. A fault in it costs time, never an answer.

Each entry is one file, `<folder>/<kind>/<name>.bin`. A kernel's name contains its key (see `compiler`), so changed code
looks for another file. A table keeps its name. Its file records its *recipe*, a digest of the code and values that
built it, and a digest of each file that the build read; if any of those differs, the table is built again.

A file holds a line that names the format, a checksum of the rest, a header that describes the arrays and what built
them, and the arrays. It is written under another name and renamed, so it is either complete or absent. It is loaded by
mapping it into memory, so processes share one copy, and a lock file keeps two of them from building the same entry.
"""

import glob
import logging
import mmap
import os
import pickle
import re
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import platformdirs
import xxhash
from numpy.typing import NDArray

from hsearch.jit.fingerprints import Recipe
from hsearch.jit.modes import Mode, running
from hsearch.jit.trial import outside_trial
from hsearch.support import notices, stopwatch
from hsearch.support.errors import InputError, PluginError
from hsearch.support.origins import is_built_in
from hsearch.support.reads import file_digest, ignoring_reads, note_reads, recording_reads
from hsearch.support.sizes import show_bytes
from hsearch.support.system import available

log = logging.getLogger("hsearch")

Arrays = Sequence[NDArray[Any]]

KINDS = ("kernels", "tables")
USAGE = "usage"  # the folder that tells which combinations are compiled; see `solving.routes`

_FORMAT = b"hsearch cache 3\n"
_EARLIER_FORMATS = (b"hsearch cache 1\n", b"hsearch cache 2\n")
_BODY = len(_FORMAT) + 16  # the offset of the header, after the 16 bytes of the checksum
_ALIGNMENT = 64
_SMALL = 1 << 20  # a table of up to so many bytes is built without a notice, unless that takes 100 times the memory
_CHUNK = 1 << 25  # small enough that Ctrl-C is heard between chunks
_warned: set[Path] = set()  # the folders that were reported as unwritable
# Running a build function can change its own recipe, as when it counts its calls. This maps the new to the original.
_same_recipes: dict[str, str] = {}
_saving_matters = ContextVar("saving_matters", default=False)


class _Entry(NamedTuple):
    arrays: NDArray[Any] | Arrays
    recipe: str  # the digest of the code that built a table; empty for a kernel
    files: Mapping[str, str | None]  # the path and digest of each file that the build read


def folder() -> Path:
    """The cache's folder: $HSEARCH_CACHE_DIR, or else the platform's usual one for the user."""
    chosen = os.environ.get("HSEARCH_CACHE_DIR")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("hsearch", appauthor=False)


def path_of(kind: str, name: str) -> Path:
    """The file of an entry. Characters that some file systems forbid are escaped."""
    safe = re.sub(r'[\\/:*?"<>|%\x00-\x1f]', lambda char: f"%{ord(char[0]):02x}", name)
    return folder() / kind / f"{safe}.bin"


def holds(kind: str, name: str) -> bool:
    """Whether the entry has a file in the current format. It may still turn out to be damaged or out of date."""
    with suppress(OSError), ignoring_reads(), path_of(kind, name).open("rb") as file:
        return file.read(len(_FORMAT)) == _FORMAT
    return False


def contents(kind: str) -> dict[str, int]:
    """The name of each entry of a kind, and its size in bytes."""
    return {path.stem: path.stat().st_size for path in sorted((folder() / kind).glob("*.bin"))}


def clear(kind: str, prefix: str = "") -> int:
    """Deletes the entries whose names start with `prefix`, and no file that is not ours. Returns the bytes freed."""
    freed = 0
    for path in (folder() / USAGE).glob("[0-9a-f]" * 32) if kind == "kernels" and not prefix else ():
        with suppress(OSError):
            path.unlink()
    for path in (folder() / kind).glob("*.*"):
        ours = path.suffix in (".bin", ".part") and path.with_name(f"{path.name.partition('.')[0]}.lock").exists()
        if path.name.startswith(prefix) and (ours or (path.suffix == ".bin" and _has_our_format(path))):
            try:
                size = path.stat().st_size
                path.unlink()
                freed += size
            except PermissionError:  # on Windows, a file that is mapped
                log.warning("%s is in use or protected, so it stays", path)
    for lock in (folder() / kind).glob(f"{glob.escape(prefix)}*.lock"):
        with suppress(PermissionError):
            if not lock.stat().st_size:
                lock.unlink()
    return freed


def _has_our_format(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_FORMAT) - 2) == _FORMAT[:-2]


def free_disk() -> int:
    """The free bytes on the disk that holds the cache, whose folder need not exist yet."""
    return shutil.disk_usage(next(path for path in (folder(), *folder().absolute().parents) if path.exists())).free


@contextmanager
def must_save() -> Iterator[None]:
    """A context in which a failure to save an entry raises InputError, where it would only give a warning."""
    token = _saving_matters.set(True)
    try:
        yield
    finally:
        _saving_matters.reset(token)


def table(name: str, build: Callable[[], Any], disk: int = 0, memory: int = 0) -> Any:
    """Returns what `build` returns, an array or a list of arrays, read-only. It is built once, then mapped from disk.

    It is built again if `build`, a helper of it, a value that they use or a file that they read has changed. `disk` and
    `memory` are the bytes that a large build needs, so that a lack of either is reported before it starts.
    """

    def checked_build() -> Any:
        if memory and memory > (free := available()):
            raise InputError(
                f"building {name} needs {show_bytes(memory)} of memory, but {show_bytes(free)} is available"
            )
        if disk and disk > (free := free_disk()):
            _cannot_save(f"{name} needs {show_bytes(disk)} of disk, but {show_bytes(free)} is free")
        if disk > _SMALL or memory > 100 * _SMALL:
            log.log(notices.WAITING, notices.BUILDING)
        Recipe(build).forget_results()
        is_users = not is_built_in(getattr(build, "func", build))
        with outside_trial(), running(Mode.COMPILED), recording_reads(spy=is_users):
            built = build()
        _same_recipes[Recipe(build).digest] = recipe
        return built

    with stopwatch.setting_up():
        recipe = _same_recipes.get(digest := Recipe(build).digest, digest)
    return fetch("tables", name, checked_build, f"Building the table {name}", recipe)


def _cannot_save(cause: str | None) -> None:
    message = f"cannot write to the cache {folder()} ({cause})"
    if _saving_matters.get():
        raise InputError(f"{message}; HSEARCH_CACHE_DIR moves it")
    if folder() not in _warned:
        _warned.add(folder())
        log.warning("%s, so every run prepares afresh; HSEARCH_CACHE_DIR moves it", message)


def fetch(kind: str, name: str, build: Callable[[], Any], activity: str, recipe: str = "") -> Any:
    """Returns an entry's arrays, after calling `build` and saving its result if the cache has no valid copy.

    `activity` is what the log says while it builds. A stored copy with another `recipe` is not valid.
    """
    with stopwatch.setting_up(), ignoring_reads():
        path = path_of(kind, name)
        entry = _load(path, recipe, complain=False) or _build(path, name, build, activity, recipe)
    note_reads(entry.files)
    return entry.arrays


def _build(path: Path, name: str, build: Callable[[], Any], activity: str, recipe: str) -> _Entry:
    with _locked(path, activity):
        if entry := _load(path, recipe, complain=True):
            return entry  # another process built it meanwhile
        log.log(notices.DETAIL, "%s", activity)
        with recording_reads() as paths:
            arrays = _read_only(build(), name)
        entry = _Entry(arrays, recipe, {file: file_digest(file) for file in paths})
        _save(path, entry)
    return _load(path, recipe, complain=False) or entry  # a mapped copy is shared between processes


def _read_only(built: Any, name: str) -> Any:
    """What a build returned, as a contiguous read-only array or a list of them, like those that are loaded."""
    if not isinstance(built, np.ndarray):
        if not isinstance(built, Iterable) or isinstance(built, Mapping | str):
            raise PluginError(f"the table {name} must be an array or a list of arrays, not {type(built).__name__}")
        return [_read_only(np.asarray(array), name) for array in built]
    if built.dtype.hasobject:
        raise PluginError(f"the table {name} holds Python objects, which cannot be stored")
    array = np.asarray(built, order="C").view()
    array.flags.writeable = False
    return array


@contextmanager
def _locked(path: Path, activity: str) -> Iterator[None]:
    """Holds the entry's lock if the file system allows one, and deletes what an interrupted writer left behind."""
    import filelock  # slow to import, and a warm cache needs no lock

    with ExitStack() as held:
        # Without a lock, work may be done twice. The rename still keeps the file intact.
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(path.with_suffix(".lock"))
            try:
                held.enter_context(lock.acquire(timeout=2))
            except filelock.Timeout:
                log.log(notices.DETAIL, "%s (waiting for another process that is at it)", activity)
                log.log(notices.WAITING, "Waiting for another process that is filling the cache")
                held.enter_context(lock.acquire())
            for abandoned in path.parent.glob(f"{glob.escape(path.stem)}.*.part"):
                abandoned.unlink()
        yield


def _load(path: Path, recipe: str, complain: bool) -> _Entry | None:
    """The stored entry, or None if it is absent, damaged or out of date. With `complain`, damage gives a warning."""
    try:
        with path.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        if content[: len(_FORMAT)] in _EARLIER_FORMATS:
            return None
        with suppress(AttributeError, OSError):
            content.madvise(mmap.MADV_HUGEPAGE)
        if content[:_BODY] != _FORMAT + _checksum(path, [memoryview(content)[_BODY:]]):
            raise ValueError("wrong checksum")
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError):
        if complain:
            log.warning("the cached file %s is damaged or unreadable; building it again", path)
        return None
    content.seek(_BODY)
    stored_recipe, is_single, described, files = pickle.load(content)
    if stored_recipe != recipe or any(file_digest(name) != digest for name, digest in files.items()):
        return None
    arrays, offset = [], content.tell()
    for dtype, shape in described:
        offset += -offset % _ALIGNMENT
        arrays.append(np.ndarray(shape, dtype, content, offset))
        offset += arrays[-1].nbytes
    return _Entry(arrays[0] if is_single else arrays, recipe, files)


def _save(path: Path, entry: _Entry) -> None:
    is_single = isinstance(entry.arrays, np.ndarray)
    arrays = [entry.arrays] if isinstance(entry.arrays, np.ndarray) else entry.arrays
    header = pickle.dumps((entry.recipe, is_single, [(array.dtype, array.shape) for array in arrays], entry.files))
    pieces, offset = [memoryview(header)], _BODY + len(header)
    for array in arrays:
        padding = bytes(-offset % _ALIGNMENT)
        pieces += [memoryview(padding), array.reshape(-1).view(np.uint8).data]
        offset += len(padding) + array.nbytes
    part = path.with_suffix(f".{os.getpid()}-{time.time_ns()}.part")
    try:
        with part.open("wb") as file:
            file.write(_FORMAT + _checksum(path, pieces))
            file.writelines(_chunks(pieces))
        part.replace(path)
    except OSError as error:
        _cannot_save(error.strerror)
    finally:
        with suppress(OSError):
            part.unlink()


def _checksum(path: Path, pieces: list[memoryview]) -> bytes:
    digest = xxhash.xxh3_128(path.name.encode())  # with the name, a file copied over another is caught
    for chunk in _chunks(pieces):
        digest.update(chunk)
    return digest.digest()


def _chunks(pieces: list[memoryview]) -> Iterator[memoryview]:
    for piece in pieces:
        for first in range(0, len(piece), _CHUNK):
            yield piece[first : first + _CHUNK]
