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

SAMPLE_GUIDE = Path(__file__).parents[1] / "data" / "guide-format-1.npz"  # for 3x3

# A plugin is run by its bare name, unless it is listed here: with the options that it must have, or that make it run
# other code. Tests that take one spelling take the first. With none, it is left out.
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
    "topspin": ["topspin(size=6)"],
    "twophase": [],  # as for rotated
}

both_ways = pytest.mark.parametrize("interpret", [False, True], ids=["compiled", "interpreted"])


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
    """A board where the plugin takes one, since its kernels are compiled anyway; otherwise one of its own domain."""
    if issubclass(Tiles, plugin.domain):
        return next(hsearch.read("7 5 2/4 0 3/8 1 6"))  # 16 moves
    return small_problem_of(plugin.domain())


def small_problem_of(domain):
    """A small problem may start at its goal; then the start is moved some steps away."""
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
