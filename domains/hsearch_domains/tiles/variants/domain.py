"""`Variant`, the domain of every sliding puzzle but the plain one."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import ByValues, Change, Domain, InputError, Packing, Problem, Rules, Search, forbidding
from hsearch.plugins.plugin import BuiltIn
from hsearch_domains.tiles import boards, costs, duplicates, moves, options, stages
from hsearch_domains.tiles.boards import ANY, Board, Size
from hsearch_domains.tiles.reading import labelled
from hsearch_domains.tiles.variants import defaults, kernels, reduction, slides
from hsearch_domains.tiles.variants.slides import Position


@attrs.frozen(cache_hash=True)
class Variant(Domain):
    """A sliding puzzle with repeated labels, `?` in its goal, several blanks or multi-tile moves.

    Where the goal has `?`, a problem's `goal` is one of the boards that match it, and the goal is a test.
    """

    plain: Any = attrs.field(repr=False, eq=False)  # the `Tiles` of this size, with no other option
    size: Size = attrs.field(alias="shape")
    pattern: Board  # the goal, with ANY for each `?`; or empty if any goal with these labels may be given
    labels: Board  # those of any board, in ascending order
    metric: str = attrs.field(default="single", validator=options.one_of(options.METRICS))
    cost: str = attrs.field(default="unit", validator=options.one_of(tuple(costs.COSTS)))
    order: str = attrs.field(default=moves.NAMES, converter=options.order)
    notation: str = attrs.field(default="blank", validator=options.one_of(moves.NOTATIONS))

    quick_search = BuiltIn("constructive(corner=2)")
    _heuristic_advice = "; those for plain tiles need single moves, one blank and one home for each tile, so use md"

    def __attrs_post_init__(self) -> None:
        options.check_metric(self.metric, self.cost)
        if self.notation == "number" and not self.has_distinct_tiles:
            raise InputError(
                "a number does not tell the move where labels repeat or blanks are several; use directions"
            )

    def __str__(self) -> str:
        traits = {
            "in the multi-tile metric": self.metric == "multi",
            f"with {self.blanks} blanks": self.blanks > 1,
            "with repeated labels": len(set(self.labels)) < self.size.cells - self.blanks + 1,
            "with ? in the goal": self.has_goal_test,
        }
        named = " and ".join(words for words, holds in traits.items() if holds) or "with labels"
        return f"{self.size} {f'{self.cost} ' * (self.cost != 'unit')}tiles {named}"

    @cached_property
    def blanks(self) -> int:
        return self.labels.count(0)

    @property
    def reach(self) -> int:
        """The most tiles that one move slides."""
        return max(self.size) - 1 if self.metric == "multi" else 1

    @cached_property
    def has_distinct_tiles(self) -> bool:
        """Whether no label repeats, and there is one blank."""
        return len(set(self.labels)) == self.size.cells

    @property
    def has_plain_boards(self) -> bool:
        """Whether its boards and goals are those of the plain puzzle, so that only its moves differ."""
        return self.has_distinct_tiles and self.labels[-1] < self.size.cells and not self.has_goal_test

    @cached_property
    def weights(self) -> tuple[float, ...]:
        """The cost of moving a tile, by its label."""
        return 0, *map(costs.COSTS[self.cost][0], range(1, self.labels[-1] + 1))

    @property
    def packing(self) -> Packing:
        return Packing(self.size.cells, self.labels[-1] + 1)

    @cached_property
    def move_names(self) -> Sequence[str]:
        blanks = [f"blank {index + 1} " for index in range(self.blanks)] if self.blanks > 1 else [""]
        return list(map("".join, product(blanks, moves.NAMES, ["", *map(str, range(2, self.reach + 1))])))

    @property
    def state_shape(self) -> tuple[int, ...]:
        return tuple(self.size)

    def rules(self) -> Rules[kernels.Mask, kernels.VariantState]:
        boards.check_compilable(self.size)
        rules = kernels.rules(
            self.size, self.packing, self.blanks, self.reach, None if self.unit_costs else self.weights
        )
        if self.has_goal_test:
            rules = attrs.evolve(rules, is_goal=kernels.matches)
        ways = [4 * blank + way for blank in range(self.blanks) for way in options.turns(self.order)]
        return attrs.evolve(rules, order=[way * self.reach + further for way in ways for further in range(self.reach)])

    def data(self) -> kernels.Mask:
        return self.packing.pack([(label != ANY) * ((1 << self.packing.bits) - 1) for label in self.pattern])

    @property
    def has_goal_test(self) -> bool:
        return ANY in self.pattern

    @property
    def unit_costs(self) -> bool:
        return self.cost == "unit"

    def meets_goal(self, problem: Problem, state: Board) -> bool:
        return all(label in (ANY, tile) for label, tile in zip(self.pattern_of(problem.goal), state, strict=True))

    def pattern_of(self, goal: Board) -> Board:
        """The goal, with ANY in each cell where any tile will do."""
        return tuple(ANY if free == ANY else tile for free, tile in zip(self.pattern or goal, goal, strict=True))

    def defaults(self, problem: Problem, optimal: bool, search: Search | None) -> tuple[str, str]:
        usual_search, usual_heuristic = defaults.choose(problem, optimal, search)
        return BuiltIn(usual_search), BuiltIn(usual_heuristic)

    def why_unsolvable(self, problem: Problem) -> str | None:
        for board in (problem.start, problem.goal):  # a Problem made by hand has passed no reader
            if tuple(sorted(board)) != self.labels:
                raise InputError(f"{boards.write(self.size, board)} does not have the tiles of {self}")
        if self.blanks > 1 or reduction.plain_boards(self.size, problem.start, self.pattern_of(problem.goal)):
            return None
        return "no two tiles are interchangeable, and the board does not have the parity of the goal"

    def lower_bound(self, problem: Problem) -> float:
        """Returns the sum of the tiles' distances from their nearest homes, divided into moves."""
        start, total, sums = np.array(problem.start), 0.0, np.zeros(2)
        for label, down, across in self.offsets(problem.goal, lambda label: np.flatnonzero(start == label)):
            total += self.weights[label] * (down + across).min(axis=0).sum().item()
            sums += down.min(axis=0).sum(), across.min(axis=0).sum()
        return total if self.reach == 1 else np.ceil(sums / np.subtract(self.size, 1)).sum().item()

    def offsets(self, goal: Board, cells_of: Callable[[int], Any]) -> Iterator[tuple[int, NDArray[Any], NDArray[Any]]]:
        """Yields each label with the rows and columns that lie between its homes and some cells, by home and cell.

        A home is a cell of the goal with that label, or with `?` if not every such tile is needed elsewhere.
        """
        pattern = np.array(self.pattern_of(goal))
        spare = Counter(goal) - Counter(pattern.tolist())
        rows, columns = np.divmod(np.arange(len(goal), dtype=np.int16), self.size.columns)
        for label in sorted(set(goal) - {0}):
            homes, cells = np.flatnonzero((pattern == label) | (pattern == ANY) & (label in spare)), cells_of(label)
            yield label, abs(rows[homes, None] - rows[cells]), abs(columns[homes, None] - columns[cells])

    def move_automaton(self) -> NDArray[np.int32] | None:
        """With multi-tile moves it forbids two in a row along one axis, since one would do."""
        if self.blanks > 1 or not self.unit_costs:
            return None
        if self.reach == 1:
            return duplicates.automaton()
        is_vertical = [move // self.reach in (moves.UP, moves.DOWN) for move in range(4 * self.reach)]
        pairs = product(range(len(is_vertical)), repeat=2)
        return forbidding([pair for pair in pairs if is_vertical[pair[0]] == is_vertical[pair[1]]], len(is_vertical))

    def abstraction(self) -> ByValues:
        pieces = sorted(set(self.labels), key=self.weights.__getitem__)
        return ByValues(always=[0], pieces=pieces, dense=self.has_distinct_tiles, tests_goal=True)

    def problem(self, start: Board, identity: int | str = 1, optimal: float | None = None) -> Problem:
        """The problem of getting from a board to this domain's goal."""
        return Problem(self, start, self._goal, identity, optimal)

    def parse(self, text: str) -> Problem:
        start = labelled.one_board(text, self.size).board
        boards.check_labels(start, self._goal)
        return self.problem(start)

    def write(self, problem: Problem) -> str:
        return boards.write(self.size, problem.start)

    def draw(self, problem: Problem) -> str:
        return boards.draw(self.size, problem.start)

    def stage(self, problem: Problem, path: Sequence[int]) -> tuple[str, Any]:
        position, made = self.position(problem.start), []
        for move in path:
            made.append(position.slide_of(move))
            position.make(made[-1])
        directions = [slide.direction for slide in made]
        more = {"blanks": [slide.cell for slide in made], "lengths": [slide.length for slide in made]}
        return stages.of(self.size, problem.start, self.pattern_of(problem.goal), directions, **more)

    def generate(self, rng: random.Random, walk: int | None) -> Problem:
        return self.scrambled(self.problem(self._goal), rng, walk)

    def scrambled(self, solved: Problem, rng: random.Random, walk: int | None) -> Problem:
        """The problem with a random start. A walk never undoes a move, and multi-tile moves change axis."""
        while walk is None:
            problem = attrs.evolve(solved, start=rng.sample(self.labels, self.size.cells))
            if not self.why_unsolvable(problem):
                return problem
        position, end, barred = self.position(solved.goal), -1, set[int]()
        for _ in range(walk if self.labels[-1] else 0):
            legal = position.legal_slides()
            slide = rng.choice([one for one in legal if one.cell != end or one.direction not in barred] or legal)
            end = position.make(slide)[-1]
            barred = {3 - slide.direction, slide.direction} if self.reach > 1 else {3 - slide.direction}
        return attrs.evolve(solved, start=position.tiles)

    def small_problems(self) -> list[Problem]:
        return [self.problem(self._goal)]

    def position(self, board: Board) -> Position:
        return Position(self.size, self.reach, board)

    def replay(self, problem: Problem, path: Sequence[int]) -> tuple[Board, float]:
        # In plain Python, so that the check of a solution shares nothing with the kernels that found it.
        position, prices = self.position(problem.start), []
        for move in path:
            position.make(slide := position.slide_of(move))
            prices.append(self.weights[position.tiles[slide.cell]])
        return tuple(position.tiles), sum(prices) if isinstance(self.weights[-1], int) else math.fsum(prices)

    def write_moves(self, problem: Problem, path: Sequence[int]) -> list[str]:
        return list(slides.write(self.position(problem.start), path, self.notation))

    def join_moves(self, names: Sequence[str]) -> str:
        return ("" if len(self.move_names) == 4 and self.notation != "number" else " ").join(names)

    def read_moves(self, problem: Problem, text: str) -> list[int]:
        return slides.read(self.position(problem.start), text, self.notation)

    @cached_property
    def _goal(self) -> Board:
        """One board that matches the pattern."""
        return boards.completed(self.pattern or (ANY,) * self.size.cells, self.labels)

    @property
    def _option_changes(self) -> Change:
        """Boards are nearer to their goals than in the plain puzzle, so a heuristic meant for that is tested."""
        return Change.CHEAPER
