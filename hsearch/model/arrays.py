"""Turns states into the numpy arrays that users' heuristic functions get."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.model.domain import Domain
from hsearch.model.packing import Packing, State


def argument_count(function: Callable[..., Any]) -> int:
    """How many positional parameters a function has; 0 for anything that is no function."""
    return function.__code__.co_argcount if inspect.isfunction(function) else 0


def target_arrays(domain: Domain, target: State, function: Callable[..., Any]) -> tuple[NDArray[np.int64], ...]:
    """The arrays that a heuristic function takes after its first argument: `target`, and `home` if it asks for that."""
    arrays = [np.array(target, np.int64).reshape(domain.state_shape)]
    if argument_count(function) == 3:
        places = np.argwhere(np.ones(domain.state_shape))
        home = np.full((domain.packing.values, places.shape[1]), -1, np.int64)
        home[list(target)] = places
        arrays.append(home if places.shape[1] > 1 else home.ravel())
    for array in arrays:
        array.flags.writeable = False
    return tuple(arrays)


def unpacked(keys: NDArray[np.int64], packing: Packing) -> NDArray[np.int64]:
    """The states that these keys hold, one in each row."""
    words, fields = np.divmod(np.arange(packing.length), packing.per_word)
    return np.ascontiguousarray(keys[:, words] >> fields * packing.bits & (1 << packing.bits) - 1)
