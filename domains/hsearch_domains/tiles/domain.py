"""The `tiles` plugin, which ties the other files of this package to the `Domain` interface."""

import inspect
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import ByValues, Change, Domain, InputError, InvalidSolution, Packing, Problem, Rules, Search, Source
from hsearch.jit import Kernel
from hsearch.jit.memo import remembered
from hsearch.model.comparison import Transitions
from hsearch.model.domain import Renaming
from hsearch.model.guarantees import changes_since
from hsearch.model.types import DomainData
from hsearch.plugins.plugin import BuiltIn
from hsearch_domains.tiles import (
    boards,
    costs,
    defaults,
    duplicates,
    kernels,
    moves,
    options,
    reading,
    stages,
    symmetries,
)
from hsearch_domains.tiles.boards import Board, Size
from hsearch_domains.tiles.reading import goals, labelled, records, scrambles, tokens
from hsearch_domains.tiles.survey import survey
from hsearch_domains.tiles.variants import Variant

_SUITES, _GUIDES = Path(__file__).with_name("suites"), Path(__file__).with_name("guides")
_ADDED_OPTIONS = {"cost": "unit", "metric": "single", "order": moves.NAMES}  # those that a subclass may have had first


def _size(size: object) -> str | None:
    return None if size is None else str(Size.of(size))


