"""The `grid` plugin and its kernels. A state's key is one word, with x in its low bits and y above them."""

import operator
import random
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import Change, Domain, InputError, Packing, Problem, Rules, Search, Source
from hsearch.engine.probes import along
from hsearch.jit.intrinsics import at
from hsearch.jit.memo import remembered
from hsearch.model.comparison import Transitions
from hsearch.model.guarantees import has_rules_of
from hsearch.model.types import Key
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.errors import quote
from hsearch_domains.grid import arrays, drawing, files, mazes, pictures
from hsearch_domains.grid.survey import survey
from hsearch_domains.grid.terrain import BLOCKED, CORNERS, DIAGONAL, NAMES, STEPS, TRANSPOSED_NAMES, Terrain

_BITS = 16  # of a coordinate; the same for every map, so that a new map compiles nothing

# The kernels' data is `Terrain.exits`. With costs it also has `Terrain.framed_costs`, and 1 (forward) or 0 (reversed).
_Exits = NDArray[np.uint8]
_ExitsAndCosts = tuple[_Exits, NDArray[np.float64], int]


def position(state: Key) -> tuple[int, int]:
    """Returns a state's x and y; on an array, its row and column. It is a kernel, so heuristics can call it."""
    return state[0] & (1 << _BITS) - 1, state[0] >> _BITS


# The inverse of `position`, and a kernel too.
def state_at(x: int, y: int) -> Key:
    return (x | y << _BITS,)


def _file_name(value: object) -> str | None:
    if isinstance(value, np.ndarray | list):
        raise InputError("map is the name of a file; an array goes in walls= or costs=")
    return None if value is None else str(value)


