"""Remembers what is costly to make again for each of many instances, for as long as it would come out the same.

Equality cannot tell that: a field may be left out of it, an array written to, a file rewritten, or a global changed.
So arguments are compared by all that they hold and name. Most built-in plugins hold and name nothing that can change.
Those are constants, and known by their identity, which is many times quicker.
"""

import functools
import mmap
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from fractions import Fraction
from pathlib import PurePath
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from hsearch.jit.closures import Bundle
from hsearch.jit.fingerprints import Recipe
from hsearch.jit.modes import mode
from hsearch.support.origins import file_stamp, is_built_in

F = TypeVar("F", bound=Callable[..., Any])

_EXACT = frozenset({type(None), int, bool, float, Fraction})  # for these, equality and the type tell all
_ENTRIES = 64
_LONGEST_PATH = 1024


class _Scope(threading.local):
    stamps: dict[int, tuple[Hashable, Any]] | None = None
    results: dict[Hashable, tuple[Any, Any]] | None = None
    is_shared = False


_scope = _Scope()
_constants: dict[int, tuple[Hashable, Any]] = {}  # each one's stamp, and itself so that the id stays its own


def remembered(function: F) -> F:
    """Like `lru_cache`, with each argument known by its stamp."""
    results: OrderedDict[Hashable, tuple[Any, Any]] = OrderedDict()  # with the arguments, so that ids stay theirs

    def by_stamps(args: tuple[Any, ...]) -> Any:
        key = mode(), *map(_steady_stamp, args)
        if (known := results.pop(key, None)) is None:
            known = function(*args), args
            if not all(map(_is_constant, args)):
                results[mode(), *map(stamp, args)] = known  # the call may have filled a cache, or counted itself
        results[key] = known
        while len(results) > _ENTRIES:
            results.popitem(last=False)
        return known[0]

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        if (recent := _scope.results) is None:
            return by_stamps(args)
        key = function, mode(), *map(id, args)
        if key not in recent:
            if len(recent) > _ENTRIES:
                recent.clear()
                (_scope.stamps or {}).clear()
            recent[key] = by_stamps(args), args
        return recent[key][0]

    return cast(F, for_constants(call))


def for_constants(function: F) -> F:
    """Remembers what it gives for arguments that are all constants. With any other, it is called every time."""
    results: dict[Hashable, tuple[Any, Any]] = {}

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        if known := results.get(key := (mode(), *map(id, args))):
            return known[0]
        result = function(*args)
        if all(map(_is_constant, args)):
            if len(results) >= _ENTRIES:
                results.clear()
            results[key] = result, args
        return result

    return cast(F, call)


class steady:
    """Within it, such as for one search, plugins are taken not to change, so each is looked at once."""

    def __init__(self, shared: bool = False) -> None:
        """If `shared`, the scopes that lie directly within this one go on with what it knows."""
        self._shared = shared

    def __enter__(self) -> None:
        self._outer = _scope.stamps, _scope.results, _scope.is_shared
        if not _scope.is_shared:
            _scope.stamps, _scope.results = {}, {}
        _scope.is_shared = self._shared

    def __exit__(self, *_: object) -> None:
        _scope.stamps, _scope.results, _scope.is_shared = self._outer


def stamp(value: Any) -> Hashable:
    kind: Any = type(value)
    if kind in _EXACT:
        return kind, value
    if isinstance(value, str):
        return kind, value, file_stamp(value)
    if kind is tuple or (isinstance(value, tuple) and _is_fixed(kind)):
        return value if set(map(type, value)) == {int} else (kind, *map(stamp, value))
    if isinstance(value, Bundle | np.dtype):
        return id(value)  # its maker is remembered, and makes another when anything has changed
    if kind is FunctionType:
        return value if is_built_in(value) and not value.__closure__ else _Content(value).stamp
    if isinstance(value, type):
        return value if _is_fixed(value) or issubclass(value, np.generic) else _Content(value).stamp
    if _is_fixed(kind):
        fields = getattr(kind, "__attrs_attrs__", None)
        return id(value) if fields is None else (kind, *[stamp(getattr(value, f.name)) for f in fields if f.init])
    return _Content(value).stamp


def _steady_stamp(value: Any) -> Hashable:
    if known := _constants.get(id(value)):
        return known[0]
    if (stamps := _scope.stamps) is None or type(value) in (int, bool, tuple):
        return stamp(value)
    if id(value) not in stamps:
        stamps[id(value)] = stamp(value), value
    return stamps[id(value)][0]


def _is_constant(value: Any) -> bool:
    kind: Any = type(value)
    if kind in _EXACT or id(value) in _constants:
        return True
    if isinstance(value, str):
        return not {".", "/", "\\"} & set(value) and file_stamp(value) is None  # nor is it likely to name a file later
    if kind is tuple or (isinstance(value, tuple) and _is_fixed(kind)):
        return set(map(type, value)) == {int} or all(map(_is_constant, value))
    if kind is FunctionType:
        return is_built_in(value) and not value.__closure__
    if isinstance(value, type | Bundle):
        return isinstance(value, Bundle) or _is_fixed(value)
    fields = getattr(kind, "__attrs_attrs__", ())
    if not (_is_fixed(kind) and all(_is_constant(getattr(value, field.name)) for field in fields if field.init)):
        return False
    if len(_constants) >= _ENTRIES:
        _constants.clear()
    _constants[id(value)] = stamp(value), value
    return True


@functools.lru_cache(maxsize=1024)
def _is_fixed(cls: Any) -> bool:
    return is_built_in(cls)


class _Itself:
    """Equal only for the very same object, which it keeps alive."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and other.value is self.value


class _Content(Recipe):
    """A user's value, with every method of its class and every file that it names."""

    @property
    def stamp(self) -> Hashable:
        return self.digest, *map(_Itself, self.classes + self.unseen)

    def wants(self, member: str) -> bool:
        return super().wants(member) or not member.startswith(("__", "_abc_"))

    def add_plain(self, value: Any) -> None:
        is_name = isinstance(value, PurePath) or (isinstance(value, str) and len(value) < _LONGEST_PATH)
        self.note(value, file_stamp(value) if is_name else None)

    def add_array(self, array: Any) -> None:
        if isinstance(array, np.ndarray):
            self.unseen.append(array)  # a result may hold this very array, so an equal one is not the same
        if not _cannot_change(array):
            super().add_array(array)

    def add_container(self, items: Any, user: FunctionType | None) -> None:
        self.unseen += [] if isinstance(items, tuple | frozenset) else [items]
        super().add_container(items, user)

    def add_foreign(self, value: Any) -> None:
        pass  # it may be as large as a graph, so it is known by its identity


def _cannot_change(array: Any) -> bool:
    if not isinstance(array, np.ndarray):
        return array is None or isinstance(array, bytes | mmap.mmap)
    return not array.flags.writeable and _cannot_change(array.base)
