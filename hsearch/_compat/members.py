"""Gives classes and functions the member names and the keywords that they were released with."""

import functools
import inspect
from collections.abc import Callable
from operator import attrgetter
from types import FunctionType, MemberDescriptorType, ModuleType
from typing import Any

from hsearch._compat import tables


def patch(module: ModuleType) -> None:
    """Applies what the tables list for a module that has just been loaded."""
    for target, keywords in tables.KEYWORDS.items():
        home, _, path = target.partition(":")
        if home == module.__name__:
            *owners, name = path.split(".")
            owner = functools.reduce(getattr, owners, module)
            setattr(owner, name, _with_keywords(vars(owner)[name], keywords))
    for target, members in tables.MEMBERS.items():
        home, _, name = target.partition(":")
        if home == module.__name__:
            _add_members(getattr(module, name), members)


def _with_keywords(function: FunctionType, renamed: dict[str, str]) -> Callable[..., Any]:
    code = function.__code__
    if set(renamed.values()) <= set(code.co_varnames[: code.co_posonlyargcount]):
        # No caller uses these parameters' names, so they can take the old ones. Unlike a wrapper, that suits kernels.
        old = {new: old for old, new in renamed.items()}
        names = tuple(old.get(name, name) for name in code.co_varnames)
        function.__code__ = code.replace(co_varnames=names, co_posonlyargcount=0)
        return function

    @functools.wraps(function)
    def call(*args: Any, **options: Any) -> Any:
        for name in renamed.keys() & options.keys() if options else ():
            options[renamed[name]] = options.pop(name)
        return function(*args, **options)

    signature = inspect.signature(function)
    first = min(index for index, name in enumerate(signature.parameters) if name in renamed.values())
    parameters = [
        one.replace(default=None) if index >= first and one.default is one.empty and one.kind in (1, 3) else one
        for index, one in enumerate(signature.parameters.values())
    ]
    parameters += [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in renamed]
    call.__signature__ = signature.replace(parameters=sorted(parameters, key=lambda one: one.kind))  # type: ignore[attr-defined]
    return call


def _add_members(cls: Any, members: dict[str, Any]) -> None:
    overridable = {}
    for old, new in members.items():
        if not isinstance(new, str):
            setattr(cls, old, new)
        elif isinstance(vars(cls).get(new, property()), property | MemberDescriptorType) or issubclass(cls, tuple):
            setattr(cls, old, _alias(new))
            if hasattr(cls, "_aliases"):  # a structure, whose kernels must know the name too
                cls._aliases = cls._aliases | {old: new}
        else:
            overridable[old] = new
    if overridable:
        _mirror_in_subclasses(cls, overridable)


def _alias(name: str) -> property:
    return property(attrgetter(name), lambda self, value: setattr(self, name, value))


def _mirror_in_subclasses(base: Any, renamed: dict[str, str]) -> None:
    """Whichever of the two names a class defines, it gets the other too, so overriding and `super()` work with both."""

    def mirror(cls: Any) -> None:
        for old, new in renamed.items():
            definer = vars(next(one for one in cls.__mro__ if old in vars(one) or new in vars(one)))
            if not (old in definer and new in definer):
                for name in (old, new):
                    setattr(cls, name, definer[old if old in definer else new])

    original = vars(base).get("__init_subclass__")

    def init_subclass(cls: Any, /, **options: Any) -> None:
        mirror(cls)
        original.__func__(cls, **options) if original else super(base, cls).__init_subclass__(**options)
        for old, new in renamed.items():  # the framework may have withdrawn the member, or put a guard before it
            if new in vars(cls):
                setattr(cls, old, vars(cls)[new])

    def with_subclasses(cls: Any) -> list[Any]:
        return [cls, *(found for one in cls.__subclasses__() for found in with_subclasses(one))]

    for cls in with_subclasses(base):
        mirror(cls)
    base.__init_subclass__ = classmethod(init_subclass)
    if hasattr(base, "_descriptive"):
        base._descriptive |= {old for old, new in renamed.items() if new in base._descriptive}
