"""Additive pattern databases for sliding tiles, against a plain search of each pattern."""

import logging
from collections import defaultdict, deque
from itertools import permutations

import numpy as np
import pytest

import hsearch
import reference
from hsearch.jit import cache
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.boards import Size, standard_goal
from hsearch_heuristics import PatternDatabase
from hsearch_heuristics.tiles.pdb import building, partitions, tables, zones
from reference import SMALL
from support import FIGURE_1, ROSETTA
from surveys import assert_claims_hold, survey, whole_space


def pattern_distances(goal, columns, group):
    """By plain search over boards whose other tiles are all alike and move for free: by placement and blank."""
    start = tuple(tile if tile in group or tile == 0 else -1 for tile in goal)
    found, queue, distances = {start: 0}, deque([start]), defaultdict(dict)
    while queue:
        board = queue.popleft()
        distances[tuple(map(board.index, group))][board.index(0)] = found[board]
        for after in filter(None, (reference.slide(board, columns, move) for move in "ULRD")):
            cost = after[board.index(0)] > 0
            if found[board] + cost < found.get(after, 999):
                found[after] = found[board] + cost
                (queue.append if cost else queue.appendleft)(after)
    return distances


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "columns", "blank"), SMALL)
def test_every_value_lies_between_those_without_and_with_the_blank(rows, columns, blank):
    size, goal = Size(rows, columns), reference.goal_with_blank_at(rows, columns, blank)
    boards = whole_space(goal, columns)[0]
    cells = np.argsort(boards, axis=1)
    for partition in ({5: "2-3", 7: "3-4", 8: "4-4"}[size.cells - 1], "1 5/2 3 4"):
        low = high = np.zeros(len(boards), int)
        for view in partitions.views(partition, size, goal):
            sums = 0
            for group in ([goal[cell] for cell in group] for group in view):
                distances = pattern_distances(goal, columns, group)
                least = {placement: min(by_blank.values()) for placement, by_blank in distances.items()}
                places = zip(map(tuple, cells[:, group].tolist()), cells[:, 0].tolist(), strict=True)
                sums += np.array([(least[placement], distances[placement][at]) for placement, at in places])
            low, high = np.maximum(low, sums[:, 0]), np.maximum(high, sums[:, 1])
        values = survey(PatternDatabase(partition), Tiles(size), goal, boards)[0]
        assert (low <= values).all() and (values <= high).all()
        assert (values > low).any() == zones.suit(size)
        assert_claims_hold(f'pdb("{partition}")', rows, columns, blank)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "group", "blank"),
    [
        (Size(3, 3), (0, 1, 3, 5), 8),
        (Size(3, 4), (1, 2, 4, 7), 0),
        (Size(4, 4), (1, 4, 5), 0),
        (Size(5, 5), (1, 5), 12),
    ],
)
def test_every_entry_agrees_with_plain_search(size, group, blank):
    goal = reference.goal_with_blank_at(*size, blank)
    distances = pattern_distances(goal, size.columns, [goal[cell] for cell in group])
    plain, zoned = (building.build(size, group, blank, zoned).tolist() for zoned in (False, True))
    zone_of, worth, apart = zones.bits(size).tolist(), zones.worth(size).tolist(), zones.distances(size).tolist()
    for index, placement in enumerate(permutations(range(size.cells), len(group))):
        by_blank, manhattan = distances[placement], sum(apart[a][b] for a, b in zip(placement, group, strict=True))
        least = min(by_blank.values())
        assert plain[index] == least
        near = {0} | {zone_of[cell] for cell, distance in by_blank.items() if distance == least}
        for cell, distance in by_blank.items():
            assert manhattan + worth[cell][zoned[index]] == least + 2 * (zone_of[cell] not in near) <= distance


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "columns", "blank"), SMALL)
def test_one_group_of_all_tiles_is_exact(rows, columns, blank):
    goal = reference.goal_with_blank_at(rows, columns, blank)
    boards, distances, _ = whole_space(goal, columns)
    assert np.array_equal(
        survey(PatternDatabase(rows * columns - 1), Tiles((rows, columns)), goal, boards)[0], distances
    )


