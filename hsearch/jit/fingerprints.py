"""Fingerprints: hashes of everything that a value depends on. They are hsearch's one way to tell whether something
changed.

A fingerprint walks from a value through all that it holds and names: a function's bytecode, constants, closure and
globals, an array's contents, an object's fields, and those members of a class that any code on the way mentions.
What it cannot see into goes on the list `unseen`, and whoever holds a fingerprint with such entries must not trust a
cache. The subclasses differ only in where the walk stops.
"""

import dis
import os
import pickle
from contextlib import suppress
from enum import Enum, EnumType
from fractions import Fraction
from functools import lru_cache, partial
from importlib import import_module
from importlib.util import resolve_name
from pathlib import PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import attrs
import numpy as np
import xxhash

from hsearch.jit import closures, inspection
from hsearch.jit.closures import Bundle
from hsearch.support.origins import (
    BUILT_IN,
    file_stamp,
    is_built_in,
    is_installed,
    is_library,
    is_users_own,
    package_of,
)
from hsearch.support.reads import file_digest

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, slice, type(...))
_THIS_PROCESS = os.urandom(16)
_MANY = 64  # items in a container, past which pickle reads it faster
_OPERATORS = {*dir(int), *dir(float), *dir(list), *dir(dict), "__array__", "__getattr__", "__missing__", "__next__"}
_OPERATORS -= set(dir(object))
_SPECIAL_METHODS = {"__init__", "__call__", "__attrs_post_init__", "__post_init__", "__getitem__"}


def fingerprint(function: Any) -> str:
    """A digest that changes whenever the compiled code could: with any source, constant or helper."""
    return Fingerprint(function).digest


