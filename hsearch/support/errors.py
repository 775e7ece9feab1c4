"""The errors that users are meant to read."""

import difflib
import threading
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from hsearch.support.origins import is_ours_or_library


class InputError(ValueError):
    """Bad input or usage. The message is one line that names the cause."""


class InvalidSolution(ValueError):
    """A list of moves does not lead from the start to the goal."""


class PluginError(InputError):
    """A plugin cannot be loaded or compiled, or breaks its contract."""


class KernelError(PluginError):
    """A kernel raised an exception as it ran."""


class Relayed(Exception):
    """What a kernel raises when Python that it called has failed. `blame` raises the original."""

    latest = threading.local()


@contextmanager
def blaming_plugins() -> Iterator[None]:
    """Around a call of a kernel."""
    try:
        yield
    except Exception as error:
        blame(error)


def blame(error: Exception, interpreted: bool = False) -> NoReturn:
    """Raises what a kernel raised as a KernelError. Compiled, it comes with no line; interpreted, with the user's."""
    if isinstance(error, Relayed):
        original = vars(Relayed.latest).pop("error")
        raise original from original.__cause__
    if isinstance(error, InputError | MemoryError):
        raise error
    if type(error).__name__ == "BdbQuit":  # the user has left the debugger
        raise KeyboardInterrupt from None
    cause = f"{type(error).__name__}: {error}"
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if not is_ours_or_library(frame.f_globals.get("__name__")):
            place = f"{frame.f_code.co_filename}, line {line}"
            raise KernelError(f"{place}: {frame.f_code.co_name} raised {cause}") from error
    hint = "" if interpreted else "; --interpret shows the line in a plugin"
    raise KernelError(f"a kernel raised {cause}{hint}") from error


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
