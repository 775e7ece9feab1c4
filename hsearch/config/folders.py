"""Instances from several files."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import attrs

from hsearch.model.domain import Problem
from hsearch.support.errors import InputError


def files_in(paths: Iterable[Path], suffix: str = "") -> Iterator[Path]:
    """Each file, and for a folder all that is not hidden within it, with 2.txt before 10.txt."""
    for path in paths:
        if path.is_dir():
            inside = (file for file in path.rglob("*") if file.name.lower().endswith(suffix) and file.is_file())
            shown = (file for file in inside if not any(part[0] == "." for part in file.relative_to(path).parts))
            yield from sorted(shown, key=lambda file: re.sub(r"\d+", lambda run: run[0].zfill(20), str(file)))
        else:
            yield path


def read_each(paths: Sequence[Path], read: Callable[[Path], Iterator[Problem]], suffix: str) -> Iterator[Problem]:
    """The problems of each file, named after it. A bad file is an error only once the others have been read."""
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
