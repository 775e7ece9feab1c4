"""A case is a problem, a heuristic, a search and its limits. One seed determines it."""

import random
from functools import cache

import attrs

import hsearch
import random_graphs
import random_puzzles
from built_ins import every, names, search_of, spellings
from random_heuristics import DEFAULT
from random_subclasses import Instance

QUICK_SEEDS = range(700)

# How often each is drawn for a search that takes any domain. Plain Python is the quickest by far.
FAMILIES = {
    random_graphs.plain: 45,
    random_graphs.roads: 25,
    random_puzzles.graph: 7,
    random_puzzles.grid: 8,
    random_puzzles.tiles: 7,
    random_puzzles.tile_variants: 9,
    random_puzzles.permutation: 8,
    random_puzzles.pancake: 2,
    random_puzzles.topspin: 2,
    random_puzzles.hanoi: 2,
    random_puzzles.cube: 0.5,
}

OPTIMAL, USUAL, RESUMED = "optimal=True", "the default search", "idastar, resumed from a checkpoint"
_MORE_SEARCHES = [
    *[OPTIMAL] * 4,
    *[RESUMED] * 2,
    USUAL,
    "anytime(width=2)",
    "beam(width=1, patience=30)",
    "dfs(depth=0)",
    "dfs(depth=12)",
    "focal(weight=1)",
    "idastar(threads=3, batch=2)",
    "idastar(guide=zero)",
    "shorten(greedy, window=3)",
]

# Each kernel takes seconds to compile, so the quick seeds compile only these.
_ALWAYS_COMPILED = ("astar", "idastar(prune=true, threads=2)")
_COMPILED_SHARE = 0.2

# These end by themselves on a small space. Any other search gets a node limit, for safety.
_STORING = (
    "arastar",
    "astar",
    "baestar",
    "bastar",
    "bfs",
    "bhpa",
    "bsstar",
    "dijkstra",
    "focal",
    "greedy",
    "mm",
    "nbs",
)
_SAFE_NODES, _SAFE_QUICK_NODES = 600, 5000  # interpreted; and compiled or in plain Python


@attrs.frozen
class Call:
    """The arguments of one `solve`, apart from the problem."""

    search: str | None
    optimal: bool = False
    limits: dict = attrs.Factory(dict)
    safety: int | None = None  # the node limit, if `limits` has none
    stages: tuple = ()  # the node limits of earlier calls, which share a checkpoint with this one

    @property
    def plugin(self):
        return plugin_of(self.search) if self.search else None


@attrs.frozen
class Case:
    seed: int
    instance: Instance
    calls: tuple  # in plain Python, all are made; otherwise the later ones only stand in for one that is refused
    glance: Call | None  # a moment of A*, whose bound shows an estimate that is too high even if no answer suffers
    lowered: bool  # it runs with the lowered thresholds

    def __str__(self):
        instance, guide = self.instance, self.instance.guide
        return (
            f"{instance.family}: {instance.about}\n"
            f"heuristic ({guide.claim or 'no claim'}): {guide.about}\n"
            f"compiled: {instance.compiled}; thresholds lowered: {self.lowered}"
        )


plugin_of = cache(search_of)


@cache
def searches():
    """Every registered one, and some more spellings. One that takes any domain comes twice as often."""
    listed = [*every("search"), *(name for name in names("search") if not spellings(name)), *_MORE_SEARCHES]
    return listed + [search for search in listed if _domain_of(search) is hsearch.Domain]


def search_for(seed):
    """The seeds take the searches in turn."""
    return searches()[seed % len(searches())]


def _domain_of(search):
    return hsearch.Domain if search in (OPTIMAL, USUAL, RESUMED) else plugin_of(search).domain


def _takes_plain_problems(search):
    return search in (OPTIMAL, USUAL) or (search != RESUMED and plugin_of(search).takes_goal_tests)


def draw(seed, folder):
    """`folder` is for the files that a domain reads."""
    rng, search = random.Random(seed), search_for(seed)
    instance = _draw_instance(rng, seed, search, folder)
    if search in (OPTIMAL, USUAL) and instance.family != "cube" and rng.random() < 0.7:
        instance = instance if instance.guide.heuristic is None else attrs.evolve(instance, guide=DEFAULT)
    generic = [one for one in searches() if _domain_of(one) is hsearch.Domain]
    generic = list(filter(_takes_plain_problems, generic)) if instance.is_plain else generic
    fallbacks = [] if instance.compiled else rng.sample(generic, 5 if instance.is_plain else 3)
    calls = tuple(_draw_call(rng, one, instance) for one in (search, *fallbacks))
    glance = None
    if instance.subclass or instance.guide.subclass or "pattern" in instance.guide.about:
        glance = Call("astar", limits={"node_limit": len(instance.problem.domain.move_names) + rng.randint(0, 3)})
    lowered = instance.compiled or instance.family.startswith("tile") or rng.random() < 0.85
    return Case(seed, instance, calls, glance, lowered)


def _draw_instance(rng, seed, search, folder):
    if search == "jps" and rng.random() < 0.8:
        return random_puzzles.grid(rng, folder, usual=True)
    if search.startswith("constructive") and rng.random() < 0.5:
        return random_puzzles.tile_variants(rng, folder)
    if (domain := _domain_of(search)) is not hsearch.Domain:
        return getattr(random_puzzles, domain.name)(rng, folder)
    is_quick = seed in QUICK_SEEDS
    if (search in _ALWAYS_COMPILED or not is_quick) and rng.random() < _COMPILED_SHARE * (1 + is_quick):
        return random_graphs.compiled_roads(rng, unit=not is_quick and rng.random() < 0.3)
    families = dict(FAMILIES)
    if not _takes_plain_problems(search):
        del families[random_graphs.plain]
    elif search == OPTIMAL:
        families[random_graphs.plain] /= 6  # the built-in domains have more to choose from
    return rng.choices(list(families), list(families.values()))[0](rng, folder)


def _draw_call(rng, search, instance):
    safety = _SAFE_QUICK_NODES if instance.compiled or instance.is_plain else _SAFE_NODES
    limits = rng.choices(
        [
            {},
            {"node_limit": rng.randint(1, rng.choice([15, 40, 150]))},
            {"memory_limit": rng.choice([1, 3000, 30_000, 100_000, 300_000])},
            {"time_limit": rng.choice([1e-9, 1e-4, 1e-3, 3e-3])},
        ],
        [68, 26, 3, 3],
    )[0]
    if search in (OPTIMAL, USUAL):
        return Call(None, search == OPTIMAL, limits, safety)
    if search == RESUMED:
        spelling = rng.choice(["idastar", "idastar(prune=true)", "idastar(threads=2)"])
        return Call(spelling, False, {}, safety, tuple(rng.randint(5, 40) for _ in range(rng.randint(1, 3))))
    plugin = plugin_of(search)
    optimal = rng.random() < (0.2 if plugin.optimal or plugin.name == "bfs" else 0.01)
    return Call(search, optimal, limits, None if plugin.name in _STORING and instance.family != "cube" else safety)
