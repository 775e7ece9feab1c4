"""Finds the values that a function refers to: those in its closure, its globals, and the attributes that it reads.

Linking and fingerprints both walk a kernel with these functions, so they agree on what it depends on.
"""

import dis
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

from hsearch.support.origins import is_library

Kernel = Callable[..., Any]  # a function that numba can compile, or what `compile_kernel` makes of one

_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]


class Bundle:
    """The base of attrs classes that hold kernels and constants, such as `Rules` and `Estimator`.

    A kernel that closes over a bundle may use its attributes, as in `rules.apply(...)`. They are looked up as it is
    linked.
    """

    __slots__ = ()

    @property
    def _opaque_results(self) -> tuple[str, ...]:
        """The names of the kernels whose results only this bundle's own kernels look into."""
        return ()

    def demand(self, kernel: str, given: tuple[Any, ...], returned: Any) -> str | None:
        """Checks the result of the kernel in this attribute. Returns None if it will do, or else what is wanted.

        `given` and `returned` are the forms of its arguments and its result; see `contracts`.
        """
        return None


def is_namespace(value: Any) -> bool:
    """Whether linking must look up this value's attributes: it is a bundle, or a module that numba does not know."""
    return isinstance(value, Bundle) or (isinstance(value, ModuleType) and not is_library(value))


def captured(function: FunctionType) -> dict[str, Any]:
    """The variables in a function's closure, by name."""
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # a variable that is not set yet
            values[name] = cell.cell_contents
    return values


def used_globals(function: FunctionType) -> dict[str, Any]:
    """The globals that a function, or a function within it, reads, by name."""
    scope = function.__globals__
    return {name: scope[name] for name in global_names(function.__code__) if name in scope}


def used_attributes(namespace: ModuleType | Bundle, function: FunctionType) -> dict[str, Any]:
    """The attributes of a namespace that `function` may read, by name: all whose names its code mentions."""
    names = names_in(function.__code__)
    if isinstance(namespace, Bundle):
        return {name: getattr(namespace, name) for name in names if hasattr(namespace, name)}
    # A module may make an attribute only when it is asked for.
    present = dir(namespace) if "__getattr__" in vars(namespace) else vars(namespace)
    return {name: getattr(namespace, name) for name in names if name in present}


@cache
def imports_in(code: CodeType) -> list[str]:
    """The modules that the code may import as it runs, with dots in front where an import is relative."""
    names = [name for inner in _inner(code) for name in imports_in(inner)]
    if dis.opmap["IMPORT_NAME"] in code.co_code[::2]:
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                module = "." * level.argval + step.argval
                names += [module, *(f"{module}{'.' * bool(step.argval)}{name}" for name in members.argval or ())]
    return names


@cache
def names_in(code: CodeType) -> list[str]:
    """The name of every global and attribute that the code, or a function within it, mentions."""
    return sorted({*code.co_names, *(name for inner in _inner(code) for name in names_in(inner))})


@cache
def global_names(code: CodeType) -> list[str]:
    # Read from the bytes, since `dis` would add a tenth to a warm start.
    names, high = {name for inner in _inner(code) for name in global_names(inner)}, 0
    for operation, argument in zip(code.co_code[::2], code.co_code[1::2], strict=True):
        if operation == _LOAD_GLOBAL:
            names.add(code.co_names[(high | argument) >> 1])
        high = (high | argument) << 8 if operation == dis.EXTENDED_ARG else 0
    return sorted(names)


def _inner(code: CodeType) -> list[CodeType]:
    return [constant for constant in code.co_consts if isinstance(constant, CodeType)]
