import hsearch

CELLS = [(row, column) for row in range(5) for column in range(5)]
SWITCHED = {(r, c): frozenset((y, x) for y, x in CELLS if abs(r - y) + abs(c - x) <= 1) for r, c in CELLS}
LIT = frozenset((r, c) for r, c in CELLS if "..### ..### ##### ...#. ..###".split()[r][c] == "#")


def successors(lit):
    for cell, switched in SWITCHED.items():
        yield cell, lit ^ switched, 1  # the move, the state that it leads to, and its cost


def presses_needed(lit):
    return (len(lit) + 4) // 5  # a press puts out five lights at most


problem = hsearch.Problem.from_functions(LIT, successors, lambda lit: not lit, presses_needed, admissible=True)
plain = hsearch.solve(problem)
assert plain.optimal and plain.states[-1] == frozenset()
print(plain.moves)

import numpy as np

MASKS = np.array([sum(1 << 5 * y + x for y, x in switched) for switched in SWITCHED.values()])


class LightsOut(hsearch.Domain):
    packing = hsearch.Packing(length=25, values=2)
    move_names = tuple(f"{row},{column}" for row, column in CELLS)

    def rules(self):
        return hsearch.Rules(apply=lambda data, state, move: (state[0] ^ MASKS[move],))


@hsearch.heuristic(admissible=True)
def fifth(lights, target):
    return ((lights != target).sum() + 4) // 5


packed = hsearch.Problem(LightsOut(), [cell in LIT for cell in CELLS], [0] * 25)
compiled = hsearch.solve(packed, heuristic=fifth)
assert (compiled.cost, compiled.expanded) == (plain.cost, plain.expanded)
print(f"{plain.seconds / compiled.seconds:.0f} times as fast")