class Fingerprint:
    """The fingerprint of all that numba could compile into a kernel. Its `digest` is the same in every process."""

    def __init__(self, *values: Any) -> None:
        self.unseen: list[Any] = []  # what may hold more than the digest shows, so that no cache can be trusted
        self.classes: list[type] = []  # in the order met, by which another process finds its own
        self._hash = xxhash.xxh3_128()
        self._seen: dict[Any, tuple[int, Any]] = {}  # the values are held, so that the ids stay theirs
        self.names: set[str] = set()  # every global and attribute that the code mentions
        self._owners: list[tuple[Any, set[str]]] = []  # classes and bundles, with the members not yet read
        self.add(values)
        while self._add_members():
            pass
        extensions = inspection.extensions_of_libraries(self.names, [value for _, value in self._seen.values()])
        self.unseen += extensions
        self.add(tuple(extensions))
        self.digest = self._hash.hexdigest()

    def add(self, value: Any, user: FunctionType | None = None) -> None:
        """Adds a value, and all that it depends on. `user` is the function that names it."""
        if type(value) in _PLAIN:
            return self.add_plain(value)
        identity = (id(value), id(user)) if isinstance(value, ModuleType) else id(value)
        if type(value) not in (tuple, frozenset):  # whether equal constants are one object differs between runs
            if identity in self._seen:
                return self.note("again", self._seen[identity][0])
            self._seen[identity] = len(self._seen), value
        self.note(type(value).__name__)
        if isinstance(value, FunctionType):
            self._add_function(value)
        elif isinstance(value, CodeType):
            self.note(value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames, value.co_freevars)
            self.note(value.co_argcount, value.co_kwonlyargcount, value.co_flags)
            self.add(_without_docstring(value))
        elif isinstance(value, ModuleType):
            self._add_module(value, user)
        elif isinstance(value, type):
            self._add_class(value)
        elif isinstance(value, Bundle):
            self._owners.append((value, set(dir(value))))
        elif isinstance(value, Enum):
            self.add((type(value), value.name))
        elif isinstance(value, tuple | list | dict | set | frozenset):
            self.add_container(value, user)
            self._add_attributes(value)
        elif isinstance(value, MappingProxyType):
            self.add(tuple(value.items()))
        elif isinstance(value, np.ndarray | np.generic):
            self.add_array(value)
            self._add_attributes(value)
        elif isinstance(value, np.dtype | PurePath | Fraction):
            self.add_plain(value)
        elif isinstance(value, BuiltinFunctionType | np.ufunc) and inspection.is_known(value):
            self.note(getattr(value, "__module__", ""), value.__name__)
        elif found := inspection.insides(value):
            self.add(found.parts)
            self.unseen += [] if found.complete else [value]
        else:
            self._add_object(value)

    def note(self, *facts: object) -> None:
        """Adds some plain facts to the hash."""
        self._hash.update(repr(facts).encode())

    def add_plain(self, value: Any) -> None:
        self.note(value)

    def add_array(self, array: Any) -> None:
        self.note(array.dtype, array.shape, array.flags.f_contiguous)
        if array.dtype.hasobject:
            return self.add(tuple(array.flat))
        self._hash.update(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)

    def add_foreign(self, value: Any) -> None:
        """Adds a library's object, which cannot be taken apart, by its pickle."""
        with suppress(Exception):
            self._hash.update(pickle.dumps(value))

    def add_source(self, function: FunctionType) -> None:
        """Adds what a function depends on besides its bytecode and the values that it names."""
        # A user's whole file counts, in case it reaches numba in some way that is not known here.
        if not is_built_in(function):
            self.note(_file_digest(function.__code__.co_filename, file_stamp(function.__code__.co_filename)))

    def follows(self, value: Any) -> bool:
        """Whether to look into a function, module or class. If not, its name stands for it."""
        return not is_library(value) and not inspection.is_native(value)

    def add_owner(self, owner: Any) -> None:
        """Has the members of a module added, as far as any of the code turns out to want them."""
        if not any(owner is known for known, _ in self._owners):
            self._owners.append((owner, set(vars(owner))))

    def wants(self, member: str, owner: Any = None) -> bool:
        """Whether to add a member of a class, a module or a bundle."""
        return member in self.names or member in _SPECIAL_METHODS

    def _add_attributes(self, value: Any) -> None:
        """Adds what a subclass of a container or an array holds beside its items, such as a mask."""
        if attributes := getattr(value, "__dict__", None):
            self.add(tuple(attributes.items()))

    def _add_function(self, function: FunctionType) -> None:
        self.note(package_of(function), function.__name__, hasattr(function, "guarded"))
        if not self.follows(function):  # but a library's decorator may wrap a user's functions
            return self.add(tuple(vars(function).get(name) for name in ("__wrapped__", "registry")))
        self.add(tuple(vars(function).items()))
        self.add_source(function)
        self.names.update(closures.names_in(function.__code__))
        self.add((function.__code__, function.__defaults__, function.__kwdefaults__), function)
        self.add((*closures.captured(function).items(), *closures.used_globals(function).items()), function)
        if (overloads := inspection.overloads_of(function)) is not None:
            self.unseen.append(function)
            self.add(tuple(overloads))

    def _add_module(self, module: ModuleType, user: FunctionType | None) -> None:
        self.note(module.__name__)
        if user is None:
            return
        if self.follows(module):
            return self.add(tuple(closures.used_attributes(module, user).items()), user)
        # Of a library, only what a user could have put there.
        for name in closures.names_in(user.__code__):
            value = vars(module).get(name)
            if type(value) in (int, float) or (isinstance(value, FunctionType) and self.follows(value)):
                self.add((name, value))

    def _add_class(self, cls: type) -> None:
        fields = getattr(cls, "_fields", ()) if issubclass(cls, tuple) else ()
        self.note(package_of(cls), cls.__name__.partition("_of_")[0], fields)
        if not self.follows(cls):
            return
        self.classes.append(cls)
        if isinstance(cls, EnumType):
            self.add(tuple((name, member.value) for name, member in vars(cls)["_member_map_"].items()))
        elif issubclass(cls, tuple):
            self.add(getattr(cls, "_field_defaults", None))
        elif not is_built_in(cls):
            self.unseen.append(cls)
        for base in filter(self.follows, inspection.python_class(cls).__mro__):
            self._owners.append((base, set(vars(base)) - set(fields)))

    def _add_members(self) -> bool:
        """Reads the members that the code so far may use, and says whether there were any."""
        found = False
        for number, (owner, unread) in enumerate(list(self._owners)):
            for name in sorted(filter(partial(self.wants, owner=owner), unread)):
                unread.remove(name)
                if name.startswith("__") and (isinstance(owner, Bundle) or _is_generated(owner, name)):
                    continue
                found, member = True, vars(owner)[name] if isinstance(owner, type) else getattr(owner, name)
                self.add((number, name, getattr(member, "fget", None) or getattr(member, "__func__", member)))
        return found

    def add_container(self, items: Any, user: FunctionType | None) -> None:
        self.note(len(items))
        if type(items).__module__ != "builtins":
            self.add(type(items))
        if len(items) > _MANY and not isinstance(items, set | frozenset):
            with suppress(pickle.PicklingError, RecursionError, ValueError):
                return _PlainPickler(self._hash).dump(items)
        if isinstance(items, set | frozenset):
            items = sorted(items, key=repr)
        for item in items.items() if isinstance(items, dict) else items:
            self.add(item, user)

    def _add_object(self, value: Any) -> None:
        if isinstance(value, MethodType):
            self.add((value.__func__, value.__self__))
        elif isinstance(value, partial):
            self.add((value.func, value.args, value.keywords))
        elif attrs.has(type(value)):
            fields = (getattr(value, field.name, None) for field in attrs.fields(type(value)))
            self.add((type(value), *fields, *getattr(value, "__dict__", {}).items()))
        elif type(value) is SimpleNamespace or (self.follows(type(value)) and hasattr(value, "__dict__")):
            self.add((type(value), *vars(value).items()))
        elif isinstance(inner := getattr(value, "__wrapped__", getattr(value, "func", None)), FunctionType):
            self.add(inner)
        else:
            self.unseen.append(value)
            self.add_foreign(value)


