"""Runs a kernel as Python. A short search starts this way, and with `--interpret`, `print` and a debugger work in it.

Just calling a user's function would not do. Compiled integers wrap around at 64 bits and Python's do not, so hashes and
packed states would differ, and with them a search's moves and counts. So `Interpreter` links the kernel as the compiler
does (see `linking`), and has each copy rewritten to compute as compiled code does (see `rewriting`). It also replaces
built-in functions such as `abs`, and types such as `np.int32`.

That is slow, and our own searches, rules and heuristics do not need it. They read arrays with `at`, which gives
Python's numbers, and they keep no result of an overflow except through `with_item` or `shift_right`, which wrap around.
`AsWritten` runs those as they are written, and leaves the rest to `Interpreter`.

Where the result may still differ from that of compiled code, the interpreter calls `change_over`.
"""

import builtins
import functools
import math
import operator
import sys
from types import FunctionType, ModuleType
from typing import Any

import attrs
import numpy as np

from hsearch.jit import arithmetic, closures, inspection, intrinsics
from hsearch.jit.closures import Bundle, Kernel
from hsearch.jit.contracts import Contract, form_of_value
from hsearch.jit.layouts import Fields, cast, signed
from hsearch.jit.linking import Linker, unlinked
from hsearch.jit.modes import is_jit_disabled
from hsearch.jit.trial import change_over
from hsearch.support.origins import is_built_in, is_library
from hsearch.support.stopwatch import setting_up

# The functions of numpy, `math` and Python itself that give the same in both ways. Any other may round, order or widen
# differently, as `round(0.35, 1)` and `np.sqrt` of a byte do.
_EXACT = set(
    "abs absolute all any arange argmax argmin argwhere array asarray bincount bool ceil concatenate copy "  # noqa: SIM905
    "count_nonzero diff divmod empty empty_like enumerate fabs flatnonzero float float64 floor full full_like gcd int "
    "isfinite isinf isnan isinstance len list max maximum min minimum nonzero ones ones_like print range ravel repr "
    "reshape reversed searchsorted sign sort sorted tuple unique where zeros zeros_like zip "
    "int8 int16 int32 int64 intp uint8 uint16 uint32 uint64 uintp bool_ heappush heappop heapify".split()
)
_LIBRARIES = {"numpy", *sys.stdlib_module_names}
_ROUNDING = {"sum", "cumsum", "prod", "mean", "dot", "std", "var"}  # and methods, which are exact for whole numbers
_DIFFERING = {"random", "argsort", "argpartition", "partition"}  # a module and methods

# Quicker forms of intrinsics, for arguments that are Python's numbers. An index past the end is still caught.
_QUICK: dict[Any, Any] = {intrinsics.at: np.ndarray.item, intrinsics.item: operator.getitem, intrinsics.split: divmod}


def interpreted(function: FunctionType, as_written: bool = False) -> Kernel:
    """Returns a function that runs the kernel as Python, and takes and returns the same values as its compiled form.

    With `as_written`, built-in code is not rewritten.
    """
    kernel = (AsWritten if as_written else Interpreter)().function(function, hasattr(function, "guarded"), None)

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        with np.errstate(all="ignore"):
            return _as_python(kernel(*map(_with_attributes, args)))

    return call


def lazily_linked(name: str, member: Any, as_written: bool = False) -> Any:
    """Returns a descriptor that links a structure's method or constant at its first use, since most are never used."""

    class Lazy:
        def __get__(self, instance: Any, owner: type) -> Any:
            with setting_up():
                setattr(owner, name, (AsWritten if as_written else Interpreter)().value(member, None, False))
            return getattr(owner if instance is None else instance, name)

    return Lazy()


