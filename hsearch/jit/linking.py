"""Copies a function, and every function that it reaches, so that each can be compiled or interpreted."""

from abc import ABC, abstractmethod
from fractions import Fraction
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from hsearch.jit import closures, internals
from hsearch.jit.contracts import Contract, contract_of
from hsearch.support.origins import is_library


class Linker(ABC):
    @abstractmethod
    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Any:
        """What stands for a plain function, or for the one behind the numba function `jitted`."""

    @abstractmethod
    def other(self, value: Any, user: FunctionType | None) -> Any:
        """What stands for any other value."""

    def value(self, value: Any, user: FunctionType | None, guarded: bool, outer: tuple[int, ...] = ()) -> Any:
        """What stands for a value that the function `user` names."""
        if closures.is_namespace(value) and id(value) not in outer:
            stand_in = ModuleType("linked")  # numba resolves a module's attributes as it compiles
            for name, member in _members(value, user).items():
                contract = contract_of(value, name, getattr(member, "py_func", member))
                setattr(stand_in, name, self._member(member, user, guarded, contract, (*outer, id(value))))
            return stand_in
        return self._member(value, user, guarded, None, outer)

    def link(self, function: FunctionType, copy: FunctionType, guarded: bool) -> None:
        """Gives `copy` a stand-in for everything that `function` names."""
        for name, value in closures.used_globals(function).items():
            copy.__globals__[name] = self.value(value, function, guarded)
        cells = dict(zip(copy.__code__.co_freevars, copy.__closure__ or (), strict=True))
        for name, value in closures.captured(function).items():
            cells[name].cell_contents = self.value(value, function, guarded)
        if function.__defaults__:
            copy.__defaults__ = tuple(self.value(value, function, guarded) for value in function.__defaults__)

    def _member(
        self, value: Any, user: FunctionType | None, guarded: bool, contract: Contract | None, outer: tuple[int, ...]
    ) -> Any:
        if closures.is_namespace(value):
            return value if id(value) in outer else self.value(value, user, guarded, outer)
        if isinstance(value, Fraction):  # as an option such as 0.25 comes from an expression
            return float(value)
        if internals.is_jitted(value):
            return self.function(value.py_func, True, contract, value)
        if not isinstance(value, FunctionType) or is_library(value) or internals.is_native(value):
            return self.other(value, user)
        if internals.overloads_of(value) is not None:
            return self.other(value, user)
        may_allocate = guarded or hasattr(value, "guarded") or internals.is_jitable(value)
        return self.function(value, may_allocate, contract)


def unlinked(function: FunctionType, code: CodeType, scope: dict[str, Any]) -> FunctionType:
    cells = tuple(CellType() for _ in code.co_freevars)
    copy = FunctionType(code, scope, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _members(namespace: Any, user: FunctionType | None) -> dict[str, Any]:
    if user is not None:
        return closures.used_attributes(namespace, user)
    names = (name for name in dir(namespace) if not name.startswith("_") and not hasattr(closures.Bundle, name))
    return {name: getattr(namespace, name) for name in names}
