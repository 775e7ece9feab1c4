"""Builds searches, heuristics and domains from expressions such as `astar(weight=1.5)` or `max(md + lc, wd)`.

An expression has names of plugins, calls that set their options, numbers, text, `true` and `false`. Heuristics may also
be added, scaled by numbers, and put in `max(...)`. Python's parser reads the text, but nothing is evaluated as Python.
Numbers are kept as exact fractions, so that a weight such as 1.5 can leave priorities integers.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import attrs

from hsearch.model.heuristic import Max
from hsearch.plugins import registry
from hsearch.plugins.plugin import BuiltIn, Plugin, rational
from hsearch.support.errors import InputError, PluginError, quote, unknown

MAX_LENGTH = 2000
MAX_DEPTH = 32

_BOOLEANS = {"true": True, "false": False}
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_STRING_OR_ARGUMENT = re.compile(r""""[^"]*"|'[^']*'|(?<=[(,=])([^(),="']+)(?=[,)])""")
_FILE_NAME = re.compile(r"[^+*]*\.(?![eE]\d)[A-Za-z]\w*|(?=.*[A-Za-z]{2})\S*[/\\][A-Za-z_]\S*")


def parse(kind: str, expression: object) -> Any:
    """Returns the plugin of this kind that an expression describes. A plugin object is returned as it is."""
    if isinstance(expression, Plugin) and expression.kind == kind:
        return expression
    if not isinstance(expression, str):
        hint = f"; call it: {expression.__name__}()" if isinstance(expression, type) else ""
        if kind == "heuristic" and callable(expression) and not hint:
            hint = "; decorate a function with hsearch.heuristic, or give it to Problem.from_functions"
        elif kind == "domain" and not hint:
            hint = "; wrap your data in one, such as Graph(data) or Grid(walls=data)"
        raise InputError(f"{quote(expression)} is neither a {kind} nor an expression for one{hint}")
    try:
        plugin = _build(_syntax_tree(expression, kind), kind, 0, isinstance(expression, BuiltIn))
        if not isinstance(plugin, Plugin):
            raise InputError(f"it names no {kind}")
    except PluginError:
        raise
    except InputError as error:
        if expression.isidentifier():
            raise
        raise InputError(f"in the {kind} {quote(expression)}: {error}") from None
    return plugin


def _syntax_tree(expression: str, kind: str) -> ast.expr:
    if len(expression) > MAX_LENGTH:
        raise InputError(f"an expression may have at most {MAX_LENGTH} characters")
    if not expression.strip():
        raise InputError("it is empty")
    if kind == "domain":
        expression = _STRING_OR_ARGUMENT.sub(_quoted_if_file, expression)
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(expression.strip().replace("\n", " ").replace("\xa0", " "), mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(f"an expression may nest at most {MAX_DEPTH} deep") from None
    except (SyntaxError, ValueError) as error:
        column = getattr(error, "offset", None)
        location = f"at character {column}" if column else "at its end"
        raise InputError(f"{str(error.args[0]).split('.')[0]} {location}") from None


def _quoted_if_file(match: re.Match[str]) -> str:
    """Puts quotes around an argument that looks like a file name, since a shell strips those of grid(map="x.map")."""
    return repr(match[1].strip()) if match[1] and _FILE_NAME.fullmatch(match[1].strip()) else match[0]


def _build(node: ast.expr, kind: str, depth: int, built_in: bool) -> Any:
    """Returns the plugin or constant that a node stands for. With `built_in`, names mean only the built-in plugins."""
    if depth > MAX_DEPTH:
        raise InputError(f"an expression may nest at most {MAX_DEPTH} deep")
    match node:
        case ast.Constant(bool() | int() | str() as value):
            return value
        case ast.Constant(float() as value):
            return rational(value)
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as value)):
            return -rational(value) if isinstance(value, float) else -value
        case ast.Name(name) if name in _BOOLEANS:
            return _BOOLEANS[name]
        case ast.Name(name):
            return _construct(kind, name, [], {}, built_in)
        case ast.Call(ast.Name(name), arguments, keywords):
            values = [_argument(argument, kind, depth + 1, built_in, bare_word=False) for argument in arguments]
            named = {
                str(word.arg): _argument(word.value, kind, depth + 1, built_in, bare_word=True) for word in keywords
            }
            if len(named) < len(keywords):
                raise InputError("an option is given twice")
            return _construct(kind, name, values, named, built_in)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _combine(node, _build(left, kind, depth + 1, built_in), _build(right, kind, depth + 1, built_in))
        case ast.Attribute():
            raise InputError(f"{quote(ast.unparse(node))} is not allowed; if it is a file, put quotes around it")
    raise InputError(f"{quote(ast.unparse(node))} is not allowed; use names, numbers, +, *, / and max(...)")


def _argument(node: ast.expr, kind: str, depth: int, built_in: bool, bare_word: bool) -> Any:
    """Returns the value of an option: a constant, a heuristic, or a plugin of the same kind, as in shorten(bastar).

    With `bare_word`, a name that is no plugin's is taken as text.
    """
    head = node.func if isinstance(node, ast.Call) else node
    name = head.id if isinstance(head, ast.Name) else "max"
    if name in (*_BOOLEANS, "max", *registry.names("heuristic")):
        return _build(node, "heuristic", depth, built_in)
    if bare_word and head is node and name not in registry.names(kind):
        return name  # as in goal=snail
    is_heuristic_alias = name not in registry.names(kind) and registry.with_other_name("heuristic", name)
    return _build(node, "heuristic" if is_heuristic_alias else kind, depth, built_in)


def _combine(node: ast.BinOp, *operands: Any) -> Any:
    """Applies `+`, `*` or `/` to heuristics and numbers."""
    exact = [Fraction(value) if type(value) is int else value for value in operands]
    try:
        if any(isinstance(value, str | bool) for value in operands):
            raise TypeError
        return _OPERATORS[type(node.op)](*exact)
    except ZeroDivisionError:
        raise InputError("division by zero") from None
    except TypeError:
        raise InputError(
            f"{quote(ast.unparse(node))} has no meaning: add heuristics, and multiply or divide them by numbers"
        ) from None


def _construct(kind: str, name: str, values: list[Any], named: dict[str, Any], built_in: bool) -> Any:
    """Makes the plugin of a name from its positional and named options, after checking them against its fields."""
    if (kind, name) == ("heuristic", "max") and not named:
        return Max(*values)
    plugin = registry.find(kind, name, built_in)
    if plugin.takes_any_number:
        if named:
            raise InputError(f"{name} takes its parts without names")
        return plugin(*values)
    options = {option.alias: option for option in plugin.options()}
    in_order = [key for key, option in options.items() if not option.kw_only]
    if len(values) > (most := len(in_order)):
        unnamed = " without a name" * (most < len(options))
        raise InputError(f"{name} takes {most} option{'s' * (most != 1)}{unnamed}, not {len(values)}")
    given = dict(zip(in_order, values, strict=False))
    for key, value in named.items():
        if key not in options:
            raise unknown(f"option of {name}", key, options)
        if key in given:
            raise InputError(f"{key} is given twice")
        given[key] = value
    for key, option in options.items():
        if key not in given and option.default is attrs.NOTHING:
            raise InputError(f"{name} needs the option {key}")
    integers = {key: int(value) for key, value in given.items() if isinstance(value, Fraction) and value % 1 == 0}
    try:
        return plugin(**given | integers)
    except (ValueError, TypeError) as error:
        raise InputError(str(error.args[0])) from None
