"""Reads instances from several files, or from folders of them."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import attrs

from hsearch.model.domain import Problem
from hsearch.support.errors import InputError


def files_in(paths: Iterable[Path], suffix: str = "") -> Iterator[Path]:
    """Yields each path that is not a folder, and the files below each folder that end in `suffix` and are not hidden.

    A folder's files come in natural order, with 2.txt before 10.txt.
    """
    for path in paths:
        if path.is_dir():
            inside = (file for file in path.rglob("*") if file.name.lower().endswith(suffix) and file.is_file())
            shown = (file for file in inside if not any(part[0] == "." for part in file.relative_to(path).parts))
            yield from sorted(shown, key=lambda file: re.sub(r"\d+", lambda run: run[0].zfill(20), str(file)))
        else:
            yield path


def read_each(paths: Sequence[Path], read: Callable[[Path], Iterator[Problem]], suffix: str) -> Iterator[Problem]:
    """Yields the problems of each file, with the file's name in their ids.

    A bad file does not stop the others. The first error is raised after all have been read, and the rest are warnings.
    """
    files, errors = list(dict.fromkeys(files_in(paths, suffix))), []
    if not files:
        raise InputError(
            f"there is no {suffix + ' ' if suffix else ''}file in {', '.join(map(str, paths)) or 'the list'}"
        )
    for file in files:
        try:
            yield from (attrs.evolve(problem, id=f"{file}:{problem.id}") for problem in read(file))
        except InputError as error:
            errors.append(error)
    for other in errors[1:]:
        logging.getLogger("hsearch").warning("%s", other)
    if errors:
        raise errors[0]