class Recipe(Fingerprint):
    """The fingerprint of Python code that builds something. It stops at installed packages, except the values' own."""

    def __init__(self, *values: Any) -> None:
        self.home = {package_of(getattr(value, "func", getattr(value, "__func__", value))) for value in values}
        super().__init__(*values)

    def add_source(self, function: FunctionType) -> None:
        """Adds the modules that a function imports as it runs. Its file is left out, so that an edit elsewhere costs
        no table.
        """
        for name in closures.imports_in(function.__code__):
            with suppress(Exception):  # not every name is a module, and the function may never get to it
                name = resolve_name(name, function.__globals__.get("__package__"))
                if (package := name.partition(".")[0]) in self.home - BUILT_IN or is_users_own(package):
                    self.add(import_module(name), function)

    def wants(self, member: str, owner: Any = None) -> bool:
        """Python calls special methods, and `getattr` reads members, without the code's naming them."""
        if super().wants(member):
            return True
        if member.startswith("__"):
            return isinstance(owner, type) and not is_built_in(owner) and member in _OPERATORS
        return "getattr" in self.names and not member.startswith("_abc_") and not is_built_in(owner)

    def add_foreign(self, value: Any) -> None:
        if value is os.environ:
            return self.add(tuple(sorted(value.items())))
        try:
            self._hash.update(pickle.dumps(value))
        except Exception:  # it may be anything next time
            self.note(id(value), _THIS_PROCESS)

    def _add_module(self, module: ModuleType, user: FunctionType | None) -> None:
        super()._add_module(module, user)
        if module is os and user and {"environ", "getenv"} & set(closures.names_in(user.__code__)):
            self.add(os.environ)

    def forget_results(self) -> None:
        """Clears what helpers have compiled or cached, since that may date from when a global had another value."""
        for _, value in reversed(self._seen.values()):
            if inspection.is_jitted(value) and value.signatures:
                value.recompile()
            elif hasattr(type(value), "cache_clear") and not is_installed(value.__wrapped__):
                value.cache_clear()

    def follows(self, value: Any) -> bool:
        return super().follows(value) and (package_of(value) in self.home or not is_installed(value))


class Behaviour(Fingerprint):
    """The fingerprint of what kernels and their data do. Unlike a kernel's key, it ignores the rest of their files."""

    def add_source(self, function: FunctionType) -> None:
        pass

    def add_container(self, items: Any, user: FunctionType | None) -> None:
        if addresses := getattr(items, "_addresses", None):  # the fields of a named tuple that differ between processes
            items = items._replace(**dict.fromkeys(addresses))
        super().add_container(items, user)


class UsersBehaviour(Behaviour):
    """A `Behaviour` that knows our own kernels by their constants alone, so that it stays the same after an upgrade."""

    def _add_function(self, function: FunctionType) -> None:
        if is_built_in(function):
            self.names.update(closures.names_in(function.__code__))
            return self.add((function.__name__, *closures.captured(function).values()), function)
        super()._add_function(function)

    def follows(self, value: Any) -> bool:
        return super().follows(value) and not is_built_in(value)


def _without_docstring(code: CodeType) -> tuple[Any, ...]:
    """The code's constants, so that rewording it costs no table. A docstring is a first one that is never loaded."""
    constants, steps = code.co_consts, zip(code.co_code[::2], code.co_code[1::2], strict=True)
    is_docstring = (
        constants and type(constants[0]) is str and not any(op in dis.hasconst and not at for op, at in steps)
    )
    return (None, *constants[1:]) if is_docstring else constants


def _is_generated(owner: Any, name: str) -> bool:
    """Whether attrs wrote this special method. Its code is not the same in every process."""
    code = getattr(vars(owner)[name], "__code__", None)
    return (
        attrs.has(owner) and (code is None or code.co_qualname != f"{owner.__qualname__}.{name}") and "post" not in name
    )


class _PlainPickler(pickle.Pickler):
    """Feeds nested lists, tuples and dicts of numbers and text to a hash, and refuses anything else."""

    def __init__(self, digest: Any) -> None:
        self.write = digest.update
        super().__init__(self)
        self.fast = True  # so that it does not matter which equal items are one object

    def reducer_override(self, value: Any) -> Any:
        raise pickle.PicklingError


@lru_cache(maxsize=1024)
def _file_digest(path: str, stamp: object) -> str:
    return file_digest(path) or ""  # typed in a notebook or a shell, the bytecode is all there is
