"""The errors that users are meant to read, and helpers for wording them."""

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


class CompileError(PluginError):
    """A kernel cannot be compiled."""


class KernelError(PluginError):
    """A kernel raised an exception as it ran."""


class Relayed(Exception):
    """Raised by a kernel when Python code that it called back has failed.

    An exception cannot pass through compiled code, so the callback leaves it in `latest.error`, and `blame` raises it.
    """

    latest = threading.local()


@contextmanager
def blaming_plugins() -> Iterator[None]:
    """A context for calling a kernel, which passes any exception to `blame`."""
    try:
        yield
    except Exception as error:
        blame(error)


def blame(error: Exception, interpreted: bool = False) -> NoReturn:
    """Raises a kernel's exception again as a KernelError, which names the user's line if the traceback has one.

    Compiled code leaves no line, so the message then suggests --interpret. InputError and MemoryError pass unchanged.
    """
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
            location = f"{frame.f_code.co_filename}, line {line}"
            raise KernelError(f"{location}: {frame.f_code.co_name} raised {cause}") from error
    hint = "" if interpreted else "; --interpret shows the line in a plugin"
    raise KernelError(f"a kernel raised {cause}{hint}") from error


def quote(text: object, width: int = 60) -> str:
    """Returns a user's text for use in a message: in quotes, on one line, short, with control characters escaped."""
    shown = str(text)
    return repr(shown if len(shown) <= width else shown[: width - 1] + "…")


def printable(text: object) -> str:
    """Returns a user's text with its control characters escaped, so that it cannot drive a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(text))


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """Returns the error for a name that is not among `choices`. It suggests the closest, or else lists them all."""
    choices = sorted(choices)
    close = difflib.get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5)
    if close:
        hint = f"did you mean {close[0]!r}?"
    else:
        hint = f"choose from {', '.join(choices)}" if choices else "there are none"
    return InputError(f"unknown {kind} {quote(name)}; {hint}")
