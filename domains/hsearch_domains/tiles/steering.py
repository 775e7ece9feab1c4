"""Moves chosen tiles to chosen cells without disturbing the finished ones, for the `constructive` search."""

from collections import deque
from collections.abc import Callable, Container, Iterable, Sequence

from hsearch_domains.tiles.boards import Board, Size, homes
from hsearch_domains.tiles.moves import DOWN, LEFT, RIGHT, UP, neighbours


class WorkingBoard:
    """A mutable board that records the moves made on it.

    `tiles` holds the tile in each cell, and `cells` the cell of each tile. The blank is routed around `locked` cells.
    """

    def __init__(self, size: Size, board: Board) -> None:
        self.columns, self.around = size.columns, neighbours(size)
        self.tiles, self.cells = list(board), homes(board)
        self.locked = bytearray(size.cells) + b"\1"  # the extra entry is index -1, which means off the board
        self.moves: list[int] = []

    def play(self, moves: Iterable[int]) -> None:
        """Makes these moves of the blank, which must be legal, and records them."""
        tiles, cells, around = self.tiles, self.cells, self.around
        blank = cells[0]
        for move in moves:
            source = around[blank][move]
            tiles[blank] = tiles[source]
            cells[tiles[source]], blank = blank, source
            self.moves.append(move)
        tiles[blank], cells[0] = 0, blank

    def bring(self, tile: int, target: int, near_enough: Container[int] = ()) -> None:
        """Moves a tile to `target`, or until it is in a cell of `near_enough`.

        A step that turns costs 3 moves and a straight one 5, so the tile zigzags where it can.
        """
        cell, last = self.cells[tile], None
        while cell != target and cell not in near_enough:
            options = [move for move in self._directions_to(cell, target) if not self.locked[self.around[cell][move]]]
            if last is None:
                options.sort(key=lambda move: self._distance(self.cells[0], self.around[cell][move]))
            move = options[-1] if options[0] == last else options[0]
            self.locked[cell] = True
            self._send_blank(self.around[cell][move], None if last is None else _detours(last, move))
            self.locked[cell] = False
            self.play([3 - move])
            cell, last = self.cells[tile], move

    def fetch_blank(self, targets: Sequence[int], avoiding: Iterable[int]) -> None:
        """Moves the blank to the nearest of these cells, without moving the tiles in `avoiding`."""
        held = [self.cells[tile] for tile in avoiding]
        for cell in held:
            self.locked[cell] = True
        self.play(self._route(self.cells[0], targets.__contains__))
        for cell in held:
            self.locked[cell] = False

    def arrange(self, window: Container[int], wanted: dict[int, int]) -> None:
        """Puts each tile of `wanted` into its cell, by a breadth-first search within a few cells.

        `window` is those cells. It must hold the tiles and the blank.
        """
        tiles = [0, *(tile for tile in wanted if tile)]
        start = tuple(self.cells[tile] for tile in tiles)
        waiting, seen = deque([(start, b"")]), {start}
        while any(wanted.get(tile, cell) != cell for tile, cell in zip(tiles, waiting[0][0], strict=True)):
            (blank, *others), moves = waiting.popleft()
            for move, source in enumerate(self.around[blank]):
                after = source, *(blank if cell == source else cell for cell in others)
                if source in window and after not in seen:
                    seen.add(after)
                    waiting.append((after, moves + bytes([move])))
        self.play(waiting[0][1])

    def _send_blank(self, target: int, usual: Sequence[Sequence[int]] | None) -> None:
        """Moves the blank to `target`: by the first of the `usual` routes that is free, or else by a search."""
        for moves in usual or ():
            cell = self.cells[0]
            if not any(self.locked[cell := self.around[cell][move]] for move in moves):
                return self.play(moves)
        # Head straight for the target while the way is clear, so that the search for the rest stays small.
        moves, cell = [], self.cells[0]
        while self._distance(cell, target) > 2:
            clear = [move for move in self._directions_to(cell, target) if not self.locked[self.around[cell][move]]]
            if not clear:
                break
            moves.append(clear[0])
            cell = self.around[cell][clear[0]]
        self.play(moves + self._route(cell, target.__eq__))

    def _route(self, start: int, arrived: Callable[[int], bool]) -> list[int]:
        """Returns the fewest moves, through unlocked cells, from `start` to a cell that `arrived` accepts."""
        waiting, seen = deque([(start, list[int]())]), {start}
        while not arrived(waiting[0][0]):
            cell, moves = waiting.popleft()
            for move, beside in enumerate(self.around[cell]):
                if not self.locked[beside] and beside not in seen:
                    seen.add(beside)
                    waiting.append((beside, [*moves, move]))
        return waiting[0][1]

    def _directions_to(self, cell: int, target: int) -> list[int]:
        """Returns the directions that lead nearer to the target, the one with further to go first."""
        down, right = target // self.columns - cell // self.columns, target % self.columns - cell % self.columns
        vertical, horizontal = [DOWN if down > 0 else UP] * (down != 0), [RIGHT if right > 0 else LEFT] * (right != 0)
        return vertical + horizontal if abs(down) >= abs(right) else horizontal + vertical

    def _distance(self, one: int, other: int) -> int:
        return abs(one // self.columns - other // self.columns) + abs(one % self.columns - other % self.columns)


def _detours(last: int, move: int) -> list[tuple[int, ...]]:
    """Returns the blank's shortest routes around a tile whose last step was `last`, and whose next is `move`."""
    if move != last:
        return [(move, last)]
    sides = (LEFT, RIGHT) if move in (UP, DOWN) else (UP, DOWN)
    return [(side, move, move, 3 - side) for side in sides]
