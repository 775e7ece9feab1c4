"""Links a kernel: copies it and every function that it reaches, and points the copies at one another.

Plugins write undecorated functions, which call one another through closures, globals and bundles (`rules.apply(...)`).
But compiled code can call only numba's functions, and interpreted code must call only rewritten ones. The originals
cannot be changed, since ordinary Python calls them too, and one function may be wanted compiled, checked and
interpreted in the same process. So each is copied, with globals and closure cells of its own, and in those every value
that it refers to is replaced by a *stand-in*:

- for a plain function, or a user's `numba.njit` function: its linked copy, as `Linker.function` prepares it;
- for a bundle, or a module that numba does not know: a new module that holds the stand-ins of the attributes that are
  used. numba looks up a module's attributes as it compiles, so `rules.apply` becomes a direct call;
- for a Fraction: a float;
- for anything else, such as a number, an array, an intrinsic or a function of numpy: what `Linker.other` returns, which
  is most often the value itself.

Being `guarded` (see `kernels.guarded`) passes from a function to all that it calls. A user's own numba functions are
always guarded, since they were written to be able to allocate.
"""

from abc import ABC, abstractmethod
from fractions import Fraction
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from hsearch.jit import closures, inspection
from hsearch.jit.contracts import Contract, contract_of
from hsearch.support.origins import is_library


class Linker(ABC):
    """The walk over a kernel's functions that `Compiler` and `Interpreter` share. Each makes its own stand-ins."""

    @abstractmethod
    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Any:
        """Returns the stand-in for a function. `jitted` is the user's numba function that wraps it, if any."""

    @abstractmethod
    def other(self, value: Any, user: FunctionType | None) -> Any:
        """Returns the stand-in for a value that is neither a namespace nor a function to be copied."""

    def value(self, value: Any, user: FunctionType | None, guarded: bool, outer: tuple[int, ...] = ()) -> Any:
        """Returns the stand-in for any value that the function `user` refers to.

        `outer` has the ids of the namespaces that led here, so that modules that import each other do not recurse
        forever.
        """
        if closures.is_namespace(value) and id(value) not in outer:
            stand_in = ModuleType("linked")  # numba resolves a module's attributes as it compiles
            for name, member in _members(value, user).items():
                contract = contract_of(value, name, getattr(member, "py_func", member))
                setattr(stand_in, name, self._member(member, user, guarded, contract, (*outer, id(value))))
            return stand_in
        return self._member(value, user, guarded, None, outer)

    def link(self, function: FunctionType, copy: FunctionType, guarded: bool) -> None:
        """Fills the globals, closure and defaults of `copy` with stand-ins for all that `function` refers to."""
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
        if isinstance(value, Fraction):  # an expression gives an option such as 0.25 as a Fraction, unknown to numba
            return float(value)
        if inspection.is_jitted(value):
            return self.function(value.py_func, True, contract, value)
        if not isinstance(value, FunctionType) or is_library(value) or inspection.is_native(value):
            return self.other(value, user)
        if inspection.overloads_of(value) is not None:
            return self.other(value, user)
        may_allocate = guarded or hasattr(value, "guarded") or inspection.is_jitable(value)
        return self.function(value, may_allocate, contract)


def unlinked(function: FunctionType, code: CodeType, scope: dict[str, Any]) -> FunctionType:
    """Returns a copy of a function with this code, these globals and empty closure cells, for `Linker.link` to fill."""
    cells = tuple(CellType() for _ in code.co_freevars)
    copy = FunctionType(code, scope, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _members(namespace: Any, user: FunctionType | None) -> dict[str, Any]:
    """The attributes of a namespace that `user` may read, or all the public ones if the reader is not known."""
    if user is not None:
        return closures.used_attributes(namespace, user)
    names = (name for name in dir(namespace) if not name.startswith("_") and not hasattr(closures.Bundle, name))
    return {name: getattr(namespace, name) for name in names}
