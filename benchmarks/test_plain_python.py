"""Problems in plain Python, beside the A* that their author would have written."""

import heapq
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import hsearch
from processes import ROSETTA

EXPANSIONS = 200_000
ROMANIA = """
import hsearch
from romania import DISTANCES, ROADS

def successors(city):
    return [(other, other, km) for other, km in ROADS[city].items()]

print(hsearch.solve(hsearch.Problem.from_functions("Arad", successors, "Bucharest".__eq__, DISTANCES.get, True)).cost)
"""


def plain_astar(start, successors, is_goal, heuristic):
    frontier, costs, parents, turn, expanded = [(heuristic(start), 0, 0, start)], {start: 0}, {}, 0, 0
    while expanded < EXPANSIONS:
        _, _, g, state = heapq.heappop(frontier)
        if g > costs[state]:
            continue
        if is_goal(state):
            break
        expanded += 1
        for move, child, cost in successors(state):
            if child not in costs or g + cost < costs[child]:
                costs[child], parents[child], turn = g + cost, (state, move), turn - 1
                heapq.heappush(frontier, (g + cost + heuristic(child), turn, g + cost, child))
    return expanded


def steps(point):
    x, y = point
    yield "E", (x + 1, y), 1
    yield "W", (x - 1, y), 1
    yield "S", (x, y + 1), 1
    yield "N", (x, y - 1), 1


def slides(board):
    blank = board.index(0)
    for move, cell in (("U", blank - 4), ("L", blank - 1), ("R", blank + 1), ("D", blank + 4)):
        if 0 <= cell < 16 and (cell // 4 == blank // 4 or cell % 4 == blank % 4):
            after = list(board)
            after[blank], after[cell] = after[cell], 0
            yield move, tuple(after), 1


def manhattan(board):
    return sum(abs(c // 4 - (t - 1) // 4) + abs(c % 4 - (t - 1) % 4) for c, t in enumerate(board) if t)


PROBLEMS = {  # the first has functions so cheap that little but the search is measured
    "an open plane": ((0, 0), steps, lambda point: point == (9999, 0), lambda point: abs(point[0] - 9999) // 2),
    "a fifteen puzzle": (next(hsearch.read(ROSETTA)).start, slides, lambda board: False, manhattan),
}


def test_against_heapq(benchmark, note):
    def ratio(functions):
        def theirs():
            began = time.process_time()
            return plain_astar(*functions) and (time.process_time() - began) / EXPANSIONS

        def ours():
            began = time.process_time()
            result = hsearch.solve(hsearch.Problem.from_functions(*functions), node_limit=4 * EXPANSIONS)
            assert result.expanded >= EXPANSIONS
            return (time.process_time() - began) / result.expanded

        pairs = [(ours(), theirs()) for _ in range(3)]
        return min(one for one, _ in pairs) / min(other for _, other in pairs)

    ratios = benchmark.pedantic(lambda: {name: ratio(functions) for name, functions in PROBLEMS.items()})
    for name, value in ratios.items():
        note(f"times heapq on {name}", value)
    assert max(ratios.values()) <= 2


def test_the_tutorials_gain(benchmark, note):
    page, scope = (Path(__file__).parents[1] / "docs/how-to/your-problem.md").read_text(), {}
    benchmark.pedantic(lambda: exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), scope))
    plain = min(hsearch.solve(scope["problem"]).seconds for _ in range(5))
    compiled = min(hsearch.solve(scope["packed"], heuristic=scope["fifth"]).seconds for _ in range(5))
    note("times as fast when compiled", plain / compiled)
    assert plain / compiled > 5


def test_romania_with_an_empty_cache(in_yardsticks, tmp_path):
    environment = os.environ | {"HSEARCH_CACHE_DIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    seconds, out = in_yardsticks(lambda: subprocess.check_output([sys.executable, "-c", ROMANIA], env=environment))
    assert out == b"418\n" and not list(tmp_path.iterdir()) and seconds <= 0.6