@attrs.frozen(cache_hash=True)
class Grid(Domain):
    """Shortest paths on maps, mazes and arrays. A state is x and y, and a move a compass direction.

    neighbours: 4, or 8 with diagonals that cost √2.
    map: a .map file, a text maze, a matrix of 0s and 1s or a PNG picture, in place of the map that a scenario names.
    corners: a diagonal needs both cells beside it free (avoid), one of them (touch), or neither (cut).
    wall: which of 0 and 1 is a wall. By default it is 1 in a matrix, and 0, black, in a picture.

    In Python, `walls=` or `costs=` takes an array, and a state is then its row and column.
    """

    name = "grid"
    file_suffix = ".scen"
    neighbours: int = attrs.field(default=8)
    map: str | None = attrs.field(default=None, converter=_file_name)
    terrain: Terrain | None = attrs.field(default=None, repr=False)
    corners: str = attrs.field(default="avoid", kw_only=True)
    wall: int | None = attrs.field(default=None, kw_only=True)
    walls: Terrain | None = attrs.field(default=None, kw_only=True, repr=False, converter=arrays.of_walls)
    costs: Terrain | None = attrs.field(default=None, kw_only=True, repr=False, converter=arrays.of_costs)
    _backward: bool = attrs.field(default=False, kw_only=True, repr=False, alias="_backward")

    @neighbours.validator
    def _four_or_eight(self, _: object, value: object) -> None:
        if isinstance(value, np.ndarray | list):
            raise InputError("an array goes in walls= or costs=, as in Grid(walls=array)")
        if value not in (4, 8):
            raise InputError(f"neighbours must be 4 or 8, not {quote(value)}")

    @corners.validator
    def _known_rule(self, _: object, value: object) -> None:
        if value not in CORNERS:
            raise InputError(f"corners must be avoid, touch or cut, not {quote(value)}")

    @wall.validator
    def _zero_or_one(self, _: object, value: object) -> None:
        if not (value is None or (isinstance(value, int | np.integer) and value in (0, 1))):
            raise InputError(f"wall must be 0 or 1, not {quote(value)}; an array goes in walls=")
        if value is not None and self._arrays:
            raise InputError("wall is for files; with an array, write walls=(array == 0)")

    @costs.validator
    def _one_map(self, _: object, value: object) -> None:
        if self._arrays and len(self._arrays) + (self.map is not None) + (self.terrain is not None) > 1:
            raise InputError("give only one of map, walls and costs; among costs, inf is a wall")

    def __str__(self) -> str:
        return super().__str__().replace(', corners="avoid"', "")

    @property
    def packing(self) -> Packing:
        return Packing(2, 1 << _BITS)

    @property
    def move_names(self) -> Sequence[str]:
        return (TRANSPOSED_NAMES if self._arrays else NAMES)[: self.neighbours]

    def rules(self) -> Rules:
        strides = np.array([across + (down << _BITS) for across, down in STEPS])

        def legal(exits: _Exits, state: Key, move: int) -> bool:
            x, y = position(state)
            return at(exits, y * exits.shape[1] + x) >> move & 1 == 1

        def apply(exits: _Exits, state: Key, move: int) -> Key:
            return (state[0] + at(strides, move),)

        def reverse(exits: _Exits, state: Key, move: int) -> int:
            return move ^ 2

        def cost(exits: _Exits, state: Key, move: int) -> float:
            return 1.0 if move < 4 else DIAGONAL

        rules = Rules(apply=apply, legal=legal, reverse=reverse)
        if self.has_costs:
            return _with_cell_costs(rules)
        return rules if self.neighbours == 4 else attrs.evolve(rules, cost=cost)

    def data(self) -> _Exits | _ExitsAndCosts:
        terrain = self._terrain
        return (terrain.exits, terrain.framed_costs, int(not self._backward)) if self.has_costs else terrain.exits

    @property
    def has_costs(self) -> bool:
        """Whether each cell has a cost of its own."""
        return isinstance(self.costs, Terrain)

    def reversed_domain(self) -> "Grid | None":
        """With cell costs a step and its opposite cost differently, so a backward search needs this domain."""
        if self.has_costs and has_rules_of(Grid, self):
            return attrs.evolve(self, _backward=not self._backward)
        return None

    def _survey(self, ours: Transitions, theirs: Transitions) -> int:
        return survey(self, self._terrain, theirs.data, self.neighbours, ours.rules, theirs.rules)

    def identity(self) -> str:
        plain = f"{self.neighbours} neighbours on {self._terrain}"
        # Stored benchmarks leave these defaults out.
        options = repr(self).replace(", corners='avoid'", "").replace(", wall=None", "")
        return plain if type(self) is Grid else f"{options}, {plain}"

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        return BuiltIn("astar"), BuiltIn("zero" if self.rule_changes & (Change.REROUTED | Change.CHEAPER) else "octile")

    def why_unsolvable(self, problem: Problem) -> str | None:
        terrain = self._terrain
        for role, (x, y) in (("start", problem.start), ("goal", problem.goal)):
            self._check_inside(role, x, y)
            if terrain.kinds[y, x] == BLOCKED and not self.rule_changes & Change.NEW_STATES:
                return f"the {role}, ({x}, {y}), is blocked"
        apart = terrain.regions[problem.start[::-1]] != terrain.regions[problem.goal[::-1]]
        if apart and not self.rule_changes & Change.ADDED:
            return "no path leads from the start to the goal"
        return None

    def parse(self, text: str) -> Problem:
        return next(self.read(Source(text=text)))

    def convert(self, value: Any) -> Problem:
        if self._has_map:
            return self._loaded(None, Path())._problem(files.Scenario(*_points(value), None, None, None), 1)
        raise InputError(
            "give the map to the domain, and two points to solve: hsearch.solve(((0, 0), (9, 4)), "
            "domain=Grid(walls=array)), or Grid(costs=array), after `from hsearch_domains.grid import Grid`"
        )

    def read(self, source: Source) -> Iterator[Problem]:
        """Reads a list of scenarios or, if no map is given, a text maze with its start and end marked."""
        if source.path and pictures.is_picture(source.path):
            raise source.error(mazes.NAME_THE_POINTS)
        lines = source.lines()
        head = list(islice(lines, files.HEAD))
        if self._has_map or files.is_moving_ai(head) or not mazes.looks_like_one(head):
            yield from self._scenarios(source, chain(head, lines))
        else:
            maze = mazes.read(source, chain(head, lines), self._wall)
            start, goal = maze.ends(source)
            yield Problem(attrs.evolve(self, terrain=maze.terrain), start, goal)

    def _scenarios(self, source: Source, lines: Iterator[tuple[int, str]]) -> Iterator[Problem]:
        """Yields a problem for each scenario line. Each map that the lines name is loaded once."""
        folder, domains = source.path.parent if source.path else Path(), dict[str | None, Grid]()
        warned = False
        for count, (number, line) in enumerate(files.scenario_lines(source, lines), 1):
            try:
                scenario = files.parse_scenario(line)
                if scenario.map not in domains:
                    domains[scenario.map] = self._loaded(scenario.map, folder)
                terrain = domains[scenario.map]._terrain
                if scenario.size and scenario.size != (terrain.width, terrain.height) and not warned:
                    sizes = terrain.width, terrain.height, *scenario.size
                    source.warn(
                        "the map is {} wide and {} high, but the scenario says {} and {}".format(*sizes), number
                    )
                    warned = True
                yield domains[scenario.map]._problem(scenario, count)
            except InputError as error:
                raise source.error(error, number) from None

    def write(self, problem: Problem) -> str:
        return " ".join(map(str, problem.start + problem.goal))

    def draw(self, problem: Problem) -> str:
        return f"({problem.start[0]:4}, {problem.start[1]:4})"

    def draw_solution(self, problem: Problem, path: Sequence[int], width: int) -> str | None:
        if type(self).draw is not Grid.draw:
            return None
        return drawing.as_text(self._terrain, self._route(problem, path), width)

    def stage(self, problem: Problem, path: Sequence[int]) -> tuple[str, Any]:
        data = drawing.for_page(self._terrain, self._route(problem, path), problem.goal)
        return Path(__file__).with_name("stage.js").read_text("utf-8"), data

    def _route(self, problem: Problem, path: Sequence[int]) -> NDArray[np.int64]:
        """Returns the cells along the path, the start included, with a row of two coordinates for each."""
        if has_rules_of(Grid, self):
            return np.cumsum([problem.start, *(STEPS[move] for move in path)], axis=0)
        return np.array([rest.start[:2] for _, rest in along(problem, path)])

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        domain = self._loaded(None, Path())
        terrain = domain._terrain
        if not len(free := np.flatnonzero(terrain.kinds != BLOCKED)):
            raise InputError("the map has no free cell")
        goal = int(free[rng.randrange(len(free))])
        connected = np.flatnonzero(terrain.regions == terrain.regions.flat[goal])
        y, x = divmod(int(connected[rng.randrange(len(connected))]) if walk is None else goal, terrain.width)
        for _ in range(walk or 0):
            steps = [STEPS[move] for move in range(self.neighbours) if terrain.exits[y, x] >> move & 1]
            across, down = rng.choice(steps or [(0, 0)])
            x, y = x + across, y + down
        return Problem(domain, (x, y), divmod(goal, terrain.width)[::-1])

    def small_problems(self) -> list[Problem]:
        rng = random.Random(0)
        cluttered = Terrain(["".join(rng.choices(".@", (4, 1), k=24)) for _ in range(16)])
        domain = self if self._has_map else attrs.evolve(self, terrain=cluttered)
        return [domain.generate(rng, None) for _ in range(3)]

    @property
    def _arrays(self) -> list[Terrain]:
        """The maps that were given as `walls=` or `costs=`."""
        # A subclass may have a field of its own by either name.
        return [given for given in (self.walls, self.costs) if isinstance(given, Terrain)]

    @property
    def _wall(self) -> int | None:
        """The option `wall`, or None if a subclass has taken that name for a field of its own."""
        return self.wall if attrs.fields(type(self)).wall.validator is attrs.fields(Grid).wall.validator else None

    @property
    def _has_map(self) -> bool:
        return self.map is not None or self.terrain is not None or bool(self._arrays)

    @property
    def _terrain(self) -> Terrain:
        """The map, with the option `corners` applied."""
        return self._given_terrain().with_corners(self.corners if self.neighbours == 8 else "avoid")

    def _given_terrain(self) -> Terrain:
        if self.terrain is not None:
            return self.terrain
        if self._arrays:
            return self._arrays[0]
        if self.map is None:
            raise InputError("""no map is given; name one, as in --domain 'grid(map="arena.map")'""")
        return files.read_map(Path(self.map), self._wall)

    def _loaded(self, name: str | None, folder: Path) -> "Grid":
        """Returns this domain with its map in memory. `name` is a scenario's map, which serves if it has none."""
        if self._arrays:
            return self
        named = name is not None and not self._has_map
        terrain = files.read_map(files.find_map(str(name), folder), self._wall) if named else self._given_terrain()
        return _on_terrain(self, terrain)

    def _problem(self, scenario: files.Scenario, number: int) -> Problem:
        """Returns a scenario's problem. Its published cost is kept only under the rules that Moving AI assumes."""
        self._check_inside("start", *scenario.start)
        self._check_inside("goal", *scenario.goal)
        as_published = (self.neighbours, self.corners) == (8, "avoid") and not (self._arrays or self.rule_changes)
        return Problem(self, scenario.start, scenario.goal, number, scenario.optimal if as_published else None)

    def _check_inside(self, role: str, x: int, y: int) -> None:
        terrain = self._terrain
        if not (0 <= x < terrain.width and 0 <= y < terrain.height):
            axes = "(row, column)" if terrain.transposed else "(x, y)"
            last = terrain.width - 1, terrain.height - 1
            raise InputError(f"the {role}, ({x}, {y}), is outside the map, where {axes} goes up to {last}")


