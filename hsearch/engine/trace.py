"""A record of a search's first expansions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.jit.intrinsics import store
from hsearch.jit.structure import Record, Structure
from hsearch.model.domain import Domain
from hsearch.model.packing import Key, State
from hsearch.support.errors import InputError, quote

MAX_TRACE = 1_000_000


class Expansion(dict[str, Any]):
    """One traced expansion: its `state`, `g` and `h`, both as keys and as attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


class _Counts(Record):
    waiting: int  # expansions that are in the arrays, and not yet in the list
    left: int  # how many more it takes


class Trace(Structure):
    """The first expansions of a run. A kernel calls `note` for each, and a search in Python calls `add`."""

    keys: NDArray[np.int64]
    numbers: NDArray[np.float64]
    counts: _Counts

    def __init__(self, domain: Domain, most: int) -> None:
        self._domain, self._noted = domain, list[tuple[State, float, float]]()
        self.counts = _Counts.new()
        self.counts.left = most
        self.keys, self.numbers = np.zeros((0, 1), np.int64), np.zeros((0, 2))

    def note(self, key: Key, g: float, h: float) -> None:
        counts = self.counts
        if counts.left:
            store(self.keys, counts.waiting, key, key)
            self.numbers[counts.waiting, 0], self.numbers[counts.waiting, 1] = g, h
            counts.waiting, counts.left = counts.waiting + 1, counts.left - 1

    # From Python

    @property
    def is_open(self) -> bool:
        """Whether it takes more expansions."""
        return bool(self.counts["left"])

    def add(self, state: State, g: float, h: float) -> None:
        if self.is_open:
            self._collect()
            self._noted.append((state, g, h))
            self.counts["left"] -= 1

    def for_kernels(self) -> "Trace":
        """The trace, with the arrays that `note` writes to."""
        if not len(self.keys):
            left = self.counts["left"]
            self.keys, self.numbers = np.zeros((left, self._domain.packing.words), np.int64), np.zeros((left, 2))
        return self

    def states(self) -> list[State]:
        self._collect()
        return [state for state, _, _ in self._noted]

    def expansions(self) -> list[Expansion]:
        self._collect()
        present = self._domain.present_state
        return [Expansion(state=present(state), g=_tidy(g), h=_tidy(h)) for state, g, h in self._noted]

    def _collect(self) -> None:
        """Moves what kernels have noted from the arrays to the list."""
        if count := self.counts["waiting"]:
            states = map(self._domain.packing.unpack, self.keys[:count].tolist())
            self._noted += zip(states, *self.numbers[:count].T.tolist(), strict=True)
            self.counts["waiting"] = 0


def trace_length(count: Any) -> int | None:
    """The number of expansions to trace, once it is checked."""
    if count is not None and (isinstance(count, bool) or not isinstance(count, int) or not 0 <= count <= MAX_TRACE):
        raise InputError(f"trace must be a number of expansions, up to {MAX_TRACE:,}, not {quote(count)}")
    return count


def _tidy(number: float) -> float:
    return int(number) if number % 1 == 0 else float(number)
