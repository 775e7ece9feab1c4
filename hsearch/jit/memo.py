"""Memoises, within a process, what plugins answer, such as their rules and data. (The disk cache is in `cache`.)

Within one solve, each question is asked once, and the answer is kept in that solve's `Snapshot`. A later solve gets the
same answer only if it would provably come out the same: the arguments have the same stamps, and no file that was read
has changed. Where that cannot be told, the plugin is asked again.
"""

import functools
import os
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from contextvars import ContextVar
from pathlib import PurePath
from typing import Any, NamedTuple, TypeVar, cast

import attrs

from hsearch.jit.closures import Bundle
from hsearch.jit.fingerprints import Fingerprint
from hsearch.jit.modes import mode
from hsearch.jit.stamps import Contents, is_constant, stamp_with
from hsearch.jit.trial import outside_trial
from hsearch.support.origins import file_stamp
from hsearch.support.reads import note_reads, recording_reads

F = TypeVar("F", bound=Callable[..., Any])
B = TypeVar("B", bound=Bundle)

_ENTRIES = 64


class _Answer(NamedTuple):
    result: Any
    args: tuple[Any, ...]  # held, so that the ids in the key stay theirs
    files: dict[str, object]  # the stamp of each that was read


class _Recent(OrderedDict[Hashable, Any]):
    """A dict that drops what was stored longest ago."""

    def put(self, key: Hashable, value: Any, most: int = _ENTRIES) -> None:
        self.pop(key, None)
        self[key] = value
        while len(self) > most:
            self.popitem(last=False)


class Snapshot:
    """What plugins and files were like when they were first looked at, and what they answered."""

    def __init__(self) -> None:
        self.answers: dict[Callable[..., Any], _Recent] = defaultdict(_Recent)
        self._contents: dict[int, tuple[Contents, Any]] = {}
        self._files: dict[str, object] = {}

    def key(self, args: tuple[Any, ...]) -> tuple[Hashable, list[Contents]]:
        """The stamps of some arguments, and the contents of the users' objects among them."""
        found: list[Contents] = []

        def stamp_changeable(value: Any) -> Hashable:
            if isinstance(value, PurePath):
                return value, self.file_stamp(os.fspath(value))
            if id(value) not in self._contents:
                self._contents[id(value)] = Contents(value), value
            found.append(self._contents[id(value)][0])
            return found[-1].stamp

        return tuple([stamp_with(arg, stamp_changeable) for arg in args]), found

    def confirms(self, answer: _Answer, stamps: Hashable) -> bool:
        """Whether an earlier answer's files are unchanged, and its own arguments too, which the result may hold."""
        same_files = all(self.file_stamp(path) == was for path, was in answer.files.items())
        return same_files and self.key(answer.args)[0] == stamps

    def file_stamp(self, path: str) -> object:
        """The stamp that a file had when it was first looked at. The file counts as read."""
        note_reads([path])
        if path not in self._files:
            self._files[path] = file_stamp(path)
        return self._files[path]


_scope: ContextVar[tuple[Snapshot | None, bool]] = ContextVar("scope", default=(None, False))


def current_snapshot() -> Snapshot:
    """The snapshot of the enclosing `frozen_plugins`, or a new one."""
    return _scope.get()[0] or Snapshot()


class frozen_plugins:
    """A context, such as one solve, in which plugins and files are taken not to change, so each is asked once."""

    def __init__(self, shared: bool = False, snapshot: Snapshot | None = None) -> None:
        """Each context starts a new snapshot, unless it is given one, or the context around it is `shared`."""
        self._shared, self._snapshot = shared, snapshot

    def __enter__(self) -> None:
        outer, is_shared = _scope.get()
        self._token = _scope.set((self._snapshot or (outer if is_shared else Snapshot()), self._shared))

    def __exit__(self, *_: object) -> None:
        _scope.reset(self._token)


def remembering(most: int = _ENTRIES, by_mode: bool = True) -> Callable[[F], F]:
    """A decorator like `remembered` that keeps at most so many results. Without `by_mode`, all modes share them."""

    def decorate(function: F) -> F:
        earlier = _Recent()

        def answer(snapshot: Snapshot, key: tuple[Any, Hashable], args: Any, contents: list[Contents]) -> _Answer:
            can_tell, known = all(one.is_complete for one in contents), earlier.get(key)
            if not (can_tell and known and snapshot.confirms(known, key[1])):
                with recording_reads(spy=bool(contents)) as paths, nullcontext() if by_mode else outside_trial():
                    result = function(*args)
                known = _Answer(result, args, {path: snapshot.file_stamp(path) for path in list(paths)})
                if can_tell and contents:
                    # The call may have changed its own arguments, say by filling a cache, so file it under both stamps.
                    earlier.put((key[0], Snapshot().key(args)[0]), known, most)
            if can_tell:
                earlier.put(key, known, most)
            return known

        @functools.wraps(function)
        def call(*args: Any) -> Any:
            snapshot = current_snapshot()
            stamps, contents = snapshot.key(args)
            key, answers = (by_mode and mode(), stamps), snapshot.answers[function]
            if (known := answers.get(key)) is None:
                answers.put(key, known := answer(snapshot, key, args, contents), most)
            note_reads(known.files)
            return known.result

        return cast(F, for_constants(call))

    return decorate


def remembered(function: F) -> F:
    """A decorator like `lru_cache`, for a function of plugins and paths."""
    return remembering()(function)


def assume_answer(function: Callable[..., Any], args: tuple[Any, ...], result: Any) -> None:
    """Gives the current snapshot an answer from elsewhere, for a function that is remembered in all modes alike."""
    snapshot = current_snapshot()
    answers = snapshot.answers[function.__wrapped__.__wrapped__]  # type: ignore[attr-defined]
    answers.put((False, snapshot.key(args)[0]), _Answer(result, args, {}))


def for_constants(function: F) -> F:
    """Remembers what a function gives for constants, unless it reads a file. Otherwise it is called every time."""
    results: dict[Hashable, tuple[Any, Any]] = {}

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        if known := results.get(key := (mode(), *map(id, args))):
            return known[0]
        if not all(map(is_constant, args)):
            return function(*args)
        with recording_reads() as paths:
            result = function(*args)
        if not paths:
            if len(results) >= _ENTRIES:
                results.clear()
            results[key] = result, args
        return result

    return cast(F, call)


_bundles = _Recent()


def interned(bundle: B) -> B:
    """An earlier bundle with the same kernels, if there is one, so that what was compiled for that serves again."""

    def key_of(one: Any) -> Hashable:
        seen = Fingerprint(attrs.astuple(one, recurse=False))
        return seen.digest, *map(id, seen.classes + seen.unseen)

    earlier = _bundles.get(key := key_of(bundle))
    _bundles.put(key, earlier if earlier and key_of(earlier) == key else bundle)
    return _bundles[key]
