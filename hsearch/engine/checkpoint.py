"""The file in which a long search keeps its place."""

import hashlib
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hsearch.interfaces.plugin import Plugin
from hsearch.jit.fingerprints import Recipe
from hsearch.support.errors import InputError, quote
from hsearch.support.files import replacing
from hsearch.support.origins import is_built_in

FORMAT = 1  # a place counts on the order of the moves and on what `prune` skips, so a change to those needs a new one

_MOST_BYTES = 1 << 30


class Checkpoint:
    """`subject` says what is searched, and how. A file for another subject is refused, and left as it is."""

    def __init__(self, folder: Path, number: int, subject: dict[str, Any]) -> None:
        self.path, self._subject = folder / f"instance-{number}.json", json.loads(json.dumps(subject))

    @contextmanager
    def opened(self) -> Iterator["Checkpoint"]:
        import filelock

        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            held = filelock.FileLock(self.path.with_name(".lock")).acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(f"another search is using the checkpoints in {self.path.parent}") from None
        except OSError as error:
            raise InputError(f"cannot keep checkpoints in {self.path.parent}: {error.strerror}") from None
        with held:
            self.load()
            yield self

    def load(self) -> Any:
        """What was saved last, or None."""
        if not self.path.exists():
            return None
        stored = self._read()
        for name, ours in self._subject.items():
            if (theirs := stored["subject"].get(name)) != ours:
                shown = "" if name == "code" else f" ({quote(theirs, 120)}, not {quote(ours, 120)})"
                raise InputError(f"the checkpoint {self.path} is for another {name}{shown}; name another folder")
        return stored["place"]

    def save(self, place: Any) -> None:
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
            if version == FORMAT and stored.pop("checksum") != _checksum(stored):
                raise ValueError("its checksum is wrong")
        except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
            raise InputError(f"the checkpoint {self.path} is damaged ({error}); delete it to start afresh") from None
        if version != FORMAT:
            raise InputError(f"the checkpoint {self.path} has format {quote(version)}, and this hsearch reads {FORMAT}")
        return stored


def code_of(plugins: list[Plugin]) -> str:
    """A digest of the files that define users' plugins. What a search has ruled out holds only for that code."""
    digests = set()
    for cls in {cls for plugin in plugins for cls in type(plugin).__mro__ if issubclass(cls, Plugin)}:
        if not is_built_in(cls):
            file = Path(getattr(sys.modules.get(cls.__module__), "__file__", None) or "")
            digests.add(hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else Recipe(cls).digest)
    return _checksum(sorted(digests))


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
