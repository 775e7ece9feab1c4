"""Draws a route on its map, as text and as data for stage.js. A route is an array with a row for each state."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hsearch_domains.grid.terrain import BLOCKED, Terrain

_MOST_ROWS = 60
_MARGIN = 3
_SHADES = 9

_Number = TypeVar("_Number", bound=np.generic)


def as_text(terrain: Terrain, route: NDArray[np.int64], width: int) -> str:
    """Returns the map and the route as text. A map that does not fit is cropped to the route, and then shrunk."""
    kinds, points = _upright(terrain, terrain.kinds), route[:, ::-1] if terrain.transposed else route
    size, room = np.array(kinds.shape[::-1]), np.array([max(width, 20), _MOST_ROWS])
    first, end = np.zeros(2, int), size
    if (size > room).any():
        first, end = np.maximum(points.min(0) - _MARGIN, 0), np.minimum(points.max(0) + _MARGIN + 1, size)
    scale = int(np.ceil((end - first) / room).max())
    columns, rows = -(-(end - first) // scale)
    sampled = np.ix_(
        *(
            np.minimum(first[axis] + scale // 2 + scale * np.arange(count), size[axis] - 1)
            for axis, count in ((1, rows), (0, columns))
        )
    )
    picture, key = np.array(list("#.~"))[kinds[sampled]], "S start, E end, * route, # wall"
    if terrain.costs is not None:
        costs, (least, most) = _upright(terrain, terrain.costs)[sampled], _cost_range(terrain)
        is_digit = most <= 9 and (costs == np.floor(costs)).all()
        digits = np.minimum(costs, 9).astype(int) if is_digit else 1 + _shades(terrain, costs)
        picture = np.where(picture == "#", "#", digits.astype(str))
        key += ", digits are costs" if is_digit else f", 1 to 9 for costs from {least:g} to {most:g}"
    for mark, cells in (("*", points), ("S", points[:1]), ("E", points[-1:])):
        x, y = ((np.clip(cells, first, end - 1) - first) // scale).T
        picture[y, x] = mark
    lines = [*map("".join, picture), key]
    if (size > room).any():
        across, down = ("columns", "rows") if terrain.transposed else ("x", "y")
        shrunk = f", {scale} by {scale} cells to a character" * (scale > 1)
        lines.append(f"{across} {first[0]} to {end[0] - 1}, {down} {first[1]} to {end[1] - 1}{shrunk}")
    return "\n".join(lines) + "\n"


def for_page(terrain: Terrain, route: NDArray[np.int64], goal: tuple[int, ...]) -> dict[str, Any]:
    """Returns the data for stage.js.

    Each cell is one character, counted from "0": three for the kinds of ground, and then one for each shade of cost.
    """
    codes, costs = terrain.kinds, None
    if terrain.costs is not None:
        codes, costs = np.where(codes == BLOCKED, BLOCKED, 3 + _shades(terrain, terrain.costs)), _cost_range(terrain)
    rows = [(row + ord("0")).astype(np.uint8).tobytes().decode() for row in _upright(terrain, codes)]
    return {
        "rows": rows,
        "route": route.tolist(),
        "goal": list(map(int, goal)),
        "rowFirst": terrain.transposed,
        "costs": costs,
    }


def _upright(terrain: Terrain, array: NDArray[_Number]) -> NDArray[_Number]:
    """Returns one of the terrain's arrays the way up that the user gave it."""
    return array.T if terrain.transposed else array


def _cost_range(terrain: Terrain) -> tuple[float, float]:
    assert terrain.costs is not None
    return terrain.least_cost, float(terrain.costs.max(where=terrain.kinds != BLOCKED, initial=0))


def _shades(terrain: Terrain, costs: NDArray[np.float64]) -> NDArray[np.uint8]:
    """Scales costs to shades, from 0 for the map's cheapest cell to `_SHADES - 1` for its dearest."""
    least, most = _cost_range(terrain)
    return np.rint((np.minimum(costs, most) - least) / (most - least or 1) * (_SHADES - 1)).astype(np.uint8)
