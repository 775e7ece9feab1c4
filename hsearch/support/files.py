"""Writes files so that an interruption, or a name that is taken, does not destroy earlier results."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO, Any


@contextmanager
def replacing(path: Path, mode: str = "wb", **options: Any) -> Iterator[IO[Any]]:
    """Opens a temporary file, which atomically replaces `path` once the block has ended and it is on the disk."""
    path = Path(os.path.realpath(path))  # so that a symbolic link is written through, not replaced
    part = path.with_name(f".{path.name}.part")
    try:
        with part.open(mode, **options) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        part.replace(path)
    finally:
        with suppress(OSError):
            part.unlink()


def unused(path: Path) -> Path:
    """Returns the path if it is free, and otherwise the first free one of name-2.ext, name-3.ext and so on."""
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