@pytest.mark.slow
def test_it_is_right_not_to_claim_consistency():
    goal = (1, 2, 3, 4, 5, 6, 7, 8, 0)
    boards, _, successors = whole_space(goal, 3)
    fresh, stepped = survey(PatternDatabase("4-4"), Tiles(3), goal, boards)
    assert abs(fresh[:, None] - stepped)[successors >= 0].max() > 1
    with pytest.raises(hsearch.InputError, match="needs a consistent heuristic"):
        hsearch.solve(FIGURE_1, search="baestar", heuristic="pdb")


@pytest.mark.parametrize(("partition", "side", "count"), [("7-8", 4, 2), ("6-6-3", 4, 3), ("6-6-6-6", 5, 2)])
def test_mirrored_goals_and_groups_share_tables(partition, side, count):
    size = Size(side, side)
    needed = {
        tables.table_for(size, group, goal.index(0))[0]
        for goal in (standard_goal("blank-first", size), standard_goal("blank-last", size))
        for view in partitions.views(partition, size, goal)
        for group in view
    }
    assert len(needed) == count


@pytest.mark.slow
def test_optimal_solves_a_tenth_of_korf100():
    results = [hsearch.solve(problem, optimal=True) for problem in hsearch.suite("korf100")[1::10]]
    assert all(result.optimal and result.length == result.problem.optimal for result in results)


@pytest.mark.slow
def test_optimal_names_the_large_tables_but_does_not_build_them(caplog):
    from hsearch_domains.tiles import defaults

    defaults.suggest.cache_clear()
    with caplog.at_level(logging.INFO, "hsearch"):
        result = hsearch.solve(ROSETTA, optimal=True)
    assert (result.length, result.heuristic) == (52, 'pdb("6-6-3")')
    assert """hsearch cache build --size 4x4 -H 'pdb("7-8")'""" in caplog.text
    assert all(path.stat().st_size < 100e6 for path in (cache.folder() / "tables").iterdir())


def test_optimal_uses_large_tables_that_are_cached(monkeypatch):
    monkeypatch.setattr(tables.Table, "is_cached", lambda table: True)
    problem = next(hsearch.read(ROSETTA))
    assert problem.domain.defaults(problem, True, None)[1] == 'pdb("7-8")'


@pytest.mark.slow
def test_an_easy_large_board_builds_no_table():
    result = hsearch.solve(next(hsearch.generate(size=10, walk=20, seed=4)), optimal=True)
    assert result.optimal and result.length <= 20 and "pdb" not in result.heuristic


@pytest.mark.parametrize(
    ("partition", "cause"),
    [
        ("7-7", "covers 14 tiles"),
        ("1 2/2 3", "none twice"),
        ("1 99", "from 1 to 15"),
        ("3-12", "1 to 10"),
        ("big", "sizes"),
    ],
)
def test_a_bad_partition(partition, cause):
    with pytest.raises(hsearch.InputError, match=cause):
        hsearch.evaluate(FIGURE_1, PatternDatabase(partition))


def test_too_little_memory_or_disk_is_said_before_the_build(monkeypatch, cli):
    monkeypatch.setattr(tables.building, "build", lambda *table: pytest.fail("the build began"))
    monkeypatch.setattr("hsearch.jit.cache.available", lambda: 10**8)
    assert "of memory, but 100 MB is available" in cli("solve", FIGURE_1, "-H", 'pdb("7-8")').err
    monkeypatch.setattr("hsearch.jit.cache.available", lambda: 10**12)
    monkeypatch.setattr("hsearch.jit.cache.free_disk", lambda: 10**6)
    assert "of disk, but 1 MB is free" in cli("cache", "build", "-H", 'pdb("7-8")').err


@pytest.mark.slow
def test_the_cache_command(cli, tmp_path):
    from support import HSEARCH, spawn

    assert spawn([*HSEARCH, "cache", "build", "--size", "3x3", "-H", "wd"], tmp_path).status == 0
    (tmp_path / "tables/notes.txt").write_text("mine")
    assert "wd-3-lines" in spawn([*HSEARCH, "cache"], tmp_path).out
    assert spawn([*HSEARCH, "cache", "clear", "pbd"], tmp_path).status == 2
    assert spawn([*HSEARCH, "cache", "clear"], tmp_path).status == 0
    assert [path.name for path in tmp_path.rglob("*.*")] == ["notes.txt"]
