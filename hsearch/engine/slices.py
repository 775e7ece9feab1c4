"""Runs a kernel in slices of a few milliseconds.

Compiled code hears no Ctrl-C, reads no clock and cannot make its arrays longer. So a kernel keeps all its state in
structures, and returns PAUSED when `counters.generated` reaches `counters.pause`. Python then checks the limits,
grows whatever array is nearly full, takes any bound that the kernel has proved, and calls it again. `Pacer` times
each slice, and sets the number of states in the next so that it takes about 10 ms. Where a kernel pauses never
changes what it finds.
"""

import time
from collections.abc import Callable, Iterator
from typing import Any

import attrs

from hsearch.jit import Kernel
from hsearch.jit.kernels import direct, kernel_for, loaded
from hsearch.jit.modes import Mode, interpreting, mode
from hsearch.jit.structure import Record, Structure, native
from hsearch.support.errors import PluginError, blame
from hsearch.support.stopwatch import setting_up

# What a kernel returns.
PAUSED = 0  # `generated` has reached `pause`, or an array is full: call it again
FOUND = 1
EXHAUSTED = 2

_SLICE_SECONDS = 0.01


class Counters(Record):
    """The numbers that a kernel and its run share."""

    expanded: int
    generated: int
    stored: int
    pause: int  # the value of `generated` at which the slice ends; a structure that is nearly full lowers it
    limit: int  # the value of `generated` past which the node limit allows no expansion
    bound: float  # a lower bound that the kernel has proved, if the heuristic is admissible


@attrs.define
class Pace:
    """How many states a run's first slice may generate before the limits are checked."""

    states: int
    most: int  # however quick earlier runs were, since this one's states may be slower


class Pacer:
    """Calls a kernel for one slice at a time, and learns how many states make a slice."""

    def __init__(self, counters: Counters, check: Callable[[], int], first: Pace | int) -> None:
        """`check` enforces the limits, and returns how many more states may be generated."""
        self.counters, self._check, self.runs_as_written = counters, check, mode() is Mode.PLAIN
        self._pace = Pace(1, 1) if interpreting() else first if isinstance(first, Pace) else Pace(first, first)
        self._length = self._pace.states

    def call(self, kernel: Kernel, args: Any, length: int = 0) -> int:
        """Checks the limits, then calls the kernel for one slice, and returns its signal."""
        counters, room = self.counters, self._check()
        before = int(counters["generated"])
        counters["pause"], counters["limit"] = before + min(length or self._length, room), before + room
        began = time.perf_counter()
        try:
            signal = kernel(*args)
        except Exception as error:
            if self.runs_as_written:
                raise  # with the traceback of the user's own function
            blame(error, interpreting())
        made, seconds = int(counters["generated"]) - before, time.perf_counter() - began
        if made >= self._length or seconds > _SLICE_SECONDS:
            self._length = max(1, int(min(made * _SLICE_SECONDS / max(seconds, 1e-6), 8 * self._length)))
            self._pace.states = min(self._length, self._pace.most)
        return signal


class Slices:
    """A kernel with its arguments, to be called until it is done. After each pause, its structures get room to go
    on.
    """

    def __init__(self, pacer: Pacer, prove: Callable[[float], None], search: Kernel, args: tuple[Any, ...]) -> None:
        self._pacer, self._prove, self._search, self._args = pacer, prove, search, args
        self._structures = [
            one for arg in args for one in (arg if type(arg) is tuple else (arg,)) if isinstance(one, Structure)
        ]
        self._natives: list[Any] | None = None
        self._kernel: Kernel | None = None
        self.length = 0  # the states to generate in a slice, if not as many as take a few milliseconds

    def __iter__(self) -> Iterator[int]:
        """Yields each slice's signal, up to the first that is not PAUSED."""
        while (signal := self._one()) == PAUSED:
            yield signal
        yield signal

    def finish(self) -> int:
        """Runs slices until one returns something other than PAUSED, and returns that."""
        while (signal := self._one()) == PAUSED:
            pass
        return signal

    def _one(self) -> int:
        if self._natives is None:
            for structure in self._structures:
                structure.make_room()
            self._natives = list(map(native, self._args))
        if self._kernel:
            signal = self._pacer.call(self._kernel, self._natives, self.length)
        else:
            with setting_up():
                kernel = kernel_for(self._search, tuple(map(type, self._natives)))
                ready = loaded(kernel, self._natives)
            signal = self._pacer.call(ready, self._natives, self.length)
            self._kernel = direct(kernel)
        if signal is None:
            raise PluginError(f"the kernel {self._search.__name__} returned nothing; return FOUND, EXHAUSTED or PAUSED")
        if signal == PAUSED or self._pacer.runs_as_written:
            self._natives = None
        if bound := self._pacer.counters["bound"]:
            self._pacer.counters["bound"] = 0
            self._prove(bound)
        return signal
