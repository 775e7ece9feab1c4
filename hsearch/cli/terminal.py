"""The command's output: results on standard output, and notices and one line of live progress on standard error."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hsearch.support.errors import printable
from hsearch.support.notices import DETAIL, WAITING

_status_shown = False


def is_live() -> bool:
    """Says whether standard error is a terminal on which a line can be redrawn."""
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def is_styled() -> bool:
    """Says whether standard output may use bold and underlined text."""
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def status(text: str) -> None:
    """Replaces the line of progress. Empty text clears it."""
    global _status_shown
    if (text or _status_shown) and is_live():
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        print(f"\r{printable(text):{width - 1}.{width - 1}}\r", end="", file=sys.stderr, flush=True)
        _status_shown = bool(text)


def say(text: str) -> None:
    """Prints a notice to standard error, after clearing the line of progress."""
    status("")
    print(printable(text), file=sys.stderr, flush=True)


def out(text: str) -> None:
    """Prints to standard output, after clearing the line of progress."""
    status("")
    print(text, flush=True)


class _Notices(logging.Handler):
    is_verbose = False
    has_said_to_wait = False

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if record.levelno == DETAIL:
            if self.is_verbose:
                say(text)
        elif record.levelno < logging.INFO or (record.levelno == WAITING and is_live()):
            status(text)
        elif record.levelno != WAITING or not self.has_said_to_wait:
            say(("warning: " if record.levelno >= logging.WARNING else "") + text)
            self.has_said_to_wait |= record.levelno == WAITING


def show_details(wanted: bool) -> None:
    """Sets whether the enclosing `notices` names each kernel and table that is prepared."""
    for handler in logging.getLogger("hsearch").handlers:
        if isinstance(handler, _Notices):
            handler.is_verbose = wanted


@contextmanager
def notices() -> Iterator[None]:
    """Shows the library's log during a `with` block: progress and waiting on one line, and the rest as notices."""
    log, handler = logging.getLogger("hsearch"), _Notices()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        status("")
        log.removeHandler(handler)
        log.setLevel(level)
