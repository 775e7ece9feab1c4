"""The errors that users are meant to read."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input or usage. The message is one line that names the cause."""


class InvalidSolution(ValueError):
    """A list of moves does not lead from the start to the goal."""


class PluginError(InputError):
    """A plugin cannot be loaded or compiled, or breaks its contract."""


@contextmanager
def blaming_plugins() -> Iterator[None]:
    """Around a call of compiled code, whose errors come with no line and no useful traceback."""
    try:
        yield
    except InputError:
        raise
    except (IndexError, ZeroDivisionError, ValueError, AssertionError, KeyError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"a plugin's compiled code raised {cause}; call it from Python to see the line") from error


def quote(text: object, width: int = 60) -> str:
    """Show a user's text in a message: on one line, short, with control characters escaped."""
    shown = str(text)
    return repr(shown if len(shown) <= width else shown[: width - 1] + "…")


def printable(text: object) -> str:
    """Users' text with its control characters escaped, so that it cannot drive a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(text))


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`."""
    choices = sorted(choices)
    close = difflib.get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5)
    if close:
        hint = f"did you mean {close[0]!r}?"
    else:
        hint = f"choose from {', '.join(choices)}" if choices else "there are none"
    return InputError(f"unknown {kind} {quote(name)}; {hint}")