class Interpreter(Linker):
    """The linker for interpreted code. It replaces each function with a copy that computes as compiled code does."""

    def __init__(self) -> None:
        self._copies: dict[tuple[FunctionType, bool], FunctionType] = {}

    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Kernel:
        from hsearch.jit.rewriting import rewritten

        if (function, guarded) not in self._copies:
            scope = {"print": _print} | arithmetic.BUILTINS | function.__globals__
            copy = self._copies[function, guarded] = unlinked(function, rewritten(function.__code__, guarded), scope)
            self.link(function, copy, guarded)
        kernel: Kernel = self._copies[function, guarded]
        names = () if is_built_in(function) else closures.names_in(function.__code__)
        if jitted is not None:
            kernel = _inexact(_converting(kernel, jitted))
        elif names and (_DIFFERING.intersection(names) or _library_calls(function) - _EXACT - _ROUNDING):
            kernel = _inexact(kernel)
        elif _ROUNDING.intersection(names):
            kernel = _inexact_in_fractions(kernel)
        return _with_contract(contract, kernel) if contract else kernel

    def other(self, value: Any, user: FunctionType | None) -> Any:
        if isinstance(value, type) and issubclass(value, np.integer):
            return arithmetic.Cast(value)
        if isinstance(value, ModuleType) and value.__name__ in ("numpy", "numba", "numba.types", "numba.core.types"):
            stand_in, used = ModuleType(value.__name__), closures.used_attributes(value, user) if user else {}
            vars(stand_in).update(vars(value) | {name: self.other(member, None) for name, member in used.items()})
            return stand_in if user else value
        return self._of_numba(value) if inspection.is_numba_loaded() else _with_attributes(value)

    def _of_numba(self, value: Any) -> Any:
        """The stand-in for a value that may be one of numba's types or functions."""
        import numba

        from hsearch.jit import internals

        if isinstance(value, numba.types.Integer):
            return arithmetic.Cast(np.dtype(value.name).type)
        if (inner := internals.vectorized_function(value)) is not None:
            return _inexact(_broadcasting(self.function(inner, True, None)))
        is_overloaded = isinstance(value, FunctionType) and not is_library(value) and not internals.is_native(value)
        if (is_overloaded or internals.is_intrinsic(value)) and not is_jit_disabled():
            return _inexact(numba.njit(lambda *args: value(*args)))  # it has no Python body, so it alone is compiled
        return _with_attributes(value)


class AsWritten(Linker):
    """The linker that runs built-in functions as they are written, and hands all others to an `Interpreter`.

    What those return to built-in code is made of Python's numbers, since numpy's would overflow at their own width.
    """

    def __init__(self) -> None:
        self._copies: dict[tuple[FunctionType, bool], FunctionType] = {}
        self._rewriting = Interpreter()

    def value(self, value: Any, user: FunctionType | None, guarded: bool, outer: tuple[int, ...] = ()) -> Any:
        if not (isinstance(value, Bundle) and _holds_users_code(value)):
            return super().value(value, user, guarded, outer)
        # A bundle's kernels pass values among themselves, so they are rewritten together.
        stand_in = self._rewriting.value(value, user, guarded, outer)
        for name, member in vars(stand_in).items():
            if isinstance(member, FunctionType) and name not in value._opaque_results:
                setattr(stand_in, name, _giving_python(member))
        return stand_in

    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Kernel:
        if not is_built_in(function):
            return _giving_python(self._rewriting.function(function, guarded, contract, jitted))
        if (function, guarded) not in self._copies:
            copy = self._copies[function, guarded] = unlinked(function, function.__code__, dict(function.__globals__))
            self.link(function, copy, guarded)
        return self._copies[function, guarded]

    def other(self, value: Any, user: FunctionType | None) -> Any:
        if inspection.is_native(value):
            return _QUICK.get(value, value)
        if isinstance(value, FunctionType) or inspection.insides(value):
            return self._rewriting.other(value, user)
        return _as_python(value) if isinstance(value, np.integer) else _with_attributes(value)