@attrs.frozen(cache_hash=True)
class Tiles(Domain):
    """Sliding-tile puzzles from 2x2 to 100x100.

    size: rows x columns, needed where a board does not show its shape.
    goal: blank-last (the default), blank-first, snail, a file, or a board, which may have repeats, blanks and ?.
    notation: a move is the direction of the blank, the direction of the tile, or the tile's number.
    format: lines, grid, sized, korf, eaburns, csv or json, where the content is ambiguous; pairs; or scramble.
    cost: moving tile t costs 1 (unit), t (heavy), 1/t (inverse) or the root of t (sqrt).
    metric: a move slides one tile (single), or any number in a line (multi).
    order: the order in which the blank's moves are tried.
    """

    name = "tiles"
    _parameters = ("weight_by_tile", "weighs_tiles")
    size: str | None = attrs.field(default=None, converter=_size)
    goal: str | None = attrs.field(default=None, converter=goals.goal_option)
    notation: str = attrs.field(default="blank", validator=options.one_of(moves.NOTATIONS))
    format: str | None = attrs.field(default=None, validator=options.one_of(reading.FORMATS))
    cost_option: str = attrs.field(
        default="unit", alias="cost", kw_only=True, validator=options.one_of(tuple(costs.COSTS))
    )
    metric_option: str = attrs.field(
        default="single", alias="metric", kw_only=True, validator=options.one_of(options.METRICS)
    )
    order_option: str = attrs.field(default=moves.NAMES, alias="order", kw_only=True, converter=options.order)
    shape: Size = attrs.field(init=False, repr=False, eq=False)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        own = inspect.get_annotations(cls)
        for name, default in _ADDED_OPTIONS.items():
            if name in own and f"{name}_option" not in own:  # a subclass's own option takes the name from ours
                cls.__annotations__[f"{name}_option"] = str
                setattr(cls, f"{name}_option", attrs.field(default=default, init=False, repr=False))

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        options.check_metric(self.metric_option, self.cost_option)

    @shape.default
    def _shape(self) -> Size:
        return Size.of(_size(self.size) or 4)

    def __str__(self) -> str:
        name = f"{self.cost_option} tiles" if self.weighs_tiles else "tiles"
        return f"{self.size} {name}" if self.size else name

    def identity(self) -> str:
        text = super().identity()
        for name, default in _ADDED_OPTIONS.items():  # stored benchmarks leave these defaults out
            text = text.replace(f", {name}_option={default!r}", "")
        return text

    def specialised(self) -> Domain:
        return self if self.metric_option == "single" else _variant(self, (), tuple(range(self.shape.cells)))

    @property
    def packing(self) -> Packing:
        return Packing(self.shape.cells, self.shape.cells)

    @property
    def move_names(self) -> Sequence[str]:
        return moves.NAMES

    @property
    def state_shape(self) -> tuple[int, ...]:
        return tuple(self.shape)

    def rules(self) -> Rules[DomainData, kernels.TileState]:
        self.check_compilable()
        rules = kernels.rules(self.shape, self.packing, self.weight_by_tile if self.weighs_tiles else None)
        return attrs.evolve(rules, order=options.turns(self.order_option))

    @property
    def weighs_tiles(self) -> bool:
        """Whether a move costs `weight_by_tile` of the tile that it slides, rather than 1."""
        return self.cost_option != "unit"

    @property
    def weight_by_tile(self) -> tuple[float, ...]:
        """The cost of moving each tile, as the option `cost` sets it. The blank weighs 0."""
        return costs.weights(self.cost_option, self.shape)

    @property
    def changes_beyond_weights(self) -> Change:
        """How a subclass has changed the moves, apart from giving the tiles the costs in `weight_by_tile`."""
        return changes_since(Tiles, self)

    @property
    def unit_costs(self) -> bool:
        return not self.rule_changes & Change.REPRICED

    @property
    def quick_search(self) -> str | None:  # type: ignore[override]
        return None if self.rule_changes & Change.BARRED else BuiltIn("constructive(corner=2)")

    def check_compilable(self) -> None:
        """Raises InputError if the board has too many cells for kernels."""
        boards.check_compilable(self.shape)

    def tile_reader(self) -> Kernel:
        """Returns the kernel `tile_at(state, cell)`, for heuristics. The blank's cell is `state[1]`."""
        get, _ = self.packing.accessors()

        def tile_at(state: kernels.TileState, cell: int) -> int:
            return get(state[0], cell)

        return tile_at

    def is_hard(self, problem: Problem) -> bool:
        return defaults.is_hard(self.shape, problem)

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        if self.has_goal_test:
            return super().defaults(problem, optimal, search)
        usual_search, usual_heuristic = defaults.choose(self.shape, problem, optimal, search)
        return BuiltIn(usual_search), BuiltIn(usual_heuristic)

    def table_steps(self, problem: Problem) -> Sequence[tuple[str, int]]:
        return () if self.rule_changes or self.has_goal_test else defaults.table_steps(self.shape)

    def why_unsolvable(self, problem: Problem) -> str | None:
        """Applies the parity test, and names the standard goals that the board can reach instead."""
        for board in (problem.start, problem.goal):  # a Problem made by hand has passed no reader
            if len(board) != self.shape.cells:
                raise InputError(f"a {self.shape} board has {self.shape.cells} tiles, not {len(board)}")
            boards.check_tiles(board)
        swaps, steps = boards.parities(self.shape, problem.start, problem.goal)
        if swaps == steps or self.rule_changes & Change.ADDED:
            return None
        words = "even", "odd"
        reason = (
            f"the board is an {words[swaps]} number of swaps from the goal, but the blank is an {words[steps]} "
            "number of steps from its place, and each move changes both"
        )
        standard = ((name, boards.standard_goal(name, self.shape)) for name in boards.GOALS)
        reachable = [f"--goal {name}" for name, goal in standard if boards.solvable(self.shape, problem.start, goal)]
        return reason + (f"; it can reach {' or '.join(reachable)}" if reachable else "")

    def lower_bound(self, problem: Problem) -> float:
        """Returns the weighted Manhattan distance, or 0 if a subclass may have made a path cheaper."""
        if self.changes_beyond_weights & Change.SHORTCUT:
            return 0
        weights = self.weight_by_tile if self.weighs_tiles else costs.weights("unit", self.shape)
        return boards.weighted_manhattan(self.shape, problem.start, problem.goal, weights)

    def move_automaton(self) -> NDArray[np.int32] | None:
        return None if self.rule_changes else duplicates.automaton()

    def abstraction(self) -> ByValues:
        """Every pattern keeps the blank. The tiles are listed cheapest first, as `ByValues` requires."""
        return ByValues(always=[0], pieces=sorted(range(self.shape.cells), key=self.weight_by_tile.__getitem__))

    def renamings(self, state: Board, image: Board) -> list[Renaming]:
        # Under other costs or rules these are not true symmetries, but they are near enough for a learned heuristic.
        if self.rule_changes and state == image:
            return super().renamings(state, image)
        return symmetries.renamings(self.shape, state, image)

    def swapped_places(self) -> Kernel | None:
        return None if self.rule_changes & Change.ADDED else kernels.blank_cells

    def bundled_guide(self) -> Path | None:
        return path if (path := _GUIDES / f"{self.shape}.npz").exists() else None

    def parse(self, text: str) -> Problem:
        if self.format == "scramble":
            return self._scrambled(text)
        return self._problem(labelled.one_board(text, self._given_size))

    def read(self, source: Source) -> Iterator[Problem]:
        if self.format == "scramble":
            yield from scrambles.problems(source, self._scrambled)
            return
        bundled = source.path is not None and source.path.parent == _SUITES
        for position, entry in enumerate(reading.entries(source, self._given_size, self.format), 1):
            try:
                problem = self._problem(entry, position)
            except InputError as error:
                raise source.error(error, entry.line) from None
            # The optimal costs in the bundled suites hold only for the plain puzzle.
            yield attrs.evolve(problem, optimal=None) if bundled and problem.domain.rule_changes else problem

    def convert(self, value: Any) -> Problem:
        return self.parse(records.as_text(value))

    def write(self, problem: Problem) -> str:
        return boards.write(self.shape, problem.start)

    def draw(self, problem: Problem) -> str:
        return boards.draw(self.shape, problem.start)

    def stage(self, problem: Problem, path: Sequence[int]) -> tuple[str, Any] | None:
        if self.rule_changes & Change.ADDED:
            return None
        return stages.of(self.shape, problem.start, problem.goal, path)

    def suites(self) -> Mapping[str, Path]:
        return {path.stem: path for path in sorted(_SUITES.glob("*.csv"))}

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        size = self._given_size or self.shape
        goal = goals.goal_board(self.goal, size)
        if isinstance((solved := self._solved(size, goal)).domain, Variant):
            return solved.domain.scrambled(solved, rng, walk)
        board = list(goal)
        if walk is None:
            rng.shuffle(board)
            if not boards.solvable(size, tuple(board), goal):
                # Swapping two tiles maps the unsolvable boards one to one onto the solvable ones, so it stays uniform.
                one, other = [cell for cell in range(3) if board[cell]][:2]
                board[one], board[other] = board[other], board[one]
        blank, previous = board.index(0), -1
        for _ in range(walk or 0):
            cell = rng.choice([cell for cell in moves.neighbours(size)[blank] if cell not in (-1, previous)])
            board[blank], board[cell], blank, previous = board[cell], 0, cell, blank
        return Problem(self._sized(size), board, goal)

    def small_problems(self) -> list[Problem]:
        """Returns goals with the blank in a corner, on an edge and in the centre, unless a size or goal is given."""
        given = self._given_size
        problems = []
        for size in [given] if given else [Size(2, 3), Size(3, 3), Size(4, 4)]:
            names = [self.goal] if self.goal else ["blank-last", "snail"][: 1 + (size.cells < 16)]
            targets = [goals.goal_board(name, size) for name in names]
            if size.cells == 6 and not self.goal:
                targets.append((5, 4, 1, 0, 2, 3) if size.rows == 3 else (5, 0, 1, 4, 2, 3))
            problems += [self._solved(size, goal) for goal in targets]
        return problems

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[Board, float]:
        if self.changes_beyond_weights:
            return super().replay(problem, path)
        # In plain Python, so that the check of a solution shares nothing with the kernels that found it.
        end, slid = moves.play(self.shape, problem.start, path, self.notation)
        if not self.weighs_tiles:
            return end, len(path)
        add: Callable[[Iterator[float]], float] = (
            sum if all(type(weight) is int for weight in self.weight_by_tile) else math.fsum
        )
        return end, add(map(self.weight_by_tile.__getitem__, slid))

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        if self._has_other_moves:
            return super().write_moves(problem, path)
        return moves.write(self.shape, problem.start, path, self.notation)

    def join_moves(self, names: Sequence[str]) -> str:
        return (" " if self.notation == "number" or self._has_other_moves else "").join(names)

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        if self._has_other_moves:
            return super().read_moves(problem, text)
        return moves.read(self.shape, problem.start, text, self.notation)

    def verify(self, problem: Problem, text: str) -> list[int]:
        """Checks a solution. If it works only in the opposite notation, the error says so."""
        try:
            return super().verify(problem, text)
        except InvalidSolution as fault:
            other = "blank" if self.notation == "tile" else "tile"
            with suppress(InvalidSolution):
                Domain.verify(attrs.evolve(self, notation=other), problem, text)
                fault = InvalidSolution(f"{fault}; as directions of the {other}, they work: use --notation {other}")
            raise fault from None

    @property
    def _option_changes(self) -> Change:
        return costs.changes_of(tuple(self.weight_by_tile)) if self.weighs_tiles else Change.NONE

    def _survey(self, ours: Transitions, theirs: Transitions) -> int:
        return survey(self, ours.rules, theirs.rules, theirs.data)

    @property
    def _has_other_moves(self) -> bool:
        """Whether a subclass has moves that the notation cannot express. All moves are then written by their names."""
        plain_letters = self.notation != "number" and len(self.move_names) == len(moves.NAMES)
        return not plain_letters and bool(self.rule_changes & Change.ADDED)

    @property
    def _given_size(self) -> Size | None:
        """The size that the option `size` or a written goal gives, if either does."""
        return self.shape if self.size else goals.size_of_goal(self.goal)

    def _sized(self, size: Size) -> "Tiles":
        """Returns the domain for a problem of this size. It leaves out the goal, so all goals share compiled code."""
        return _sized(self, size)

    def _problem(self, entry: tokens.Entry, position: int = 1) -> Problem:
        """Returns the problem for a board that has been read. `position` is its id, unless the input gave it one."""
        named = entry.goal or self.goal
        if entry.fault and goals.is_named(named):
            raise entry.fault
        goal = goals.goal_board(named, entry.size)
        if entry.goal and self.goal and goal != goals.goal_board(self.goal, entry.size):
            raise InputError(f"this board brings its own goal, {entry.goal}, and --goal names another")
        identity = position if entry.id is None else entry.id
        if not entry.fault and goals.is_plain(named, entry.size):
            return Problem(self._sized(entry.size), entry.board, goal, identity, entry.optimal)
        boards.check_labels(entry.board, goal)
        return _variant(self._sized(entry.size), goal, tuple(sorted(entry.board))).problem(
            entry.board, identity, entry.optimal
        )

    def _solved(self, size: Size, goal: Board) -> Problem:
        """Returns the problem that starts at this goal, or at one board that matches it."""
        if not tokens.fault_of(goal):
            return Problem(self._sized(size), goal, goal)
        board = boards.completed(goal)
        return _variant(self._sized(size), goal, tuple(sorted(board))).problem(board)

    def _scrambled(self, text: str) -> Problem:
        size = self._given_size or self.shape
        return scrambles.applied(self._solved(size, goals.goal_board(self.goal, size)), text)


@remembered
def _sized(domain: Tiles, size: Size) -> Tiles:
    return attrs.evolve(domain, size=size, goal=None, format=None)


@remembered
def _variant(domain: Tiles, pattern: Board, labels: Board) -> Variant:
    if type(domain) is not Tiles:
        name = type(domain).__name__
        raise InputError(
            f"labels, ?, several blanks and the multi-tile metric are for tiles, not for its subclass {name}"
        )
    shared = domain.metric_option, domain.cost_option, domain.order_option, domain.notation
    return Variant(_sized(Tiles(), domain.shape), domain.shape, pattern, labels, *shared)
