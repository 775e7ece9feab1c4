"""What domains, heuristics and searches share: a name, options and an expression that spells them."""

import inspect
import json
from abc import ABC
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, ClassVar

import attrs

from hsearch.plugins import definitions
from hsearch.support.errors import InputError, quote

_OPTION_TYPES: dict[str, tuple[type, str]] = {
    "bool": (bool, "true or false"),
    "int": (Integral, "a whole number"),
    "float": (Real, "a number"),
    "str": (str, "text in quotes"),
}


class BuiltIn(str):
    """An expression whose names mean the built-in plugins, even where a user's have taken them."""


class Plugin(ABC):
    """The base of domains, heuristics and searches: a frozen attrs class whose fields are its options.

    Its docstring is its help. A subclass that sets `name` can be used in expressions as soon as it is defined.
    """

    kind: ClassVar[str]  # "domain", "heuristic" or "search"
    name: ClassVar[str]  # what expressions call it
    other_names: ClassVar[tuple[str, ...]] = ()  # aliases, which expressions accept but no list shows
    takes_any_number: ClassVar[bool] = False  # whether its constructor and its expression take `*parts`

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" in vars(cls):
            definitions.register(cls)

    def __attrs_post_init__(self) -> None:
        """Raises InputError if an option annotated `bool`, `int`, `float` or `str` has another type."""
        for option in self.options():
            annotation = getattr(option.type, "__name__", str(option.type))
            wanted, description = _OPTION_TYPES.get(annotation, (object, ""))
            value = getattr(self, option.name)
            if not isinstance(value, wanted) or (isinstance(value, bool) and wanted in (Integral, Real)):
                raise InputError(f"{option.alias} must be {description}, not {quote(value)}")

    def __str__(self) -> str:
        """The expression that builds this plugin, with every option filled in."""
        name = getattr(self, "name", type(self).__name__)
        values = {option.name: getattr(self, option.name) for option in self.options()}
        arguments = [f"{key}={spell(value)}" for key, value in values.items() if value is not None]
        if len(values) == 1 and isinstance(only := next(iter(values.values())), str):
            arguments = [spell(only)]
        return f"{name}({', '.join(arguments)})" if arguments else name

    @classmethod
    def options(cls) -> list["attrs.Attribute[Any]"]:
        """The fields that an expression may set. A field with `repr=False` is internal."""
        return [field for field in getattr(cls, "__attrs_attrs__", ()) if field.init and field.repr]

    @classmethod
    def help(cls) -> str:
        """The class's own docstring, which `hsearch list` shows."""
        return inspect.cleandoc(cls.__doc__ or "")


def spell(value: object) -> str:
    """Returns an option's value as an expression would write it."""
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Real):
        number = rational(value)
        decimal = number.denominator > 1 and 10**4 % number.denominator == 0
        return str(float(number) if decimal else number)
    return str(value)


def rational(number: Any) -> Fraction:
    """Returns the fraction that a number was meant to be: 0.1 gives a tenth, and 1 / 3 a third."""
    try:
        if isinstance(number, Fraction | int):
            return Fraction(number)
        simple = Fraction(float(number)).limit_denominator(10**6)
        return simple if float(simple) == number else Fraction(str(number))
    except (ValueError, OverflowError, TypeError):
        raise InputError(f"{quote(number)} is not a finite number") from None


def between(least: float, most: float) -> Any:
    """Returns an attrs validator that raises InputError unless a numeric option is from `least` to `most`."""

    def validate(_: object, option: "attrs.Attribute[Any]", value: Any) -> None:
        if isinstance(value, Fraction) and value.denominator > 1 and abs(value) < 1e300:
            value = float(value)  # as the limits are, so that 0.01 is not below 0.01
        if isinstance(value, int | float | Fraction) and not least <= value <= most:
            raise InputError(f"{option.name} must be from {least:,} to {most:,}, not {quote(value, 20)}")

    return validate
