"""Finds the class that a statement was made for, and what a subclass has replaced of that class."""

import inspect
from collections.abc import Iterator
from functools import cached_property
from types import FunctionType, MemberDescriptorType
from typing import Any, TypeVar

import attrs

from hsearch.jit.closures import names_in

T = TypeVar("T")

_CONSTRUCTORS = ("__init__", "__attrs_init__", "__attrs_post_init__", "__post_init__")


class Guard:
    """A class member that only stands in front of an inherited one."""

    __slots__ = ()


def definer(cls: type, member: str) -> type:
    """The class whose body gives `cls` this member."""
    return next(base for base in cls.__mro__ if not isinstance(vars(base).get(member, Guard()), Guard))


def _member(cls: type, name: str) -> Any:
    """A member as its class's body has it, without any guard."""
    return vars(definer(cls, name))[name]


def author(cls: type, stater: type, kernels: str) -> type:
    """The class whose kernels a statement in the body of `stater` is about. `kernels` names the method that gives them.

    That is `stater` itself, unless it is abstract or a mixin. Then it is the first class after it that has kernels.
    """
    having = (base for base in reversed(cls.__mro__) if not _is_abstract(inspect.getattr_static(base, kernels, None)))
    return next((base for base in having if stater in base.__mro__), cls)


def replaced(cls: type, base: type) -> set[str]:
    """The members of `base` for which `cls` has others.

    What `base` leaves to its users is not among them: its fields, its abstract members, and those that it names in
    `_parameters`. Its statements hold whatever those are. So they do for any `data`, if it has none of its own.
    """
    left_open = {*_fields(base), *getattr(base, "_parameters", ()), "_abc_impl"}
    if hasattr(base, "data") and "kind" in vars(definer(base, "data")):
        left_open.add("data")
    theirs = {name for older in base.__mro__ for name in vars(older) if not name.startswith("__")}
    ours = {name for younger in set(cls.__mro__) - set(base.__mro__) for name in vars(younger)}
    return {
        name
        for name in ours & theirs - left_open
        if _member(cls, name) is not _member(base, name) and not getattr(_member(base, name), "__isabstractmethod__", 0)
    }


def restored(plugin: T, base: type) -> T | None:
    """A copy of a plugin that has the members of `base` again. It is None if the plugin was constructed from others."""
    cls = type(plugin)
    originals = {name: _member(base, name) for name in replaced(cls, base) - {"name"}}
    if _used_in_construction(cls, base) & originals.keys():
        return None
    members = {"__slots__": (), "__module__": cls.__module__, **originals}
    copy: Any = object.__new__(type(cls)(cls.__name__, (cls,), members))  # type: ignore[misc]
    for name in set(_attributes(plugin)) - originals.keys():
        object.__setattr__(copy, name, getattr(plugin, name))
    return copy


def _is_abstract(method: Any) -> bool:
    return method is None or getattr(method, "__isabstractmethod__", False)


def _fields(cls: type) -> list[str]:
    return [field.name for field in getattr(cls, "__attrs_attrs__", ())] + [*getattr(cls, "__dataclass_fields__", ())]


def _attributes(plugin: Any) -> Iterator[str]:
    """What an instance holds, less what it has only cached."""
    cls = type(plugin)
    for name in getattr(plugin, "__dict__", ()):
        if not isinstance(inspect.getattr_static(cls, name, None), cached_property):
            yield name
    for base in cls.__mro__:
        for name, slot in vars(base).items():
            is_cache = attrs.has(base) and name not in _fields(base) and not name.startswith("_attrs")
            if isinstance(slot, MemberDescriptorType) and not is_cache and hasattr(plugin, name):
                yield name


def _used_in_construction(cls: type, base: type) -> set[str]:
    """The members that the constructor of `base` names, or that those name in turn."""
    defaults = (getattr(field.default, "factory", None) for field in getattr(base, "__attrs_attrs__", ()))
    functions, used = [*(getattr(base, name, None) for name in _CONSTRUCTORS), *defaults], set[str]()
    for function in functions:
        if isinstance(function, FunctionType):
            new = set(names_in(function.__code__)) - used
            used |= new
            found = (inspect.getattr_static(cls, name, None) for name in new)
            functions += [getattr(one, "fget", None) or getattr(one, "__func__", one) for one in found]
    return used
