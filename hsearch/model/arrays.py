"""States as the arrays that users' functions get."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsearch.model.domain import Domain
from hsearch.model.packing import Packing, State


def argument_count(function: Callable[..., Any]) -> int:
    return function.__code__.co_argcount if inspect.isfunction(function) else 0


def target_arrays(domain: Domain, target: State, function: Callable[..., Any]) -> tuple[NDArray[np.int64], ...]:
    """What a heuristic function takes after its first argument: `target`, and perhaps `home`."""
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
    """A state for each row of keys."""
    words, fields = np.divmod(np.arange(packing.length), packing.per_word)
    return np.ascontiguousarray(keys[:, words] >> fields * packing.bits & (1 << packing.bits) - 1)
