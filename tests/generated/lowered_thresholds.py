"""The product's size thresholds, lowered so that small problems run the code that is meant for large ones.

This is all that the generator knows of the product's private names.
"""

import pkgutil
import re
from contextlib import contextmanager, suppress

import pytest

THRESHOLDS = {
    # Pattern tables: pulling in place of pushing
    "hsearch_heuristics.generic.patterns.building:_JOB": 1,
    "hsearch_heuristics.generic.patterns.hashed:_SLICE": 4,
    # IDA*: threads, the beams of a guide, and the parts that a checkpoint lists
    "hsearch.searches.iterative_deepening.idastar:_EARLY": 0,
    "hsearch.searches.iterative_deepening.batched:_WORTH_SHARING": 0,
    "hsearch.searches.iterative_deepening.batched:_SHARED_LEVEL": 2,
    "hsearch.searches.iterative_deepening.resumable:_TASK_SECONDS": 0,
    "hsearch.searches.iterative_deepening.resumable:_BRIEF_SECONDS": 0,
    "hsearch.searches.iterative_deepening.upper_bounds:_LEAST_WIDTH": 1,
    "hsearch.searches.iterative_deepening.upper_bounds:_STATES_FOR_A_KEPT_ONE": 0.02,
    "hsearch.searches.iterative_deepening.threads:_LEAST_WORK_ITEMS": 2,
    "hsearch.searches.iterative_deepening.threads:_STATES_FOR_A_WORK_ITEM": 1,
    "hsearch.searches.iterative_deepening.threads:_FIRST_SLICE": 1,
    # Searches that store states: a pause after each expansion, large indexes, and beams that must cut
    "hsearch.engine.run:_pace_of": lambda *_: 1,
    "hsearch.engine.slices:_SLICE_SECONDS": 0,
    "hsearch.structures.reached:_CACHED_SLOTS": 0,
    "hsearch.structures.reached:_REHASH_SLICE": 4,
    "hsearch.searches.beams.layers:_KEEP_SLICE": 2,
    "hsearch.searches.beams.anytime:_FIRST_WIDTH": 1,
    # Defaults: tables for small puzzles, and the steps to larger ones under `optimal=True`
    "hsearch_domains.hanoi.defaults:_MOST_WITHOUT_TABLES": 27,
    "hsearch_domains.permutation.defaults:_MOST_TO_STORE": 0,
    "hsearch_domains.permutation.defaults:_MOST_TO_PROVE_UNASKED": 24,
    "hsearch_domains.permutation.defaults:_MOST_PATTERNS": 1,
    "hsearch_domains.permutation.defaults:_STATES_PER_ENTRY": 2,
    "hsearch_domains.permutation.defaults:_BYTES": 12,
    "hsearch_domains.permutation.defaults:_LARGE_BYTES": 20,
    "hsearch_domains.tiles.constructive:_SHALLOW_STATES": 10,
    "hsearch_domains.tiles.defaults:_EASY_DISTANCE": 100,
    "hsearch_domains.tiles.defaults:_PRICE_OF_SMALL_TABLES": 5,
    "hsearch_heuristics.tiles.pdb.partitions:_DEFAULT_ENTRIES": 1000,
    # Only to save time: a shorter test of each abstraction, and a smaller automaton for tiles
    "hsearch_heuristics.generic.patterns.testing:_INTERPRETED": (1, 20),
    "hsearch_domains.tiles.duplicates:LONGEST": 8,
    "hsearch_domains.tiles.duplicates:needless_sequences.__defaults__": (8,),
}

# These remember what they have made of a threshold.
MEMOS = [
    "hsearch_domains.permutation.defaults:table_steps",
    "hsearch_domains.tiles.defaults:table_steps",
    "hsearch_domains.tiles.duplicates:automaton",
]


def missing():
    """The names above that the product does not have."""
    return [name for name in (*THRESHOLDS, *MEMOS) if _find(name) is None]


@contextmanager
def lowered():
    """A name that is missing is passed over, so that another release can be tested too."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in THRESHOLDS.items():
            if _find(name) is not None:
                owner, member = re.fullmatch(r"(.*)[:.](\w+)", name).groups()
                patch.setattr(pkgutil.resolve_name(owner), member, value)
        _forget()
        try:
            yield
        finally:
            _forget()


def _forget():
    for memo in filter(None, map(_find, MEMOS)):
        memo.cache_clear()


def _find(name):
    with suppress(ImportError, AttributeError):
        return pkgutil.resolve_name(name)
