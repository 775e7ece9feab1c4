"""The disk cache of compiled kernels and tables. A fault in it costs time, never an answer.

A file holds a line that names the format, a checksum of the rest, a line of JSON that describes the
arrays, and the arrays. It is written under another name and renamed, so it is whole or absent.
"""

import glob
import json
import logging
import mmap
import os
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
import xxhash
from numpy.typing import NDArray

from hsearch import stopwatch
from hsearch.errors import InputError
from hsearch.limits import show_bytes
from hsearch.system import available

log = logging.getLogger("hsearch")

Arrays = Sequence[NDArray[Any]]

KINDS = ("kernels", "tables")

_FORMAT = b"hsearch cache 1\n"
_BODY = len(_FORMAT) + 16  # where the checksum ends
_ALIGNMENT = 64
_CHUNK = 1 << 25  # small enough that Ctrl-C is heard between chunks
_warned: set[Path] = set()
_saving_matters = ContextVar("saving_matters", default=False)


def folder() -> Path:
    chosen = os.environ.get("HSEARCH_CACHE_DIR")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("hsearch", appauthor=False)


def path_of(kind: str, name: str) -> Path:
    return folder() / kind / f"{name}.bin"


def contents(kind: str) -> dict[str, int]:
    """Each entry's name and bytes."""
    return {path.stem: path.stat().st_size for path in sorted((folder() / kind).glob("*.bin"))}


def clear(kind: str, prefix: str = "") -> int:
    """Deletes entries, and nothing else that the folder may hold. Gives the bytes freed."""
    freed = 0
    for path in (folder() / kind).glob("*.*"):
        ours = path.suffix in (".bin", ".part") and path.with_name(f"{path.name.partition('.')[0]}.lock").exists()
        if path.name.startswith(prefix) and (ours or (path.suffix == ".bin" and _has_our_format(path))):
            freed += path.stat().st_size
            path.unlink()
    for lock in (folder() / kind).glob(f"{glob.escape(prefix)}*.lock"):
        if not lock.stat().st_size:
            lock.unlink()
    return freed


def _has_our_format(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_FORMAT) - 2) == _FORMAT[:-2]


def free_disk() -> int:
    return shutil.disk_usage(next(path for path in (folder(), *folder().absolute().parents) if path.exists())).free


@contextmanager
def must_save() -> Iterator[None]:
    """Within it, what cannot be saved is an error and not a warning."""
    token = _saving_matters.set(True)
    try:
        yield
    finally:
        _saving_matters.reset(token)


def table(name: str, build: Callable[[], Arrays], disk: int = 0, memory: int = 0) -> Arrays:
    """Read-only arrays that are built once and then mapped from disk. Put a version in the name.

    `disk` and `memory` are the bytes that a large build needs; a lack of either is said before it starts.
    """

    def checked_build() -> Arrays:
        if memory and memory > (free := available()):
            raise InputError(
                f"building {name} needs {show_bytes(memory)} of memory, but {show_bytes(free)} is available"
            )
        if disk and disk > (free := free_disk()):
            _cannot_save(f"{name} needs {show_bytes(disk)} of disk, but {show_bytes(free)} is free")
        return build()

    return fetch("tables", name, checked_build, f"Building the table {name}")


def _cannot_save(cause: str | None) -> None:
    message = f"cannot write to the cache {folder()} ({cause})"
    if _saving_matters.get():
        raise InputError(f"{message}; HSEARCH_CACHE_DIR moves it")
    if folder() not in _warned:
        _warned.add(folder())
        log.warning("%s, so every run prepares afresh; HSEARCH_CACHE_DIR moves it", message)


def fetch(kind: str, name: str, build: Callable[[], Arrays], activity: str) -> Arrays:
    path = path_of(kind, name)
    with stopwatch.setting_up():
        if (arrays := _load(path, complain=False)) is not None:
            return arrays
        with _locked(path, activity):
            if (arrays := _load(path, complain=True)) is not None:
                return arrays  # another process built it meanwhile
            log.info("%s (once; later runs load it from the cache)", activity)
            arrays = [np.ascontiguousarray(array) for array in build()]
            for array in arrays:
                array.flags.writeable = False
            _save(path, arrays)
        return _load(path, complain=False) or arrays  # a mapped copy is shared between processes


@contextmanager
def _locked(path: Path, activity: str) -> Iterator[None]:
    import filelock  # slow to import, and a warm cache needs no lock

    with ExitStack() as held:
        # Without a lock, work may be done twice. The rename still keeps the file whole.
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(path.with_suffix(".lock"))
            try:
                held.enter_context(lock.acquire(timeout=2))
            except filelock.Timeout:
                log.info("%s (waiting for another process that is at it)", activity)
                held.enter_context(lock.acquire())
            for abandoned in path.parent.glob(f"{path.stem}.*.part"):
                abandoned.unlink()
        yield


def _load(path: Path, complain: bool) -> Arrays | None:
    try:
        with path.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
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
    offset = content.find(b"\n", _BODY) + 1
    arrays = []
    for dtype, shape in json.loads(content[_BODY:offset]):
        offset += -offset % _ALIGNMENT
        arrays.append(np.ndarray(shape, dtype, content, offset))
        offset += arrays[-1].nbytes
    return arrays


def _save(path: Path, arrays: Arrays) -> None:
    header = json.dumps([(array.dtype.str, array.shape) for array in arrays]).encode() + b"\n"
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
