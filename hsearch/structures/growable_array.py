"""An array for values whose type is known only when the kernel is compiled, such as nodes and memos."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hsearch.engine.run import Run
from hsearch.jit.intrinsics import load, prefetch, size_of, store
from hsearch.jit.modes import Mode
from hsearch.jit.structure import Record, Structure

T = TypeVar("T")

_FIRST_BYTES = 1 << 16
_CACHE_LINE = 64
_OBJECT_BYTES = 200  # about what Python takes for one value, for the memory limit


class _Request(Record):
    bytes: int  # the size that a kernel has asked for, which `make_room` then provides


class GrowableArray(Structure):
    """An array of numbers or tuples, all of one type, which grows between slices. Ask `fits` before you `put`.

    It holds raw bytes, so most methods take `like`: any value of the stored type, from which the compiler takes the
    layout.
    """

    memory: NDArray[np.uint8]
    demand: _Request

    def __init__(self, run: Run) -> None:
        self.run, self.memory, self.demand = run, run.memory.first(_FIRST_BYTES, np.uint8), _Request.new()

    def fits(self, count: int, like: object) -> bool:
        """Whether it can hold `count` values. If not, the kernel must return PAUSED, and it will have grown by then."""
        if count * size_of(like) <= len(self.memory):
            return True
        self.demand.bytes = count * size_of(like)
        return False

    def has(self, index: int, like: object) -> bool:
        """Whether the index lies within the array. Unlike `fits`, it does not ask for more room."""
        return (index + 1) * size_of(like) <= len(self.memory)

    def get(self, index: int, like: T) -> T:
        return load(self.memory, index, like)

    def put(self, index: int, value: object) -> None:
        store(self.memory, index, value, value)

    def prefetch(self, index: int, like: object) -> None:
        """Starts to load a value into the processor's cache."""
        for offset in range(0, size_of(like), _CACHE_LINE):
            prefetch(self.memory, index * size_of(like) + offset)
        prefetch(self.memory, (index + 1) * size_of(like) - 1)

    def size(self, like: object) -> int:
        """Returns the size of one value in bytes, which `copy`, `reserve` and `last_fields` take as `size`."""
        return size_of(like)

    # Called from Python

    def make_room(self) -> None:
        if (needed := self.demand["bytes"]) > len(self.memory):
            self.memory = self.run.memory.grow(self.memory, -(-needed // 8) * 8)

    def numbers(self, dtype: DTypeLike = np.int64) -> Any:
        """Returns a view of the values that Python can index, if they are plain numbers."""
        return self.memory[: len(self.memory) // 8 * 8].view(dtype)

    def last_fields(self, count: int, size: int) -> list[int]:
        """Returns the last field of each of the first `count` values, which are tuples that end in an integer."""
        return self.numbers()[size // 8 - 1 : count * size // 8 : size // 8].tolist() if count else []

    def copy(self, other: "GrowableArray", first: int, end: int, size: int) -> None:
        """Copies the values from `first` up to `end` of another array to the same indices here. They must fit."""
        self.memory[first * size : end * size] = other.memory[first * size : end * size]

    def reserve(self, count: int, size: int) -> None:
        """Grows at once to hold `count` values."""
        self.demand["bytes"] = count * size
        self.make_room()


class ObjectArray(GrowableArray, counterpart=Mode.INTERPRETED):
    """A `GrowableArray` on a dict, which takes its place whenever kernels run as Python."""

    def __init__(self, run: Run) -> None:
        self.run, self.values, self._charged = run, dict[int, Any](), 0

    def fits(self, count: int, like: object) -> bool:
        return True

    def get(self, index: int, like: T) -> T:
        return self.values[index]

    def put(self, index: int, value: object) -> None:
        self.values[index] = value

    def prefetch(self, index: int, like: object) -> None:
        pass

    def size(self, like: object) -> int:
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