def _library_calls(function: FunctionType) -> set[str]:
    """The names of the functions of Python, its library and numpy that a function may call."""
    values = [*closures.used_globals(function).values(), *closures.captured(function).values()]
    values += [vars(builtins).get(name) for name in closures.global_names(function.__code__)]
    for module in [value for value in values if isinstance(value, ModuleType)]:
        values += closures.used_attributes(module, function).values()
    homes = ((value, getattr(value, "__module__", None) or "numpy") for value in values if callable(value))
    return {
        getattr(value, "__name__", "")
        for value, home in homes
        if home.partition(".")[0] in _LIBRARIES
        and value is not math.sqrt  # which is exact, unlike its namesake in numpy
        and not (isinstance(value, type) and issubclass(value, BaseException))
    }


def _holds_users_code(bundle: Any) -> bool:
    return not (is_built_in(bundle) and all(map(is_built_in, filter(callable, attrs.astuple(bundle, recurse=False)))))


def _giving_python(kernel: Kernel) -> Kernel:
    """Wraps a kernel to return Python's numbers, with each integer as a signed word."""

    def converted(value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(converted, value))
        return signed(value) if arithmetic.is_unsigned(value) else _as_python(value)

    return lambda *args, **options: converted(kernel(*args, **options))


def _inexact(kernel: Kernel) -> Kernel:
    """Wraps a kernel that may compute otherwise when it is compiled, so that calling it ends a trial."""

    def call(*args: Any, **options: Any) -> Any:
        change_over()
        return kernel(*args, **options)

    return call


def _inexact_in_fractions(kernel: Kernel) -> Kernel:
    """Like `_inexact`, for a kernel whose result can differ only if it is not a whole number."""

    def has_fraction(value: Any) -> bool:
        if isinstance(value, tuple):
            return any(map(has_fraction, value))
        return isinstance(value, float | np.floating | np.ndarray) and bool(np.any(value % 1))

    def call(*args: Any, **options: Any) -> Any:
        if has_fraction(returned := kernel(*args, **options)):
            change_over()
        return returned

    return call


def _with_contract(contract: Contract, kernel: Kernel) -> Kernel:
    def checked(*args: Any) -> Any:
        returned = kernel(*args)
        # The first argument is the plugin's data, which may be large, and which no contract looks at.
        contract((NotImplemented, *map(form_of_value, args[1:])), form_of_value(returned))
        return returned

    return checked


def _converting(kernel: Kernel, jitted: Any) -> Kernel:
    """Wraps a kernel to convert its integer arguments and result, as a signature given to `numba.njit` does."""
    from numba.types import Integer

    from hsearch.jit.internals import stated_signatures

    def as_stated(value: Any, kind: Any) -> Any:
        return cast(value, np.dtype(kind.name)) if isinstance(kind, Integer) else value

    if len(signatures := stated_signatures(jitted)) != 1:
        return kernel
    return lambda *args: as_stated(kernel(*map(as_stated, args, signatures[0].args)), signatures[0].return_type)


def _broadcasting(kernel: Kernel) -> Kernel:
    """Wraps a kernel to apply to each element of arrays, as `numba.vectorize` does."""
    return lambda *args: (np.vectorize(kernel) if any(map(np.ndim, args)) else kernel)(*args)


def _with_attributes(value: Any) -> Any:
    """The value, with structured arrays viewed so that their fields are attributes, as in compiled code."""
    if isinstance(value, np.ndarray | np.void) and value.dtype.names and value.dtype.type is not Fields:
        return value.view(np.recarray) if isinstance(value, np.ndarray) else value.view((np.record, value.dtype))
    if isinstance(value, tuple) and (type(value) is tuple or hasattr(value, "_fields")):
        return tuple.__new__(type(value), map(_with_attributes, value))
    return value


def _as_python(value: Any) -> Any:
    """The value with Python's numbers in place of numpy's, as compiled code returns them."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    return tuple(map(_as_python, value)) if type(value) is tuple else value


def _print(*values: Any, **options: Any) -> None:
    print(*map(_as_python, values), **options)