def _with_cell_costs(plain: Rules[_Exits, Key]) -> Rules[_ExitsAndCosts, Key]:
    """Returns rules in which a step costs what the cell that it enters does, times √2 for a diagonal.

    In the reversed domain it is the cell that the step leaves.
    """

    def legal(data: _ExitsAndCosts, state: Key, move: int) -> bool:
        return plain.legal(data[0], state, move)

    def apply(data: _ExitsAndCosts, state: Key, move: int) -> Key:
        return plain.apply(data[0], state, move)

    def cost(data: _ExitsAndCosts, state: Key, move: int) -> float:
        exits, costs, forward = data
        x, y = position(state)
        framed = state_at(x + 1, y + 1)
        x, y = position(plain.apply(exits, framed, move) if forward else framed)
        return at(costs, y * costs.shape[1] + x) * (1.0 if move < 4 else DIAGONAL)

    return Rules(apply=apply, legal=legal, cost=cost)


def _points(value: Any) -> tuple[tuple[int, int], tuple[int, int]]:
    """Returns the start and the goal in a Python value of four integers, however they are nested."""
    try:
        x, y, goal_x, goal_y = map(_as_integer, np.ravel(value).tolist())
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{quote(value)} is not a start and a goal, such as ((0, 0), (9, 4))") from None
    return (x, y), (goal_x, goal_y)


def _as_integer(number: Any) -> int:
    return int(number) if isinstance(number, str) or number == int(number) else operator.index(number)


@remembered
def _on_terrain(domain: Grid, terrain: Terrain) -> Grid:
    return attrs.evolve(domain, map=None, terrain=terrain)
