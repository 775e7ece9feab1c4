"""IDA*'s move pruning and its threads keep its answers optimal and repeatable."""

import operator
from itertools import product

import numpy as np
import pytest

import hsearch
import reference
from hsearch.model.automata import FORBIDDEN, forbidding
from hsearch_domains.tiles import Tiles, duplicates
from support import EIGHTY

STEPS = (-1, 0), (0, -1), (0, 1), (1, 0)


def test_an_automaton_forbids_just_its_sequences():
    table = forbidding([(0, 0), (0, 1, 2), (1, 1, 1)], 3)
    for word in np.ndindex(3, 3, 3, 3, 3, 3):
        state = 0
        for move in word:
            state = FORBIDDEN if state == FORBIDDEN else table[state, move]
        assert (state == FORBIDDEN) == any(part in "".join(map(str, word)) for part in ("00", "012", "111"))


@pytest.mark.parametrize(("rows", "columns", "blank"), reference.SMALL)
def test_pruning_leaves_a_shortest_path_to_every_state(rows, columns, blank):
    goal, automaton = reference.goal_with_blank_at(rows, columns, blank), Tiles().move_automaton().tolist()
    distances, layer, reached, depth = reference.distances(goal, columns), {(goal, 0)}, {goal}, 0
    while layer:
        depth += 1
        steps = (
            (reference.slide(board, columns, name), state)
            for board, at in layer
            for name, state in zip("ULRD", automaton[at], strict=True)
        )
        layer = {(board, state) for board, state in steps if board and state != FORBIDDEN and distances[board] == depth}
        reached |= {board for board, _ in layer}
    assert len(reached) == len(distances)


def needless_by_whole_boards(longest):
    """The sequences that repeat an effect, with each effect as the tiles that are out of place on an endless board."""
    layer, boxes = {b"": ({}, [(0, 0)])}, {frozenset(): [(0, 0, 0, 0)]}
    for _ in range(longest):
        earlier, layer = layer, {}
        for (moves, (tiles, way)), (move, step) in product(earlier.items(), enumerate(STEPS)):
            longer, cell = moves + bytes([move]), (way[-1][0] + step[0], way[-1][1] + step[1])
            rows, columns = zip(*way, cell, strict=True)
            box = max(rows), -min(rows), max(columns), -min(columns)
            if longer[1:] in earlier and box[0] + box[1] < 4 and box[2] + box[3] < 4:
                moved = tiles | {way[-1]: tiles.get(cell, cell), cell: (0, 0)}
                known = boxes.setdefault(frozenset(item for item in moved.items() if item[0] != item[1]), [])
                if any(all(map(operator.le, other, box)) for other in known):
                    yield longer
                else:
                    known.append(box)
                    layer[longer] = moved, [*way, cell]


@pytest.mark.parametrize("longest", [9, pytest.param(duplicates.LONGEST, marks=pytest.mark.slow)])
def test_no_two_effects_share_a_hash(longest):
    assert list(duplicates.needless_sequences(longest)) == list(needless_by_whole_boards(longest))


@pytest.mark.slow
def test_pruning_cuts_the_tree():
    problem = hsearch.suite("korf100")[1]
    result = hsearch.solve(problem, search="idastar(prune=true)", heuristic="md")
    assert (result.length, result.optimal) == (55, True) and result.generated < 15_300_441 * 0.75


@pytest.mark.slow
def test_threads_give_one_answer_every_time():
    for problem in hsearch.suite("korf100")[1:6:2]:
        results = [
            hsearch.solve(problem, search=f"idastar(prune=true, threads={n})", heuristic="md") for n in (2, 2, 3)
        ]
        assert all(result.optimal and result.length == problem.optimal for result in results)
        assert len({(tuple(result.moves), result.expanded, result.generated) for result in results}) == 1


@pytest.mark.slow
def test_threads_keep_to_a_node_limit():
    result = hsearch.solve(EIGHTY, search="idastar(prune=true, threads=2)", heuristic="md", node_limit=5_000_000)
    assert result.status == "node-limit" and 4_999_990 < result.generated <= 5_000_000


def test_threads_on_a_small_board_agree_with_breadth_first_search(monkeypatch):
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._WORTH_SHARING", 0)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._SHARED_LEVEL", 8)
    for problem in hsearch.generate(40, size=3, seed=2):
        result = hsearch.solve(problem, search="idastar(prune=true, threads=2)", heuristic="md + lc")
        assert result.optimal and result.length == reference.distances(problem.goal, 3)[problem.start]
