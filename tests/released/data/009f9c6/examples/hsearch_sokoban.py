"""Sokoban, solved in the fewest pushes.

A cell is row * SIDE + column. A state is the player's cell, then the boxes' cells in rising order, then zeros.
Move 4 * b + d pushes box b in direction d. Walking is free, so after a push the player stands on the first cell
within reach, and states that differ only by a walk are one.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import attrs
import numpy as np

from hsearch import Domain, Estimator, Heuristic, InputError, InvalidSolution, Packing, Problem, Rules, Source
from hsearch.jit import guarded

SIDE = 32
MOST_BOXES = 15  # so that one word has a bit for each push
CELLS = SIDE * SIDE
LETTERS = "lurd"
STEPS = (-1, -SIDE, 1, SIDE)
DEAD = 9999  # the distance of a cell from which no box reaches a goal

PACKING = Packing(length=1 + MOST_BOXES, values=CELLS)
get, put = PACKING.accessors()


# The kernels. Their state is a key, with a bit for each push that can be made there.


class Level(NamedTuple):
    """It is run-time data, so one kernel serves every level."""

    is_floor: Any  # by cell
    distance: Any  # by cell: the pushes that take a lone box to the nearest goal
    boxes: int


@guarded  # it makes arrays
def survey(level: Level, key: Any) -> tuple[int, int]:
    """The first cell that the player can reach, and the pushes from within reach that end on no dead square."""
    unvisited, taken = level.is_floor.copy(), np.zeros(CELLS, np.bool_)
    for box in range(level.boxes):
        taken[get(key, 1 + box)] = True

    first = get(key, 0)
    waiting, unvisited[first] = [first], False
    while waiting:
        cell = waiting.pop()
        first = min(first, cell)
        for step in STEPS:
            if unvisited[cell + step] and not taken[cell + step]:
                unvisited[cell + step] = False
                waiting.append(cell + step)

    pushes = 0
    for move in range(4 * level.boxes):
        cell, step = get(key, 1 + move // 4), STEPS[move % 4]
        gets_behind = level.is_floor[cell - step] and not unvisited[cell - step]
        if gets_behind and not taken[cell + step] and level.distance[cell + step] != DEAD:
            pushes |= 1 << move
    return first, pushes


def unpack(level: Level, key: Any) -> Any:
    return key, survey(level, key)[1]


def pack(level: Level, state: Any) -> Any:
    return state[0]


def moves(level: Level, state: Any) -> int:
    return 4 * level.boxes


def legal(level: Level, state: Any, move: int) -> bool:
    _, pushes = state
    return pushes >> move & 1 == 1


def apply(level: Level, state: Any, move: int) -> Any:
    key, place = state[0], 1 + move // 4
    source = get(key, place)
    target = source + STEPS[move % 4]
    while place > 1 and get(key, place - 1) > target:  # keep the boxes in order
        key, place = put(key, place, get(key, place - 1)), place - 1
    while place < level.boxes and get(key, place + 1) < target:
        key, place = put(key, place, get(key, place + 1)), place + 1
    key = put(put(key, place, target), 0, source)
    player, pushes = survey(level, key)
    return put(key, 0, player), pushes


def pushes_left(level: Level, state: Any) -> int:
    total = 0
    for box in range(level.boxes):
        total += level.distance[get(state[0], 1 + box)]
    return total


def is_goal(level: Level, state: Any, goal: Any) -> bool:
    return pushes_left(level, state) == 0


# The plugins


@attrs.frozen
class Sokoban(Domain):
    """Push every box onto a goal. Levels are XSB, with up to 32 rows and columns and 15 boxes.

    plan: a level's walls and goals, with | between rows. Reading a level fills it in.
    """

    name = "sokoban"
    file_suffix = ".xsb"
    packing = PACKING
    move_names = tuple(f"{box + 1}{letter}" for box in range(MOST_BOXES) for letter in LETTERS.upper())
    plan: str = ""

    def rules(self) -> Rules:
        return Rules(apply=apply, legal=legal, moves=moves, is_goal=is_goal, unpack=unpack, pack=pack)

    def data(self) -> Level:
        floor, goals = self.cells(" ."), self.cells(".")
        is_floor, distance = np.zeros(CELLS, np.bool_), np.full(CELLS, DEAD)
        is_floor[floor], distance[goals] = True, 0
        pulled = list(goals)
        for cell in pulled:  # pulling a box needs room for it and for the player
            for step in STEPS:
                if is_floor[cell + step] and is_floor[cell + 2 * step] and distance[cell + step] == DEAD:
                    distance[cell + step] = distance[cell] + 1
                    pulled.append(cell + step)
        return Level(is_floor, distance, len(goals))

    def cells(self, signs: str) -> list[int]:
        return cells_of(self.plan.split("|"), signs)

    def defaults(self, problem: Problem, optimal: bool, search: Any) -> tuple[Any, Any]:
        return "astar", Pushes()

    def obstacle(self, problem: Problem) -> str | None:
        distance = self.data().distance
        stuck = [box for box in boxes_of(problem) if distance[box] == DEAD]
        return f"the box at {where(stuck[0])} can reach no goal" if stuck else None

    def small_problems(self) -> list[Problem]:
        return [self.parse("#######|#     #|# $$# #|#. @ .#|#     #|#######")]

    # Levels

    def read(self, source: Source) -> Iterator[Problem]:
        for position, (line, rows) in enumerate(levels_in(source), 1):
            try:
                yield attrs.evolve(problem_of(rows), id=position)
            except InputError as error:
                raise source.error(error, line) from None

    def parse(self, text: str) -> Problem:
        return next(self.read(Source(text=text)), None) or problem_of([])

    def draw(self, problem: Problem) -> str:
        rows = [list(row) for row in self.plan.split("|")]
        for cell, plain, on_goal in [(problem.start[0], "@", "+"), *((box, "$", "*") for box in boxes_of(problem))]:
            row, column = divmod(cell, SIDE)
            rows[row][column] = on_goal if rows[row][column] == "." else plain
        return "\n".join("".join(row).replace("_", " ") for row in rows)

    def write(self, problem: Problem) -> str:
        return self.draw(problem).replace(" ", "_").replace("\n", "|")

    # Solutions, in LURD: a small letter is a step, and a capital is a push

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        floor, player, boxes, written = set(self.cells(" .")), problem.start[0], boxes_of(problem), []
        for move in path:
            box, direction = divmod(move, 4)
            walk = walks(player, floor - set(boxes))[boxes[box] - STEPS[direction]]
            written.append(walk + LETTERS[direction].upper())
            player = boxes[box]
            boxes[box] += STEPS[direction]
            boxes.sort()
        return written

    def join_moves(self, names: Sequence[str]) -> str:
        return "".join(names)

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        level, player, boxes, path = self.data(), problem.start[0], boxes_of(problem), []
        for number, letter in enumerate("".join(text.split()), 1):
            if letter.lower() not in LETTERS:
                raise InputError(f"{letter!r} is not a move; a solution is the letters l, u, r and d")
            direction = LETTERS.index(letter.lower())
            player += STEPS[direction]
            if not level.is_floor[player]:
                raise InvalidSolution(f"step {number} ({letter}) walks into a wall")
            if player in boxes:
                target = player + STEPS[direction]
                if not level.is_floor[target] or target in boxes:
                    raise InvalidSolution(f"step {number} ({letter}) pushes a box that is blocked")
                if level.distance[target] == DEAD:
                    raise InvalidSolution(f"step {number} ({letter}) pushes a box to where it can reach no goal")
                path.append(4 * boxes.index(player) + direction)
                boxes = sorted({*boxes, target} - {player})
        return path


@attrs.frozen
class Pushes(Heuristic):
    """The pushes that each box would need to its nearest goal, were it alone. A push saves one at most."""

    name = "pushes"
    domain = Sokoban
    consistent = True

    def data(self, domain: Sokoban, target: tuple[int, ...]) -> Level:
        return domain.data()

    def estimator(self, domain: Sokoban) -> Estimator:
        return Estimator(pushes_left)


# Reading XSB

ROW = re.compile(r"[-_ @+$*.|]*#[-_ @+$*.|#]*")
FAULTY_ROW = re.compile(r"[-_\s\d]*#.*#[-_]*")


def levels_in(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Each level's first line number and rows. Any other line, such as a title, lies between levels."""
    lines = ((number, line.partition(";")[0].rstrip()) for number, line in source.lines())
    for is_level, group in groupby(lines, lambda line: bool(ROW.fullmatch(line[1]) or FAULTY_ROW.fullmatch(line[1]))):
        block = list(group) if is_level else []
        for number, line in block:
            if stranger := re.search(r"[^-_ @+$*.|#]", line):
                raise source.error(f"{stranger[0]!r} is none of the signs of a level, # @ + $ * . - _", number)
        if any("|" in line for _, line in block):
            yield from ((number, line.split("|")) for number, line in block)
        elif block:
            yield block[0][0], [line for _, line in block]


