"""Measures a search's time apart from its setup, which is compiling and loading tables, wherever that happens."""

import threading
import time


class _Setup(threading.local):
    """The seconds that this thread has spent on setup, and whether it is doing so now."""

    seconds = 0.0
    active = False


_setup = _Setup()


class setting_up:
    """A context whose time counts as setup. It may be nested.

    It is a class because a short search enters it often, and a generator takes three times as long.
    """

    def __enter__(self) -> None:
        self._began = None if _setup.active else time.perf_counter()
        _setup.active = True

    def __exit__(self, *_: object) -> None:
        if self._began is not None:
            _setup.active = False
            _setup.seconds += time.perf_counter() - self._began


class Stopwatch:
    """Measures the time since it was made. Read it in the thread that made it, since setup is counted by thread."""

    def __init__(self) -> None:
        self._began, self._earlier_setup = time.perf_counter(), _setup.seconds

    @property
    def setup_seconds(self) -> float:
        """The time spent within `setting_up`."""
        return _setup.seconds - self._earlier_setup

    @property
    def seconds(self) -> float:
        """The time spent on all but setup."""
        return time.perf_counter() - self._began - self.setup_seconds
