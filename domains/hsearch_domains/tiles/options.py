"""Checks the options that the plain puzzle and its variants share."""

from collections.abc import Callable, Sequence

import attrs

from hsearch.support.errors import InputError, quote, unknown
from hsearch_domains.tiles.moves import NAMES

METRICS = ("single", "multi")


def one_of(choices: Sequence[str]) -> Callable[..., None]:
    """Returns an attrs validator that accepts these choices, and None."""

    def validate(_: object, option: "attrs.Attribute[str]", value: str | None) -> None:
        if value is not None and value not in choices:
            raise unknown(str(option.alias), value, choices)

    return validate


def order(letters: object) -> str:
    """Converts the option `order` to four capital letters."""
    text = "".join(filter(str.isalpha, str(letters))).upper()
    if sorted(text) != sorted(NAMES):
        raise InputError(f'the order has each of U, D, L and R once, as in "UDLR", not {quote(letters)}')
    return text


def turns(letters: str) -> tuple[int, ...]:
    """The directions in this order, as `Rules.order` takes them: empty for the usual one."""
    return () if letters == NAMES else tuple(map(NAMES.index, letters))


def check_metric(metric: str, cost: str) -> None:
    if metric == "multi" and cost != "unit":
        raise InputError(f"in the multi-tile metric every move costs 1, so the cost cannot be {cost}")
