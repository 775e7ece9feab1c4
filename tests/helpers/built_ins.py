"""The registry as lists for tests to walk, so that a new plugin is tested as soon as it has an entry point."""

import random
from importlib import metadata
from pathlib import Path

import attrs
import pytest

import hsearch
from hsearch.config import expressions
from hsearch.engine import probes
from hsearch.jit.modes import interpreting_if
from hsearch.plugins import registry
from hsearch.plugins.plugin import spell
from hsearch_domains.tiles import Tiles
from support import slow_case

SAMPLE_GUIDE = Path(__file__).parents[1] / "data" / "guide-format-1.npz"  # for 3x3

# Tests run a plugin by its bare name, unless it is listed here with the options that it needs, or that make it run
# other code. A test that needs only one expression takes the first. An empty list leaves the plugin out.
SPELLINGS = {
    "astar": ["astar", "astar(weight=2.5)", 'astar(weight=2, priority="xdp")', "astar(batch=7)"],
    "bastar": ["bastar(first=4, then=2)"],
    "beam": ["beam(width=150)", "beam(width=3, patience=30)"],
    "constructive": ["constructive(corner=2)"],
    "cube": ["cube(size=2)"],
    "disjoint": ['disjoint(pattern("1 2 3"), pattern("4 5 2"))'],
    "idastar": ["idastar", "idastar(prune=true, batch=4)", "idastar(prune=true, threads=2)"],
    "learned": [f"learned({spell(str(SAMPLE_GUIDE))})"],
    "own": [],  # it comes with a problem in plain Python, and is tested there
    "pattern": ['pattern("1 2 3")'],
    "permutation": [],  # it needs a file, and shares its kernels with topspin
    "rotated": [],  # checking around a 3x3x3 cube is slow, so the cube's tests do it with fewer states
    "shorten": ["shorten(bastar(first=4, then=2), window=6)", "shorten(beam(width=3, patience=30), window=6)"],
    "stm": [],  # it is for the multi-tile metric, and is tested there
    "topspin": ["topspin(size=6)"],
    "twophase": [],  # as for rotated
}

# Runs a test interpreted, and among the slow tests compiled as well.
both_ways = pytest.mark.parametrize(
    "interpret", [slow_case(False, id="compiled"), pytest.param(True, id="interpreted")]
)


def names(kind):
    return sorted(metadata.distribution("hsearch").entry_points.select(group=registry.GROUPS[kind]).names)


def spellings(name):
    return SPELLINGS.get(name, [name])


def every(kind):
    return [spelling for name in names(kind) for spelling in spellings(name)]


def search_of(expression):
    return expressions.parse("search", expression)


def searches_for(domain_class):
    return [search for search in every("search") if issubclass(domain_class, search_of(search).domain)]


def small_problem_for(plugin):
    """Returns a 3x3 board if the plugin takes boards, since tests share those kernels, or else one of its problems."""
    if issubclass(Tiles, plugin.domain):
        return next(hsearch.read("7 5 2/4 0 3/8 1 6"))  # 16 moves
    return small_problem_of(plugin.domain())


def small_problem_of(domain):
    """Returns the domain's first small problem. A start that is the goal is moved some steps away from it."""
    problem, rng = domain.small_problems()[0], random.Random(0)
    seen = [problem.start]
    with interpreting_if(True):
        for _ in range(8 * (problem.start == problem.goal)):
            fresh = [state for _, state, _ in probes.successors(problem.domain, seen[-1]) if state not in seen]
            seen += rng.sample(fresh, min(len(fresh), 1))
    return attrs.evolve(problem, start=seen[-1], optimal=None)


def counts(result):
    return (
        *(result.status, result.moves, result.cost, result.optimal, result.lower_bound),
        *(result.expanded, result.generated, result.stored),
    )
