"""A growing array for values whose type only the kernel knows, such as nodes and memos."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hsearch.engine.run import Run
from hsearch.jit.intrinsics import load, prefetch, size_of, store
from hsearch.jit.modes import interpreting
from hsearch.jit.structure import Record, Structure

T = TypeVar("T")

_FIRST_BYTES = 1 << 16
_CACHE_LINE = 64
_OBJECT_BYTES = 200  # about what Python takes for one value, for the memory limit


class _Demand(Record):
    bytes: int


class GrowableArray(Structure):
    """Numbers or tuples, all of one type. `like` is any value of that type. Ask `fits` before you `put`."""

    memory: NDArray[np.uint8]
    demand: _Demand

    def __new__(cls, run: Run) -> "GrowableArray":
        return object.__new__(ObjectArray if interpreting() else cls)

    def __init__(self, run: Run) -> None:
        self.run, self.memory, self.demand = run, run.memory.first(_FIRST_BYTES, np.uint8), _Demand.new()

    def fits(self, count: int, like: Any) -> bool:
        """Whether it can hold so many values. If not, return PAUSED, and it will."""
        if count * size_of(like) <= len(self.memory):
            return True
        self.demand.bytes = count * size_of(like)
        return False

    def has(self, index: int, like: Any) -> bool:
        return (index + 1) * size_of(like) <= len(self.memory)

    def get(self, index: int, like: T) -> T:
        return load(self.memory, index, like)

    def put(self, index: int, value: Any) -> None:
        store(self.memory, index, value, value)

    def expect(self, index: int, like: Any) -> None:
        """Starts to load what `get` will read."""
        for offset in range(0, size_of(like), _CACHE_LINE):
            prefetch(self.memory, index * size_of(like) + offset)
        prefetch(self.memory, (index + 1) * size_of(like) - 1)

    def size(self, like: Any) -> int:
        """The bytes of a value, as `copy` counts them."""
        return size_of(like)

    # From Python

    def make_room(self) -> None:
        if (needed := self.demand["bytes"]) > len(self.memory):
            self.memory = self.run.memory.grow(self.memory, -(-needed // 8) * 8)

    def numbers(self, dtype: DTypeLike = np.int64) -> Any:
        """The values by their index, if they are numbers."""
        return self.memory[: len(self.memory) // 8 * 8].view(dtype)

    def last_fields(self, count: int, size: int) -> list[int]:
        """Of the first values, which are tuples that end in a whole number."""
        return self.numbers()[size // 8 - 1 : count * size // 8 : size // 8].tolist() if count else []

    def copy(self, other: "GrowableArray", first: int, end: int, size: int) -> None:
        """Takes over a stretch of another shelf's values, at the same places. It must have room."""
        self.memory[first * size : end * size] = other.memory[first * size : end * size]

    def reserve(self, count: int, size: int) -> None:
        self.demand["bytes"] = count * size
        self.make_room()


class ObjectArray(GrowableArray):
    """The counterpart on a dict, for kernels that run as Python."""

    def __init__(self, run: Run) -> None:
        self.run, self.values, self._charged = run, dict[int, Any](), 0

    def native(self) -> Any:
        return self

    def fits(self, count: int, like: Any) -> bool:
        return True

    def get(self, index: int, like: T) -> T:
        return self.values[index]

    def put(self, index: int, value: Any) -> None:
        self.values[index] = value

    def expect(self, index: int, like: Any) -> None:
        pass

    def size(self, like: Any) -> int:
        return 1

    def make_room(self) -> None:
        self.run.memory.charge((len(self.values) - self._charged) * _OBJECT_BYTES)
        self._charged = len(self.values)

    def numbers(self, dtype: DTypeLike = np.int64) -> Any:
        return self.values

    def last_fields(self, count: int, size: int) -> list[int]:
        return [int(self.values[index][-1]) for index in range(count)]

    def copy(self, other: GrowableArray, first: int, end: int, size: int) -> None:
        self.values.update((index, other.get(index, None)) for index in range(first, end))

    def reserve(self, count: int, size: int) -> None:
        pass
