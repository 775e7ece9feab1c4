"""Records which files a call reads, so that its result can be made again when one of them has changed."""

import os
import sys
from collections.abc import Iterable
from contextvars import ContextVar
from functools import cache
from typing import Any

import xxhash

_CODE = (".py", ".pyc", ".so", ".pyd")  # an import is no input, and fingerprints cover code
_SYSTEM = ("/proc/", "/sys/", "/dev/")

_recording: ContextVar[set[str] | None] = ContextVar("recording", default=None)


class recording_reads:
    """A context that gives the set of the files read within it. An enclosing one gets them too.

    Our own readers report to `note_reads`. With `spy`, every file that Python opens is noted, as users' code needs.
    """

    def __init__(self, spy: bool = False) -> None:
        if spy:
            _install_hook()

    def __enter__(self) -> set[str]:
        self._paths: set[str] = set()
        self._token = _recording.set(self._paths)
        return self._paths

    def __exit__(self, *_: object) -> None:
        _recording.reset(self._token)
        note_reads(self._paths)


class ignoring_reads:
    """A context for reading what is no input of the caller's, such as the cache."""

    def __enter__(self) -> None:
        self._token = _recording.set(None)

    def __exit__(self, *_: object) -> None:
        _recording.reset(self._token)


def note_reads(paths: Iterable[str]) -> None:
    if (recorded := _recording.get()) is not None:
        recorded.update(paths)


def file_digest(path: str | os.PathLike[str]) -> str | None:
    """A hash of a regular file's content, or None if it cannot be read."""
    digest = xxhash.xxh3_128()
    try:
        if not os.path.isfile(path):
            return None
        with ignoring_reads(), open(path, "rb") as file:
            while piece := file.read(1 << 20):
                digest.update(piece)
    except (OSError, ValueError):
        return None
    return digest.hexdigest()


@cache  # a hook cannot be removed, so there is only one, and none until a user's code runs
def _install_hook() -> None:
    def hook(event: str, args: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(args[0], int) and not args[2] & (os.O_WRONLY | os.O_CREAT):
            path = os.fsdecode(args[0])
            if not (path.endswith(_CODE) or path.startswith(_SYSTEM)):
                note_reads([path])

    sys.addaudithook(hook)
