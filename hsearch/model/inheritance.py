"""Finds the class that a statement was made for, and what a subclass has replaced of that class."""

import dis
import inspect
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from types import CodeType, FunctionType, MemberDescriptorType
from typing import Any, TypeVar

import attrs

from hsearch.jit.closures import names_in
from hsearch.support.origins import is_built_in

T = TypeVar("T")

_CONSTRUCTORS = ("__init__", "__attrs_init__", "__attrs_post_init__", "__post_init__")


class Guard:
    """A descriptor that decides whether to give an inherited member. It does not count as defining that member."""

    __slots__ = ()


def defining_class(cls: type, member: str) -> type:
    """The class whose body gives `cls` this member."""
    return next(base for base in cls.__mro__ if not isinstance(vars(base).get(member, Guard()), Guard))


def _member(cls: type, name: str) -> Any:
    """A member as its class's body has it, without any guard."""
    return vars(defining_class(cls, name))[name]


def kernel_owner(cls: type, declaring: type, kernels: str) -> type:
    """The class whose kernels a statement in `declaring` is about. `kernels` names the method that gives them.

    That is `declaring` itself, unless it is abstract or a mixin. Then it is the first class after it that has kernels.
    """
    methods = ((base, inspect.getattr_static(base, kernels, None)) for base in reversed(cls.__mro__))
    having = (base for base, method in methods if method is not None and not _is_abstract(method))
    return next((base for base in having if declaring in base.__mro__), cls)


def replaced(plugin: Any, base: type) -> set[str]:
    """Returns the names of the members of `base` that a subclass, or an instance of one, has replaced.

    Members that `base` expects its users to supply do not count, since its statements hold whatever they are: its
    fields, its abstract members, those that it lists in `_parameters`, and `data` if it defines none.
    """
    cls = plugin if isinstance(plugin, type) else type(plugin)
    theirs = {name for older in base.__mro__ for name in vars(older) if not name.startswith("__")}
    ours = {name for younger in _added_classes(cls, base) for name in vars(younger)}
    found = {
        name for name in ours & theirs if _member(cls, name) is not _member(base, name)
    } | _hidden_by_other_parents(cls, base)
    if plugin is not cls and cls is not base:
        held, constructed = set(_attributes(plugin)), _named_by(_constructors(base.__mro__), base)
        found |= held & theirs - constructed  # an attribute that hides a constant of the class
        found |= held & constructed & _named_by(_constructors(_added_classes(cls, base)), cls)
    left_open = {*_fields(base), *getattr(base, "_parameters", ()), "_abc_impl", "_attrs_cached_hash"}
    if hasattr(base, "data") and _is_framework_class(defining_class(base, "data")):
        left_open.add("data")
    return {name for name in found - left_open if name not in theirs or not _is_abstract(_member(base, name))}


def restored(plugin: T, base: type) -> T | None:
    """A copy of a plugin that has the members of `base` again.

    It is None if there can be none: if the plugin's attributes may have been made from what the subclass replaces.
    """
    cls, names = type(plugin), replaced(plugin, base) - {"name"}
    constructed, held = _named_by(_constructors(base.__mro__), base), set(_attributes(plugin))
    if names & (constructed | _hidden_by_other_parents(cls, base)) or held & constructed & _assigned_later(base):
        return None
    members = {"__slots__": (), "__module__": cls.__module__} | {name: _member(base, name) for name in names}
    copy: Any = object.__new__(type(cls)(cls.__name__, (cls,), members))  # type: ignore[misc]
    for name in held - names - _assigned_later(base):
        object.__setattr__(copy, name, getattr(plugin, name))
    return copy


def _is_framework_class(cls: type) -> bool:
    """Whether it is `Domain` or `Heuristic` itself, which cannot be imported here."""
    return "kind" in vars(cls)


def _is_abstract(method: Any) -> bool:
    """Whether a member is left to subclasses: it is marked so, or does nothing but raise NotImplementedError."""
    code = getattr(getattr(method, "fget", method), "__code__", None)
    only_raises = code and code.co_names == ("NotImplementedError",) and not _operands(code, "RETURN")
    return bool(only_raises or getattr(method, "__isabstractmethod__", False))


def _added_classes(cls: type, base: type) -> list[type]:
    return [younger for younger in cls.__mro__ if younger not in base.__mro__]


def _hidden_by_other_parents(cls: type, base: type) -> set[str]:
    """The members of `base` that a later parent of `cls` defines too, so that `super()` in `base` now reaches them."""
    later = [other for other in cls.__mro__[cls.__mro__.index(base) :] if other not in base.__mro__]
    names = {name for other in later for name, member in vars(other).items() if not isinstance(member, Guard)}
    names -= getattr(base, "_descriptive", set())
    return {name for name in names if not name.startswith(("__", "_abc")) and hasattr(base, name)}


def _fields(cls: type) -> list[str]:
    return [field.name for field in getattr(cls, "__attrs_attrs__", ())] + [*getattr(cls, "__dataclass_fields__", ())]


def _attributes(plugin: Any) -> Iterator[str]:
    """The names of what an instance holds, less its cached properties."""
    cls = type(plugin)
    for name in getattr(plugin, "__dict__", ()):
        if not isinstance(inspect.getattr_static(cls, name, None), cached_property):
            yield name
    for base in cls.__mro__:
        for name, slot in vars(base).items():
            is_cache = attrs.has(base) and name not in _fields(base) and not name.startswith("_attrs")
            if isinstance(slot, MemberDescriptorType) and not is_cache and hasattr(plugin, name):
                yield name


def _constructors(classes: Sequence[type]) -> list[Any]:
    """The functions that run as these classes make an instance."""
    found = [vars(cls).get(name) for cls in classes for name in _CONSTRUCTORS]
    fields = (field for cls in classes for field in vars(cls).get("__attrs_attrs__", ()))
    return found + [getattr(field.default, "factory", None) for field in fields]


def _named_by(functions: list[Any], cls: type) -> set[str]:
    """The attribute names that some methods mention, even as strings, following each method that they mention."""
    named = set[str]()
    for function in functions:
        if isinstance(function, FunctionType):
            quoted = [constant for constant in function.__code__.co_consts if isinstance(constant, str)]
            new = {name for name in (*names_in(function.__code__), *quoted) if name[:2] != "__"} - named
            named |= new
            functions += [_function_of(inspect.getattr_static(cls, name, None)) for name in new]
    return named


def _assigned_later(base: type) -> set[str]:
    """The attributes that a class's methods set after construction, such as a cache."""
    methods = (
        _function_of(one) for cls in base.__mro__ for name, one in vars(cls).items() if name not in _CONSTRUCTORS
    )
    codes = (method.__code__ for method in methods if isinstance(method, FunctionType) and not is_built_in(method))
    return {name for code in codes for name in _operands(code, "STORE_ATTR")} - set(_fields(base))


def _function_of(member: Any) -> Any:
    return getattr(member, "fget", None) or getattr(member, "__func__", member)


@cache
def _operands(code: CodeType, operation: str) -> list[Any]:
    return [step.argval for step in dis.get_instructions(code) if step.opname.startswith(operation)]
