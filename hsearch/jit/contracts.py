"""Checks that a user's kernels return what they must, in the same way whether they are compiled or interpreted.

A kernel that returns the wrong thing, such as None on one path, would otherwise fail deep inside a search, with an
error about code that the user never wrote. A *contract* is a check that names the user's function and line instead.

The compiler knows types and the interpreter knows values, so both are reduced to a *form*: a phrase such as "a whole
number", or a tuple of forms. The phrases are also what the error says. Each `Bundle` states its requirements on forms
in `demand`, and the linker attaches them to the kernels that it takes from the bundle. The compiler checks a contract
once, when numba has inferred the types, so it costs nothing at run time. The interpreter checks it on every call.
"""

import dis
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np

from hsearch.jit.closures import Bundle, Kernel
from hsearch.support.errors import PluginError, quote
from hsearch.support.origins import is_built_in

WHOLE = "a whole number"
FLOAT = "a float"
NUMBER = "a number"  # in Python, 0 may be what the compiler makes 0.0, so the two are not told apart
NOTHING = "None"
SOMETIMES_NOTHING = "None on some path"
UNUSABLE = NOTHING, SOMETIMES_NOTHING  # what a missing `return` gives

Form = str | tuple["Form", ...]
Contract = Callable[[tuple[Form, ...], Form], None]  # takes the forms of the arguments and the result, and may raise


def contract_of(bundle: object, name: str, function: object) -> Contract | None:
    """Returns the contract of the kernel `bundle.name`, which raises PluginError if it returns the wrong thing.

    Only a user's own function in a bundle has one. For anything else this returns None.
    """
    if not isinstance(bundle, Bundle) or not isinstance(function, FunctionType) or is_built_in(function):
        return None

    def enforce(given: tuple[Form, ...], returned: Form) -> None:
        if wanted := bundle.demand(name, given, returned):
            code = function.__code__
            who = function.__name__ if name in (function.__name__, "function") else f"{function.__name__} (as {name})"
            raise PluginError(
                f"{code.co_filename}, line {code.co_firstlineno}: {who} must always return {wanted}, "
                f"but it returns {describe(returned)}{_where_it_returns(function)}"
            )

    return enforce


def wrong_return(method: Kernel, wanted: str, returned: object) -> PluginError:
    """Returns the error for a plugin's ordinary method, such as `Domain.rules`, that returned the wrong thing."""
    location = f"{method.__code__.co_filename}, line {method.__code__.co_firstlineno}"
    return PluginError(f"{location}: {method.__name__} must return {wanted}, but it returns {quote(returned)}")


def form_of_type(kind: Any) -> Form:
    """The form of the values of a numba type."""
    from numba import types  # a run that compiles nothing does not import numba

    if isinstance(kind, types.BaseTuple):
        return tuple(map(form_of_type, kind))
    words = {
        (types.Integer, types.Boolean, types.IntEnumMember): WHOLE,
        types.Float: FLOAT,
        types.NoneType: NOTHING,
        types.Optional: SOMETIMES_NOTHING,
        (types.List, types.LiteralList): "a list",
        types.Array: "an array",
        (types.UnicodeType, types.StringLiteral): "text",
    }
    return next((word for classes, word in words.items() if isinstance(kind, classes)), "an object")


def form_of_value(value: object) -> Form:
    """The form of a Python value. Every number has the form NUMBER."""
    if isinstance(value, int | float | np.number | np.bool_):
        return NUMBER
    if isinstance(value, tuple):
        return tuple(map(form_of_value, value))
    words = {type(None): NOTHING, list: "a list", np.ndarray: "an array", str: "text"}
    return words.get(type(value), "an object")


def fits(form: Form, wanted: Form) -> bool:
    """Whether a value of this form can stand for one of the wanted form, and lose nothing."""
    if isinstance(form, tuple) and isinstance(wanted, tuple):
        return len(form) == len(wanted) and all(map(fits, form, wanted))
    if wanted in (NUMBER, FLOAT):
        return form in (NUMBER, FLOAT, WHOLE)
    return form == wanted or (form, wanted) == (NUMBER, WHOLE)


def describe(form: Form) -> str:
    """A form as a phrase for an error message."""
    if isinstance(form, str):
        return form
    if len(form) > 3 and len(set(form)) == 1:
        return f"a tuple of {len(form)}, each {describe(form[0])}"
    return f"a tuple of ({', '.join(map(describe, form))})"


def _where_it_returns(function: FunctionType) -> str:
    """The text " at line N" if the function returns on only one line, and otherwise nothing."""
    ends = (step for step in dis.get_instructions(function) if step.opname.startswith("RETURN"))
    lines = {step.positions.lineno for step in ends if step.positions} - {function.__code__.co_firstlineno, None}
    return f" at line {lines.pop()}" if len(lines) == 1 else ""
