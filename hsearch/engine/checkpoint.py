"""The file in which a long search saves its progress."""

import hashlib
import json
import logging
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs

from hsearch.jit.fingerprints import Recipe
from hsearch.jit.stamps import Contents
from hsearch.model.domain import Problem
from hsearch.model.heuristic import terms_of
from hsearch.model.rules import rules_of
from hsearch.model.task import Task
from hsearch.plugins.plugin import Plugin
from hsearch.support.errors import InputError, quote
from hsearch.support.files import replacing
from hsearch.support.origins import is_built_in

log = logging.getLogger("hsearch")

# Saved progress depends on the order of the moves and on what `prune` skips, so a change to those needs a new format.
FORMAT = 2

_MOST_BYTES = 1 << 30
_OTHERS = {
    "problem": "another problem, by its start or goal",
    "digest": "your plugins or their data as they were before an edit, or under another Python",
}


class Checkpoint:
    """One problem's checkpoint file.

    Its `subject` says what is searched, and how. A file for another subject is refused, and left as it is.
    """

    def __init__(
        self, folder: Path, number: int, subject: dict[str, Any], migrate: Callable[[Path, Any], Any] | None = None
    ) -> None:
        """`migrate` gives the content of a file of format 1 as format 2 has it."""
        self._migrate = migrate
        self.path, self._subject = folder / f"instance-{number}.json", json.loads(json.dumps(subject))

    @contextmanager
    def opened(self) -> Iterator["Checkpoint"]:
        """Locks the folder for this search, and refuses a file that is damaged or has another subject."""
        import filelock

        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            held = filelock.FileLock(self.path.with_name(".lock")).acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(f"another search is using the checkpoints in {self.path.parent}") from None
        except OSError as error:
            cause = "it is a file, not a folder" if self.path.parent.is_file() else error.strerror
            raise InputError(f"cannot keep checkpoints in {self.path.parent}: {cause}") from None
        with held:
            self.load()
            yield self

    def load(self) -> Any:
        """The progress that was saved last, or None."""
        if not self.path.exists():
            return None
        stored = self._read()
        if stored["format"] == 1 and self._migrate:
            stored = self._migrate(self.path, stored)
        for name, ours in self._subject.items():
            if (theirs := stored["subject"].get(name)) != ours:
                other = _OTHERS.get(name) or f"another {name} ({quote(theirs, 120)}, not {quote(ours, 120)})"
                raise _is_for(self.path, other)
        return stored["place"]

    def save(self, place: Any) -> None:
        """Replaces the file, in one step, with one that holds this progress."""
        content = {"format": FORMAT, "subject": self._subject, "place": place}
        try:
            with replacing(self.path, "w", encoding="utf-8") as file:
                file.write(json.dumps(content | {"checksum": _checksum(content)}, separators=(",", ":")))
        except OSError as error:
            raise InputError(f"cannot write the checkpoint {self.path}: {error.strerror}") from None

    def _read(self) -> Any:
        try:
            if self.path.stat().st_size > _MOST_BYTES:
                raise ValueError("it is too large")
            stored = json.loads(self.path.read_bytes())
            version = stored["format"]
            if version in (1, FORMAT) and stored.pop("checksum") != _checksum(stored):
                raise ValueError("its checksum is wrong")
        except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(f"the checkpoint {self.path} is damaged ({error}); delete it to start afresh") from None
        if version not in (1, FORMAT):
            raise InputError(
                f"the checkpoint {self.path} has format {quote(version)}, and this hsearch reads 1 and {FORMAT}"
            )
        return stored


def checkpoint_of(task: Task, search: Plugin, configuration: str, folder: Path, number: int) -> Checkpoint:
    """The checkpoint of the problem that comes `number`th in the input."""
    plugins, notices = [search, *terms_of(task.heuristic)], set[str]()
    subject = subject_of(task.problem, configuration, plugins)
    code = subject.pop("code")
    subject["digest"] = task.digest if is_built_in(search) else f"{task.digest} {Contents(search).digest}"

    def notify(notice: str) -> None:
        if notice not in notices:
            notices.add(notice)
            log.warning("%s", notice)

    def from_format_1(path: Path, stored: Any) -> Any:
        """A file of format 1 as format 2 has it. It has no digest, so only the files of users' plugins are compared."""
        if stored["subject"].get("code") != code:
            raise _is_for(path, "your plugin's file as it was before an edit")
        if not all(map(is_built_in, [task.domain, *plugins])):
            notify(f"the checkpoint {path} holds too little to tell whether your plugins' data has changed since")
        if not rules_of(task.domain).reversible and re.search(r"\bpattern\(", str(task.heuristic)):
            notify(f"the checkpoint {path} may rest on a wrong table for one-way moves, so its search starts afresh")
            stored["place"] = None
        stored["subject"]["digest"] = subject["digest"]
        return stored

    return Checkpoint(folder, number, subject, from_format_1)


def subject_of(problem: Problem, configuration: str, plugins: list[Plugin]) -> dict[str, Any]:
    """The subject of a checkpoint, as format 1 has it."""
    domain: Any = problem.domain
    if is_built_in(domain) and hasattr(domain, "notation"):  # how the moves are written changes no search
        domain = attrs.evolve(domain, notation=attrs.fields(type(domain)).notation.default)
    ends = [list(map(int, state)) for state in (problem.start, problem.goal)]
    code = _code_of([domain, *plugins])
    return {"domain": domain.identity(), "problem": ends, "configuration": configuration, "code": code}


def _code_of(plugins: list[Plugin]) -> str:
    """A digest of the files that define users' plugins."""
    digests = set()
    for cls in {cls for plugin in plugins for cls in type(plugin).__mro__ if issubclass(cls, Plugin)}:
        if not is_built_in(cls):
            file = Path(getattr(sys.modules.get(cls.__module__), "__file__", None) or "")
            digests.add(hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else Recipe(cls).digest)
    return _checksum(sorted(digests))


def _is_for(path: Path, other: str) -> InputError:
    return InputError(f"the checkpoint {path} is for {other}; go back to that, or name another folder")


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
