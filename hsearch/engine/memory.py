"""Allocates a search's arrays, and keeps them within its memory limit."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hsearch.engine.status import Status, Stop
from hsearch.jit.trial import change_over
from hsearch.support.sizes import show_bytes
from hsearch.support.system import address_limit, available

DEFAULT_SHARE = 0.75  # of the memory that is available
_SMALL = 1 << 16  # items
_UNCHECKED = 1 << 25  # below this, the system is not asked what is free
_BLOCK = 1 << 23

# Middling arrays live in blocks that later searches reuse: fresh pages would cost a short search a third of its time.
_spare_blocks: deque[NDArray[np.uint8]] = deque(maxlen=6)


class Memory:
    """A run's allocator. It stops the search rather than pass the limit. Its arrays last until the search ends."""

    def __init__(self, limit: int | None, check: Callable[[], object]) -> None:
        self._limit, self._check = limit, check
        self._blocks: list[NDArray[np.uint8]] = []
        self.used, self._is_roomy = 0, (limit or _UNCHECKED) >= _UNCHECKED

    @cached_property
    def budget(self) -> int:
        """How many bytes the search's arrays may take."""
        if self._limit is None:
            return int(available() * DEFAULT_SHARE)
        # The rest of a limit is for what is not counted here: compiled code, and pages rounded up.
        usable = self._limit - min(self._limit // 5, 150_000_000)
        return usable if self._limit <= _UNCHECKED else min(usable, int(available() * 0.9))

    def charge(self, size: int) -> None:
        """Counts bytes that the search is about to take. Raises Stop if they would pass the limit."""
        if (self._limit is not None or self.used + size > _UNCHECKED) and self.used + size > self.budget:
            change_over()  # compiled code needs less
            limit = min(self._limit or self.budget, self.budget * 3 // 2)
            raise Stop(Status.MEMORY_LIMIT, f"the search needs more than {show_bytes(limit)}")
        self.used += size

    def zeros(self, length: int, dtype: DTypeLike) -> NDArray[Any]:
        """A new array of zeros."""
        size = length * np.dtype(dtype).itemsize
        self.charge(size)
        if not _BLOCK // 64 <= size <= _BLOCK:
            array = np.zeros(length, dtype)
            # Random writes to a large, fresh table would take all its page faults in one slice, deaf to the limits.
            for first in range(4 * _BLOCK, size, 4 * _BLOCK):
                array.view(np.uint8)[first : first + 4 * _BLOCK : 4096] = 0
                self._check()
            return array
        content = self._block()[:size]
        content.fill(0)
        return content.view(dtype)

    def first(self, least: int, dtype: DTypeLike) -> NDArray[Any]:
        """A new array, not cleared, that is meant to `grow`.

        It has at least `least` items, and more where the limit is not tight, since each pause to grow takes long.
        """
        array = np.empty(least * (4 if self._is_roomy else 1), dtype)
        self.charge(array.nbytes)
        return array

    def grow(self, array: NDArray[Any], least: int = 0) -> NDArray[Any]:
        """A longer array, of at least `least` items, that starts with the same ones. The old one must not be used
        again.
        """
        extra = min(3 * len(array), max(len(array) // 16, _BLOCK // 8 // array.itemsize))
        size = max(len(array) + extra, least) * array.itemsize
        self.charge(size - array.nbytes)
        space = array.base
        if not isinstance(space, np.ndarray) or space.nbytes < size:
            space = self._block() if size <= _BLOCK else self._reserve(size)
            space[: array.nbytes] = array.view(np.uint8)
            self._recycle(array)
        return space[:size].view(array.dtype)

    def with_room(self, array: NDArray[Any], needed: int) -> NDArray[Any]:
        """The array if it has `needed` items, or else a longer one. A small one grows early, to save another pause."""
        is_early = len(array) < min(_SMALL, 3 * needed) and self._is_roomy
        return self.grow(array, needed) if needed > len(array) or is_early else array

    def release(self, *arrays: NDArray[Any]) -> None:
        """Stops counting arrays that the caller is about to drop."""
        for array in arrays:
            self.used -= array.nbytes
            self._recycle(array)

    @contextmanager
    def scope(self) -> Iterator[None]:
        """A context whose arrays stop counting when it ends. They must not be used after it."""
        used, outer, self._blocks = self.used, self._blocks, []
        try:
            yield
        finally:
            self.close()
            self.used, self._blocks = used, outer

    def close(self) -> None:
        """Gives the blocks back, for later searches to reuse."""
        _spare_blocks.extend(self._blocks)
        self._blocks.clear()

    def _block(self) -> NDArray[np.uint8]:
        try:
            self._blocks.append(_spare_blocks.pop())
        except IndexError:
            self._blocks.append(np.empty(_BLOCK, np.uint8))
        return self._blocks[-1]

    def _recycle(self, array: NDArray[Any]) -> None:
        """Lets go of the block that an array lies in."""
        if self.used < _BLOCK:  # a larger search gives the pages back, since they no longer count
            _spare_blocks.extend(block for block in self._blocks if block is array.base)
        self._blocks = [block for block in self._blocks if block is not array.base]

    def _reserve(self, size: int) -> NDArray[np.uint8]:
        """The space for an array that has outgrown a block."""
        # Untouched pages cost nothing, so a large array takes the addresses for all it may ever need.
        # It then grows in place: no pause for a copy, and no moment with two copies.
        if os.name == "posix" and address_limit() is None:
            with suppress(MemoryError):
                return np.empty(max(size, self.budget), np.uint8)
        self.charge(size)
        self.used -= size  # it only had to fit during the copy
        return np.empty(size * 3 // 2, np.uint8)
