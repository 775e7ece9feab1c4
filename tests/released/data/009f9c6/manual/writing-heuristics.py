import hsearch


@hsearch.heuristic(admissible=True)
def wrong_lines(board, target, home):
    """A move for each tile outside its home row, and one for each outside its home column."""
    total = 0
    for row in range(board.shape[0]):
        for column in range(board.shape[1]):
            if tile := board[row, column]:
                total += (home[tile, 0] != row) + (home[tile, 1] != column)
    return total


board = "8 6 7/2 5 4/3 0 1"
assert hsearch.solve(board, search="astar", heuristic="wrong_lines").optimal
assert hsearch.evaluate(board, wrong_lines / 2) == 6.5
hsearch.assert_sound(heuristic=wrong_lines, size="2x3")

import attrs
import numpy as np

from hsearch_domains.tiles import Tiles


@attrs.frozen
class Strays(hsearch.Heuristic):
    """The tiles that are not at home."""

    name = "strays"
    domain = Tiles
    consistent = True

    def data(self, domain, target):
        return np.array(target)

    def estimator(self, domain):
        tile_at, cells = domain.tile_reader(), domain.shape.cells

        def start(target, state):
            count = 0
            for cell in range(cells):
                count += tile_at(state, cell) != 0 and tile_at(state, cell) != target[cell]
            return count

        def step(target, count, state, move, child):
            source, destination = child[1], state[1]  # a state is the packed tiles and the blank's cell
            tile = tile_at(state, source)
            return count + int(tile == target[source]) - int(tile == target[destination])

        return hsearch.Estimator(start, step)


hsearch.assert_sound(heuristic="strays", size="2x3")
