"""Every search on small random problems, beside a plain Dijkstra. Whatever a result claims is true.

pytest tests/generated --problems 20000              a long run, which compiles more
pytest tests/generated --problems 20000 --tally -s   the same in one piece, with one tally of the faults by kind
pytest tests/generated --first-seed 7 --problems 1   one case
"""

import os
import shutil
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import pytest

import judging
import lowered_thresholds
import random_cases
from built_ins import names
from random_cases import QUICK_SEEDS

pytestmark = pytest.mark.compiled  # where a case does not interpret; `judging` tries the other route itself

_SEEDS_IN_AN_ITEM = 100


def pytest_generate_tests(metafunc):
    if "seeds" in metafunc.fixturenames:
        first, count, tally = map(metafunc.config.getoption, ("--first-seed", "--problems", "--tally"))
        seeds = range(first, first + (count or len(QUICK_SEEDS)))
        if name := metafunc.config.getoption("--search"):
            seeds = [seed for seed in seeds if random_cases.search_for(seed).partition("(")[0] == name]
            assert seeds, f"no seed draws the search {name}"
        size = len(seeds) if tally else _SEEDS_IN_AN_ITEM
        parts = [seeds[index : index + size] for index in range(0, len(seeds), size)]
        metafunc.parametrize("seeds", parts, ids=lambda part: f"{part[0]}-{part[-1]}")


@pytest.fixture(autouse=True)
def fresh_tables(monkeypatch):
    """A cache that no other test uses, and that keeps no pattern table, so that the builder runs every time."""
    folder = Path(os.environ["HSEARCH_CACHE_DIR"]) / f"generated-{os.environ.get('PYTEST_XDIST_WORKER', 'gw0')}"
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(folder))
    for table in folder.glob("tables/pattern-*"):
        shutil.rmtree(table) if table.is_dir() else table.unlink()


def run(seed):
    with tempfile.TemporaryDirectory() as folder:
        case = random_cases.draw(seed, Path(folder))
        return case, judging.run(case, Path(folder))


def report(faults):
    """The first case of each kind in full, and then the tally."""
    lines = []
    for kind, ((case, outcome), *_) in sorted(faults.items()):
        rerun = f"pytest tests/generated -k claim_is_true --first-seed {case.seed} --problems 1"
        lines += [f"Seed {case.seed}, {kind}", str(case), str(outcome.call), outcome.detail, rerun, ""]
    for kind, found in sorted(faults.items()):
        lines.append(f"{len(found):6}  {kind}; seeds {', '.join(str(case.seed) for case, _ in found[:5])}")
    return "\n".join(lines)


def test_every_claim_is_true(seeds):
    faults, endings, began = defaultdict(list), Counter(), time.perf_counter()
    for seed in seeds:
        try:
            case, outcomes = run(seed)
        except BaseException as error:
            error.add_note(f"at seed {seed}")
            raise
        if outcomes[-1].fault:
            faults[judging.kind_of(case, outcomes[-1])].append((case, outcomes[-1]))
        endings.update(outcome.ending for outcome in outcomes)
    print(f"{len(seeds):,} problems in {time.perf_counter() - began:.0f} s. Calls: {dict(endings.most_common())}")
    if faults:
        pytest.fail(report(faults), pytrace=False)


def test_every_registered_search_is_run():
    """By the quick seeds, on a problem that takes some moves to solve."""
    waiting = set(names("search"))
    for seed in QUICK_SEEDS:
        if (name := random_cases.search_for(seed).partition("(")[0]) in waiting:
            result = run(seed)[1][0].result
            if result and result.moves and result.search.partition("(")[0] == name:
                waiting.remove(name)
    assert not waiting


def test_every_threshold_is_still_there():
    assert not lowered_thresholds.missing()