def problem_of(rows: list[str]) -> Problem:
    rows = [row.replace("-", " ").replace("_", " ").rstrip() for row in rows]
    if len(rows) > SIDE or any(len(row) > SIDE for row in rows):
        raise InputError(f"a level may have at most {SIDE} rows and {SIDE} columns")
    players, boxes, goals = (set(cells_of(rows, signs)) for signs in ("@+", "$*", ".+*"))
    if rows and not players:  # a blank line or a remark may have cut the level short
        raise InputError(f"the level ends after row {len(rows)} with no player; it needs one, @ or +")
    if len(players) != 1:
        raise InputError(f"the level has {len(players)} players; it needs one, @ or +")
    if len(boxes) != len(goals):
        raise InputError(f"boxes and goals must be as many, but the level has {len(boxes)} and {len(goals)}")

    [player], drawn = players, set(cells_of(rows, "# @+$*."))
    floor = set(walks(player, drawn - set(cells_of(rows, "#"))))
    for cell in sorted(floor):
        if cell % SIDE in (0, SIDE - 1) or any(cell + step not in drawn for step in STEPS):
            raise InputError(f"the level's walls are open at {where(cell)}")
    if apart := (boxes ^ goals) - floor:
        raise InputError(f"the box or goal at {where(min(apart))} is walled off from the player")
    boxes &= floor  # a box on a goal beyond the walls is an ornament
    if len(boxes) > MOST_BOXES:
        raise InputError(f"a level may have at most {MOST_BOXES} boxes, not {len(boxes)}")

    def sign_at(cell: int, sign: str) -> str:
        if cell in floor:
            return "." if cell in goals else " "
        return sign.replace(" ", "_")

    plan = ("".join(sign_at(r * SIDE + c, sign) for c, sign in enumerate(row)) for r, row in enumerate(rows))
    return Problem(Sokoban("|".join(plan)), [player, *sorted(boxes)] + [0] * (MOST_BOXES - len(boxes)))


# Cells


def cells_of(rows: list[str], signs: str) -> list[int]:
    return [r * SIDE + c for r, row in enumerate(rows) for c, sign in enumerate(row) if sign in signs]


def boxes_of(problem: Problem) -> list[int]:
    return [cell for cell in problem.start[1:] if cell]


def where(cell: int) -> str:
    return f"row {cell // SIDE + 1}, column {cell % SIDE + 1}"


def walks(start: int, free: set[int]) -> dict[int, str]:
    """A shortest walk to each cell within reach."""
    found, waiting = {start: ""}, [start]
    for cell in waiting:
        for letter, step in zip(LETTERS, STEPS, strict=True):
            if cell + step in free and cell + step not in found:
                found[cell + step] = found[cell] + letter
                waiting.append(cell + step)
    return found
