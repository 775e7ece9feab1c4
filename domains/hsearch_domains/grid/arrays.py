"""Makes maps from the options `walls=` and `costs=`. The array is copied, so later changes to it have no effect."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hsearch import InputError
from hsearch_domains.grid.terrain import Terrain, check_size

MAX_COST = 1e15

_Number = TypeVar("_Number", bound=np.generic)


def of_walls(walls: ArrayLike | Terrain | None) -> Terrain | None:
    """Returns the map for an array in which true, 1 or a masked entry is a wall."""
    if walls is None or isinstance(walls, Terrain):
        return walls
    array = _as_matrix(walls, "walls")
    _refuse(array, (array != 0) & (array != 1), "walls must be true or false, or 0 or 1; other numbers go in costs=")
    return Terrain(_transposed_copy(np.ma.filled(array == 0, False), np.uint8), transposed=True)


def of_costs(costs: ArrayLike | Terrain | None) -> Terrain | None:
    """Returns the map for an array of the cost of entering each cell, in which inf or a masked entry is a wall."""
    if costs is None or isinstance(costs, Terrain):
        return costs
    array = _as_matrix(costs, "costs")
    if array.dtype == bool:
        raise InputError("costs must be numbers; true and false go in walls=")
    array = np.ma.filled(array.astype(np.float64), np.inf)
    _refuse(array, ~(array >= 0), "a cost must be 0 or more, or inf for a wall")
    _refuse(array, (array > MAX_COST) & (array < np.inf), f"a cost may be at most {MAX_COST:g}, or inf for a wall")
    if np.isinf(array).all():
        raise InputError("every cost is inf, so the map has no free cell")
    return Terrain(
        _transposed_copy(array < np.inf, np.uint8), costs=_transposed_copy(array + 0.0, np.float64), transposed=True
    )


def _as_matrix(given: Any, name: str) -> NDArray[Any]:
    """Returns the value as a 2-dimensional numeric array, or raises InputError. `name` is the option's."""
    wanted = f"{name} must be a 2-dimensional array of numbers"
    try:
        array = given if np.ma.isMaskedArray(given) else np.asarray(given)
    except ValueError:
        raise InputError(f"{wanted}, but its rows differ in length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{wanted}, not of {array.dtype.name}" + "; a file goes in map=" * (array.ndim == 0))
    if array.ndim != 2:
        raise InputError(f"{wanted}, but its shape is {array.shape}")
    check_size(*array.shape)
    return array


def _refuse(array: NDArray[Any], wrong: NDArray[np.bool_], rule: str) -> None:
    """Raises InputError for the first cell that `wrong` marks, if there is one."""
    if (wrong := np.ma.filled(wrong, False)).any():
        row, column = divmod(int(wrong.argmax()), array.shape[1])
        raise InputError(f"({row}, {column}) holds {array[row, column]:g}, but {rule}")


def _transposed_copy(array: NDArray[np.generic], dtype: type[_Number]) -> NDArray[_Number]:
    copy = np.array(array.T, dtype, order="C")
    copy.flags.writeable = False
    return copy
