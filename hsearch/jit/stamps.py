"""Stamps: values that are equal only if what they stand for would give the same results. `memo` uses them as keys.

Equality of the objects cannot tell that, since a field may be left out of it, an array written to, or a global changed.
So a user's object is stamped by all that it holds and names. Most built-in plugins hold nothing that can change: those
are constants, and known by their identity, which is many times quicker.
"""

import functools
import inspect
import logging
import mmap
import re
from collections.abc import Callable, Hashable
from fractions import Fraction
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

import numpy as np

from hsearch.jit import closures
from hsearch.jit.closures import Bundle
from hsearch.jit.fingerprints import Recipe
from hsearch.support.origins import BUILT_IN, is_built_in, is_users_own, package_of

_EXACT = frozenset({type(None), int, bool, float, Fraction, bytes, str})  # equality and the type tell all
_MOST_CONSTANTS = 64

# Packages whose results depend only on their arguments, and on files that Python opens for them.
_PURE = BUILT_IN | {
    *("abc", "array", "attr", "attrs", "bisect", "builtins", "cmath", "collections", "contextlib", "copy", "csv"),
    *("dataclasses", "decimal", "enum", "fractions", "functools", "heapq", "itertools", "json", "llvmlite", "logging"),
    *("math", "numba", "numbers", "numpy", "operator", "pickle", "re", "statistics", "string", "struct", "tomllib"),
    *("types", "typing"),
}
# Names by which code can learn what neither a fingerprint nor a record of opened files shows.
_UNSEEN_INPUTS = {"globals", "eval", "exec", "input", "__import__", "random"}
_UNSEEN_INPUTS |= {"glob", "rglob", "iterdir", "exists", "is_file", "is_dir", "stat", "readlink"}

_constants: dict[int, tuple[Hashable, Any]] = {}  # each one's stamp, and itself so that the id stays its own


def stamp_with(value: Any, stamp_changeable: Callable[[Any], Hashable]) -> Hashable:
    """The stamp of a value. What may change in it, a user's object or a path, is left to `stamp_changeable`."""
    kind: Any = type(value)
    if kind in _EXACT or isinstance(value, str):
        return kind, value
    if known := _constants.get(id(value)):
        return known[0]
    if _is_plain_tuple(value):
        is_state = set(map(type, value)) == {int}
        return value if is_state else (kind, *(stamp_with(item, stamp_changeable) for item in value))
    if isinstance(value, Bundle | np.dtype):
        return id(value)  # a plugin that has changed is asked again, and returns a new bundle
    if kind is FunctionType or isinstance(value, type):
        return value if is_constant(value) else stamp_changeable(value)
    if not _is_ours(kind):
        return stamp_changeable(value)
    if (fields := getattr(kind, "__attrs_attrs__", None)) is None:
        return id(value)
    return kind, *(stamp_with(getattr(value, field.name), stamp_changeable) for field in fields)


def is_constant(value: Any) -> bool:
    """Whether nothing that it holds or names can change."""
    kind: Any = type(value)
    if kind in _EXACT or id(value) in _constants or isinstance(value, str | Bundle):
        return True
    if _is_plain_tuple(value):
        return set(map(type, value)) == {int} or all(map(is_constant, value))
    if kind is FunctionType:
        return is_built_in(value) and not value.__closure__
    if isinstance(value, type):
        return _is_ours(value) or issubclass(value, np.generic)
    fields = getattr(kind, "__attrs_attrs__", ())
    if not (_is_ours(kind) and all(is_constant(getattr(value, field.name)) for field in fields)):
        return False
    if len(_constants) >= _MOST_CONSTANTS:
        _constants.clear()
    _constants[id(value)] = stamp_with(value, id), value
    return True


def _is_plain_tuple(value: Any) -> bool:
    kind: Any = type(value)
    return kind is tuple or (isinstance(value, tuple) and _is_ours(kind))


@functools.lru_cache(maxsize=1024)
def _is_ours(cls: Any) -> bool:
    return is_built_in(cls)


class Contents(Recipe):
    """The fingerprint of a user's object, with every method of its class that can bear on a search."""

    def __init__(self, value: Any) -> None:
        self.is_complete = True  # if not, it may change though the fingerprint does not
        super().__init__(value)
        self.is_complete &= not self.names & _UNSEEN_INPUTS
        self.stamp: Hashable = self.digest, *map(_Itself, self.classes + self.unseen)

    def add(self, value: Any, user: FunctionType | None = None) -> None:
        if isinstance(value, BuiltinFunctionType):
            self._require_pure(value.__module__ or package_of(value.__self__))
            if not isinstance(value.__self__, ModuleType):
                super().add(value.__self__)
        elif isinstance(value, FunctionType | ModuleType | type) and not self.follows(value):
            self._require_pure(value.__name__ if isinstance(value, ModuleType) else package_of(value))
        elif isinstance(value, ModuleType):
            self.add_owner(value)  # it may be handed to a function that reads other attributes
        super().add(value, user)

    def add_source(self, function: FunctionType) -> None:
        super().add_source(function)
        for module in closures.imports_in(function.__code__):
            if (package := module.partition(".")[0]) and package not in self.home and not is_users_own(package):
                self._require_pure(package)

    def wants(self, member: str, owner: Any = None) -> bool:
        if super().wants(member, owner):
            return True
        if isinstance(owner, ModuleType) and not self.names & {"getattr", "vars"}:
            return False
        return not member.startswith(("__", "_abc_")) and member not in getattr(owner, "_descriptive", ())

    def add_array(self, array: Any) -> None:
        if isinstance(array, np.ndarray):
            self.unseen.append(array)  # compared by identity too, since a remembered result may hold it
        if not _cannot_change(array):
            super().add_array(array)

    def add_container(self, items: Any, user: FunctionType | None) -> None:
        self.unseen += [] if isinstance(items, tuple | frozenset) else [items]
        super().add_container(items, user)

    def add_foreign(self, value: Any) -> None:
        """A library's object may be huge, so it is not hashed. The stamp is then incomplete, unless it is inert."""
        is_inert = isinstance(value, re.Pattern | logging.Logger | BuiltinFunctionType | np.ufunc)
        self.is_complete &= is_inert or is_built_in(value) or inspect.isdatadescriptor(value)

    def _require_pure(self, module: str) -> None:
        self.is_complete &= module.partition(".")[0].lstrip("_") in _PURE and "random" not in module


class _Itself:
    """Equal only for the very same object, which it keeps alive."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Itself) and other.value is self.value


def _cannot_change(array: Any) -> bool:
    if not isinstance(array, np.ndarray):
        return array is None or isinstance(array, bytes | mmap.mmap)
    return not array.flags.writeable and _cannot_change(array.base)
